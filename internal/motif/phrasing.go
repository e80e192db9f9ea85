package motif

import (
	"math"

	"melodyfind/internal/hook"
	"melodyfind/midi"
)

// timing is a voice as package hook reads it.
type timing struct {
	notes  []note
	sounds []sound
}

func (t *timing) Len() int { return len(t.notes) }

func (t *timing) Span(i int) (start, end float32) {
	return float32(t.notes[i].start), float32(t.sounds[t.notes[i].sound].end)
}

func (s *surface) markPhrases(voice []note) {
	t := &timing{voice, s.sounds}
	for i := range voice {
		voice[i].opens = hook.OpeningAt(t, i).Phrase
	}
}

// openingAt is what a listener hears begin at a position. Other voices than the melody come and go unnoticed.
func (s *surface) openingAt(position int) hook.Opening {
	if at := s.place(position); at.Sequence == s.melody() {
		return hook.OpeningAt(&timing{s.voice(at.Sequence), s.sounds}, at.Offset)
	}
	return hook.Opening{Phrase: s.notes[position].opens}
}

// clearBoundary is the strength of one that nobody would miss.
const clearBoundary = 0.45

// The accents of the places in a bar.
const (
	downbeat = 1
	onBeat   = 0.5
)

func metricAccent(bars midi.Bars, seconds float64) float32 {
	_, beat := bars.At(seconds + together)
	switch whole, into := math.Modf(beat); {
	case into > 0.2:
		return 0
	case whole == 1:
		return downbeat
	}
	return onBeat
}

// boundary says how surely a phrase ends just before a position, which may be the end of the last voice.
func (s *surface) boundary(position int) float64 {
	if position == len(s.notes) {
		return 1
	}
	return float64(s.notes[position].opens)
}

// edge is a boundary that heeds bar lines too, which settle where a figure starts in music of even notes.
// They count for little, as phrases have upbeats and files have wrong time signatures.
func (s *surface) edge(position int) float64 {
	if position == len(s.notes) {
		return 1
	}
	return max(s.boundary(position), 0.3*float64(s.soundAt(position).accent))
}

// barsAt returns a time in bars.
func (s *surface) barsAt(seconds float64) float64 {
	bar, _ := s.Bars.At(seconds)
	start := s.Bars.Start(bar)
	return float64(bar) + (seconds-start)/max(s.Bars.Start(bar+1)-start, together)
}

// sameWait lets a player's timing pass, and tells a dotted note from a plain one.
func sameWait(a, b float32) bool { return max(a, b) < 1.22*min(a, b)+0.02 }

// restAt is how long the voice has been silent before a position, from 0 to 1.
func (s *surface) restAt(position int) float64 {
	const breath = 0.6 // seconds, which count as a half
	if !s.inOneVoice(position-1, position) {
		return 1
	}
	rest := max(s.notes[position].start-s.soundAt(position-1).end, 0)
	return rest / (rest + breath)
}
