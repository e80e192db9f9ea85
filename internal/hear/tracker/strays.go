package tracker

import (
	"iter"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
)

// dropStrays silences what is pitched but no part of a melody.
func dropStrays(pitches, usual []float32) {
	const (
		shortestNote = 5  // frames
		squeak       = 10 // frames; a sound this short and far from the singer is a consonant, a door or a bird
		far          = 19 // semitones
	)
	for start, end := range runs(pitches) {
		middle := (start + end) / 2
		if end-start < shortestNote || end-start < squeak && num.Abs(pitches[middle]-usual[middle]) > far {
			clear(pitches[start:end])
		}
	}
	if onlyMains(pitches) {
		clear(pitches)
	}
}

// onlyMains reports whether all that was heard is the hum of the power supply. Under a
// melody the hum is taken out as noise, but alone it is the loudest thing there is.
func onlyMains(pitches []float32) bool {
	const tolerance = 0.25 // semitones; the nearest note of the piano is 0.35 away
	for _, hertz := range []float32{60, 100, 120} {
		mains, near, all := dsp.NoteNumber(hertz), 0, 0
		for _, pitch := range pitches {
			if pitch > 0 {
				all++
			}
			if num.Abs(pitch-mains) < tolerance {
				near++
			}
		}
		if 10*near > 9*all {
			return true
		}
	}
	return false
}

// runs yields the bounds of each stretch of pitched frames.
func runs(pitches []float32) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for start := 0; start < len(pitches); start++ {
			end := start
			for end < len(pitches) && pitches[end] > 0 {
				end++
			}
			if end > start && !yield(start, end) {
				return
			}
			start = end
		}
	}
}
