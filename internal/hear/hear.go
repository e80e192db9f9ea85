// Package hear decides how to listen to a recording: as one voice (tracker), as a mix of several notes at once
// (chords and lead), or both ways, and which stretches of it to search.
package hear

import (
	"context"
	"math"
	"slices"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/hear/lead"
	"melodyfind/internal/hear/tracker"
	"melodyfind/internal/support/num"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Recording is the ways in which a recording is worth searching. Times are from its start.
type Recording struct {
	Track pitch.Track // empty unless it is best taken for one voice
	Notes []midi.Note // of the track
	Mix   *Mix        // nil if it cannot be an instrument
}

func OneVoice(track pitch.Track) Recording { return Recording{Track: track, Notes: track.Notes()} }

// Listen hears a clip. Most hums are plainly one voice, and cost no more than their track.
func Listen(ctx context.Context, clip audio.Clip) (r Recording, err error) {
	clip = clip.At(dsp.Rate)
	voice := tracker.Follow(clip)
	if isPlainlyOneVoice(voice) {
		return OneVoice(voice.Track), nil
	}
	if err := ctx.Err(); err != nil {
		return Recording{}, err
	}
	sound := chords.Hear(clip)
	asVoice, asMix := waysToHear(voice, sound)
	if asVoice {
		r = OneVoice(voice.Track)
	}
	if asMix {
		r.Mix = &Mix{Sound: sound}
		r.Mix.Voice, r.Mix.Instrument, err = lead.Hear(ctx, clip)
	}
	return r, err
}

// waysToHear judges by the few seconds that keep best to a tuning, since talk around them is one voice whatever is played.
func waysToHear(voice tracker.Voice, sound *chords.Sound) (asVoice, asMix bool) {
	const (
		seconds = 6
		// Shares of the loud frames that are one pure note.
		mixed  = 0.4  // below this even a sound that keeps badly to a tuning may be several, as a choir is
		single = 0.62 // above this an instrument is playing one line, whatever rings on
		// Instruments have a temperament of 0.4 or more, most singers less than 0.3, and talk and noise about 0.
		tempered, untuned = 0.3, 0.12
	)
	from, temperament := bestWindow(max(int(sound.Seconds())-seconds, 0)+1, func(from int) float64 {
		return float64(sound.Cut(float64(from), float64(from+seconds)).Temperament())
	})
	pure, _ := textureOf(voice, Stretch{float64(from), float64(from + seconds)})
	asMix = len(sound.Parts(nil)) > 0 && (temperament >= tempered || temperament >= untuned && pure < mixed)
	return !asMix || pure >= single, asMix
}

// textureOf returns two shares of the loud frames. One note alone repeats itself exactly, which is pure, and a chord does not.
// An instrument holds a pitch more exactly than any voice, which is steady.
func textureOf(voice tracker.Voice, within Stretch) (pureShare, steadyShare float32) {
	const (
		loudShare  = 0.3  // of the amplitude of the loud passages
		leastPure  = 0.8  // see tracker.Voice.Purity
		mostWander = 0.05 // semitones in two frames
	)
	from, to := within.frames(voice.Step, len(voice.Pitch))
	loud := loudShare * dsp.Quantile(slices.Clone(voice.Level[from:to]), 0.9)
	var pure, steady num.Moments
	for i := from + 1; i < to-1; i++ {
		if voice.Level[i] <= loud {
			continue
		}
		pure.Add(1, num.OneIf(voice.Purity[i] > leastPure))
		if before, after := voice.Pitch[i-1], voice.Pitch[i+1]; before > 0 && after > 0 {
			steady.Add(1, num.OneIf(num.Abs(after-before) < mostWander))
		}
	}
	return pure.MeanOr(1), steady.MeanOr(0)
}

// isPlainlyOneVoice reports whether every part of a recording is too pure for chords and too unsteady for an instrument.
func isPlainlyOneVoice(voice tracker.Voice) bool {
	const part = 10                     // seconds; a shorter part says too little, and in a longer one talk would outweigh the playing
	const againstSteady, plain = 2, 0.2 // the line between hums and instruments, in shares of the frames
	seconds := float64(len(voice.Pitch)) * voice.Step
	for from := 0.0; ; from += part / 2 {
		start := max(min(from, seconds-part), 0)
		if pure, steady := textureOf(voice, Stretch{start, start + part}); pure-againstSteady*steady < plain {
			return false
		}
		if from+part >= seconds {
			return true
		}
	}
}

// Mix is several notes at once, and what leads them.
type Mix struct {
	*chords.Sound
	Voice, Instrument lead.Chances
}

// Passages returns even stretches that cover the mix and overlap, each as long as is worth one search.
func (m *Mix) Passages() (passages []Stretch) {
	const length, longestStep = 16, 13 // seconds
	spare := max(m.Seconds()-length, 0)
	steps := math.Ceil(spare / longestStep)
	for i := 0.0; i <= steps; i++ {
		from := math.Round(i * spare / max(steps, 1))
		passages = append(passages, Stretch{from, from + length})
	}
	return passages
}

// Cut returns a stretch, with times counted from its start.
func (m *Mix) Cut(s Stretch) *Mix {
	from, to := s.frames(lead.Step, len(m.Voice))
	return &Mix{m.Sound.Cut(s.From, s.To), m.Voice[from:to], m.Instrument[from:to]}
}

// Line returns the notes of a lead in the tuning of the mix, each costing as in pitch.Track.Tones.
func (m *Mix) Line(track pitch.Track, cost float64) (notes []midi.Note) {
	for _, tone := range track.Tones(cost) {
		notes = append(notes, midi.Note{Start: tone.Start, End: tone.End, Pitch: uint8(math.Round(tone.Pitch - m.Tuning))})
	}
	return notes
}

// LeadKeys returns the chance that each key is the lead, in the frames of the chords. An instrument leads where nobody sings.
func (m *Mix) LeadKeys() []chords.Frame {
	const inTune = 0.2 // semitones; a pitch that is further from a key is shared with the next
	keys := make([]chords.Frame, len(m.Held))
	for t := 0; t < len(keys) && len(m.Voice) > 0; t++ {
		for _, half := range [...]int{t / 2, (t + 1) / 2} { // the lead's frames are twice as long
			voice, instrument := &m.Voice[min(half, len(m.Voice)-1)], &m.Instrument[min(half, len(m.Voice)-1)]
			for bin := range lead.Bins {
				position := lead.PitchOf(float32(bin)) - float32(m.Tuning) - chords.LowestKey
				key, chance := int(position), (voice[bin]+voice[lead.Rest]*instrument[bin])/2
				upper := num.Ramp(position-float32(key), inTune, 1-inTune)
				keys[t][key] += chance * (1 - upper)
				keys[t][key+1] += chance * upper
			}
		}
	}
	return keys
}

// HasSinger reports whether a voice is heard for much of the time. Instruments seldom pass for one a fifth of it.
func (m *Mix) HasSinger() bool {
	var share float32
	for t := range m.Voice {
		share += (1 - m.Voice[t][lead.Rest]) / float32(len(m.Voice))
	}
	return share > 0.2
}

// Parts returns the lead, which is the singer if there is one, and then the bass and the other clear notes.
func (m *Mix) Parts() []midi.Part {
	const noteCost = 0.07
	lead := m.Line(m.Voice.Track(), noteCost)
	if !m.HasSinger() || 2*len(m.WithoutTalk(lead)) < len(lead) {
		lead = m.WithoutTalk(m.Line(m.Instrument.Track(), noteCost))
	}
	return m.Sound.Parts(lead)
}
