package motif

import (
	"math"

	"melodyfind/midi"
)

// markPhrases says how surely a phrase starts at each note of a voice: after a wait that is long beside those
// around it, and all the more if some of it is silent.
func (s *surface) markPhrases(voice []note) {
	const reach = 4
	for i := range voice {
		if i == 0 {
			voice[i].opens = 1
			continue
		}
		var around, count float32
		for j := max(i-1-reach, 0); j < min(i+reach, len(voice)); j++ {
			if j != i-1 {
				around += min(voice[j].wait, 2*voice[i-1].wait)
				count++
			}
		}
		rest := float32(max(voice[i].start-s.sounds[voice[i-1].sound].end, 0))
		voice[i].opens = min(max(log2((voice[i-1].wait+rest)*count/around)/2, 0), 1)
	}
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

func log2(x float32) float32 { return float32(math.Log2(float64(x))) }
