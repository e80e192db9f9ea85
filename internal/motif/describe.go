package motif

import (
	"fmt"
	"slices"

	"melodyfind/midi"
)

// shift returns by how many semitones a passage starts above another of the same length,
// and whether all its notes are moved by that much.
func shift(from, to []midi.Note) (semitones int, throughout bool) {
	semitones = int(to[0].Pitch) - int(from[0].Pitch)
	return semitones, slices.EqualFunc(from, to, func(a, b midi.Note) bool {
		return int(b.Pitch)-int(a.Pitch) == semitones
	})
}

// DescribeRun puts into words how a figure of some notes is played over and over in a passage,
// such as "5 times running, each a step lower".
func DescribeRun(passage []midi.Note, notes int) string {
	times := len(passage) / notes
	words, each := fmt.Sprintf("%d times running", times), "each"
	if times == 2 {
		words, each = "twice running", "the second time"
	}
	var moves []int
	literal := true
	for at := notes; at < times*notes; at += notes {
		semitones, throughout := shift(passage[at-notes:at], passage[at:at+notes])
		moves, literal = append(moves, semitones), literal && throughout
	}
	lowest, highest := slices.Min(moves), slices.Max(moves)
	switch {
	case lowest == 0 && highest == 0 && literal:
		return words
	case lowest == 0 && highest == 0:
		return words + ", with other intervals"
	case lowest > 0:
		return fmt.Sprintf("%s, %s %shigher", words, each, intervalName(lowest, highest))
	case highest < 0:
		return fmt.Sprintf("%s, %s %slower", words, each, intervalName(-highest, -lowest))
	}
	return words + ", at changing pitches"
}

// intervalName returns the name, and a space, that fits all moves from least to most semitones, if there is one.
func intervalName(least, most int) string {
	for _, interval := range []struct {
		name        string
		least, most int
	}{
		{"a step ", 1, 2}, {"a third ", 3, 4}, {"a fourth ", 5, 5}, {"a tritone ", 6, 6}, {"a fifth ", 7, 7},
		{"a fourth ", 5, 6}, {"a fifth ", 6, 7}, {"a sixth ", 8, 9}, {"a seventh ", 10, 11}, {"an octave ", 12, 12},
	} {
		if interval.least <= least && most <= interval.most {
			return interval.name
		}
	}
	return ""
}
