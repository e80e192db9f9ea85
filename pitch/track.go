package pitch

import (
	"fmt"
	"math"
	"slices"

	"melodyfind/midi"
)

// Track is the pitch of one voice or instrument, sampled at even steps from time zero.
type Track struct {
	Step  float64   // seconds between frames
	Pitch []float32 // fractional MIDI note numbers; 0 where nothing pitched sounds
	Level []float32 // loudness of each frame, 1 at the loudest; nil if not known
}

// The bounds of a track's Step, in seconds.
const minStep, maxStep = 1e-4, 60

// Check returns an error if the track's Step is not from 0.1 ms to a minute, or a pitch is no number.
// Such a track has no Tones or Notes.
func (t Track) Check() error {
	if !(t.Step >= minStep && t.Step <= maxStep) {
		return fmt.Errorf("a pitch track cannot have %g seconds between its frames", t.Step)
	}
	for frame, pitch := range t.Pitch {
		if math.IsNaN(float64(pitch)) || math.IsInf(float64(pitch), 0) {
			return fmt.Errorf("frame %d of the pitch track is %g, which is no pitch", frame, pitch)
		}
	}
	return nil
}

// Tone is a stretch of a track that holds one pitch.
type Tone struct {
	Start, End float64 // seconds
	Pitch      float64 // a fractional MIDI note number
}

const (
	// longestTone bounds the search for a cut; a longer note comes out as several tones of one pitch.
	longestTone = 3.0
	// shortestTone is the least that is heard as a note and not as a click or part of a slide.
	shortestTone = 0.06
	// longestSlide is the longest that a singer takes to scoop into a note.
	longestSlide = 0.1
	// noteCost is the cost of a tone at which Tones best matches the notes that people mean to sing.
	noteCost = 0.06
)

// Tones cuts a track into the steady tones that fit it best. A silence always ends a tone. Otherwise a cut
// is made where it lessens the squared error, in semitones² × seconds, by more than cost: at 0.02 a semitone
// held for a tenth of a second is heard, and at 0.2 only the broad outline. A track that fails Check has none.
func (t Track) Tones(cost float64) []Tone {
	if t.Check() != nil {
		return nil
	}
	var tones []Tone
	for from, to := 0, 0; from < len(t.Pitch); from = to + 1 {
		for to = from; to < len(t.Pitch) && t.Pitch[to] > 0; {
			to++
		}
		start := from
		for _, length := range bestCuts(t.Pitch[from:to], cost/t.Step, int(longestTone/t.Step)+1) {
			if float64(length)*t.Step >= shortestTone {
				tones = append(tones, Tone{float64(start) * t.Step, float64(start+length) * t.Step, median(t.Pitch[start : start+length])})
			}
			start += length
		}
	}
	return tones
}

// bestCuts returns the lengths of the pieces that minimize their squared error plus a cost for each.
func bestCuts(pitches []float32, cost float64, longest int) (lengths []int) {
	best, lastLength := make([]float64, len(pitches)+1), make([]int, len(pitches)+1)
	for end := 1; end <= len(pitches); end++ {
		best[end] = math.Inf(1)
		var sum, squares float64
		for length := 1; length <= min(end, longest); length++ {
			value := float64(pitches[end-length] - pitches[end-1])
			sum, squares = sum+value, squares+value*value
			total := best[end-length] + squares - sum*sum/float64(length) + cost
			if total < best[end] || length == 1 {
				best[end], lastLength[end] = total, length
			} else if total > best[end]+cost {
				break // cutting here would be cheaper for any longer piece too
			}
		}
	}
	for end := len(pitches); end > 0; end -= lastLength[end] {
		lengths = append(lengths, lastLength[end])
	}
	slices.Reverse(lengths)
	return lengths
}

func median(values []float32) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return float64(sorted[len(sorted)/2]+sorted[(len(sorted)-1)/2]) / 2
}

// Notes returns the notes heard in a track, rounded to the tuning that suits the singer best.
func (t Track) Notes() []midi.Note {
	tones := withoutSlides(t.Tones(noteCost))
	var sine, cosine float64
	for _, tone := range tones {
		sin, cos := math.Sincos(2 * math.Pi * tone.Pitch)
		sine, cosine = sine+sin*(tone.End-tone.Start), cosine+cos*(tone.End-tone.Start)
	}
	tuning := math.Atan2(sine, cosine) / (2 * math.Pi)
	var notes []midi.Note
	for i, tone := range tones {
		rounded := uint8(min(max(math.Round(tone.Pitch-tuning), 0), 127))
		if i > 0 && tones[i-1].End == tone.Start && notes[len(notes)-1].Pitch == rounded {
			notes[len(notes)-1].End = tone.End
			continue
		}
		notes = append(notes, midi.Note{Start: tone.Start, End: tone.End, Pitch: rounded})
	}
	return notes
}

// withoutSlides gives each short tone that leads into a much longer one to that one.
func withoutSlides(tones []Tone) []Tone {
	var kept []Tone
	for i, tone := range tones {
		if length := tone.End - tone.Start; length < longestSlide && i+1 < len(tones) {
			if next := &tones[i+1]; next.Start == tone.End && next.End-next.Start > 2*length {
				next.Start = tone.Start
				continue
			}
		}
		kept = append(kept, tone)
	}
	return kept
}
