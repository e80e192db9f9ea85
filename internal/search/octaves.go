package search

import (
	"cmp"
	"context"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
)

// Notes that are typed without octaves do not say which way a leap goes: C G is a fifth up as well as a fourth down.
// A walk down the tree follows both branches, and the branch that it is on settles the next pitch.

// otherWay returns the interval to the same note in the other direction.
func otherWay(interval int) int { return interval - 12*cmp.Compare(interval, 0) }

// EitherWay returns the guide to every shape that some intervals make, if those that are open may also go the other way.
func EitherWay(intervals []int, open []bool) tree.Guide {
	var pitches [tree.Depth]int // along the branch that is being walked
	return tree.Guide{Length: len(intervals) + 1, Allows: func(shape []uint8) bool {
		last := len(shape) - 1
		if last == 0 {
			return true
		}
		interval := intervals[last-1]
		if open[last-1] && (shape[last] > shape[last-1]) != (interval > 0) {
			interval = otherWay(interval)
		}
		pitches[last] = pitches[last-1] + interval
		for i := range last {
			if cmp.Compare(shape[last], shape[i]) != cmp.Compare(pitches[last], pitches[i]) {
				return false
			}
		}
		return true
	}}
}

// OpenWindow returns a window whose open leaps may go either way. Steps are taken as they
// are: few are sevenths, and so short a window with every direction open would lead to most of the tree.
func OpenWindow(changes []Change, open []bool, position int, limits sketch.Limits) Window {
	const widestStep = 2
	intervals, leaps := make([]int, len(changes)-1), make([]bool, len(changes)-1)
	nearest, other := stepsOf(changes, 1), stepsOf(changes, 1)
	for i := range intervals {
		intervals[i] = int(changes[i+1].Pitch - changes[i].Pitch)
		if leaps[i] = open[i] && max(intervals[i], -intervals[i]) > widestStep && otherWay(intervals[i]) != 0; leaps[i] {
			other[i].Interval = sketch.IntervalCode(float64(otherWay(intervals[i])))
		}
	}
	probe := sketch.NewProbe(nearest, position, limits).Or(sketch.NewProbe(other, position, limits))
	return Window{changes, tree.Window{Guide: EitherWay(intervals, leaps), Probe: probe}}
}

// eitherWayPattern is TransposedPattern where the step to each open note may also go the other way.
func eitherWayPattern(pitches []uint8, open []bool) Pattern {
	p := TransposedPattern(pitches)
	var openChanges []bool
	for i := 1; i < len(pitches); i++ {
		if interval := int(pitches[i]) - int(pitches[i-1]); interval != 0 {
			isOpen := open[i] && max(interval, -interval) < 12
			if isOpen && len(openChanges) < sketch.Notes-1 {
				p.sieve.EitherWay |= 1 << len(openChanges)
			}
			openChanges = append(openChanges, isOpen)
		}
	}
	p.guide, p.isShape = EitherWay(p.sieve.Intervals, openChanges), false
	p.Fits = func(others []uint8) bool {
		for i := 1; i < len(pitches); i++ {
			typed, written := int(pitches[i])-int(pitches[i-1]), int(others[i])-int(others[i-1])
			if written != typed && (!open[i] || written != otherWay(typed) || written == 0) {
				return false
			}
		}
		return true
	}
	return p
}

// OtherWayHits scores every place that is a transposition of a melody once the steps to some of its open notes
// go the other way.
func OtherWayHits(ctx context.Context, c *catalog.Catalog, within Scope, melody Melody, open []bool) ([]Scored, error) {
	scorer := NewShapeScorer(melody, 0)
	pattern := eitherWayPattern(scorer.Pitches, open)
	return pattern.hits(ctx, c, within, melody.Timed, func(pitches []uint8, onsets []uint32, prominence float32) float32 {
		if scorer.SameSteps(pitches) == len(pitches)-1 {
			return 0 // IsomorphicHits has it
		}
		return scorer.Transposed(onsets, prominence*leapsAsTyped(pitches))
	})
}

// InAnyOctaves scores the notes of a line from one on as a transposition, if they are a melody's but for their octaves.
// That takes in the leaps of an octave or more, which are too rare to walk the tree for.
func InAnyOctaves(line *catalog.Reader, note int, melody Melody) (score float32, ok bool) {
	end := note + len(melody.Notes)
	if end > line.Len() {
		return 0, false
	}
	pitches, onsets := line.Passage(note, end)
	for i, typed := range melody.Notes {
		if (int(pitches[i])-int(pitches[0])-int(typed.Pitch)+int(melody.Notes[0].Pitch))%12 != 0 {
			return 0, false
		}
	}
	prominence := Prominence(line, note, end, melody.Timed, Returns(line, note, end))
	return NewShapeScorer(melody, 0).Transposed(onsets, prominence*leapsAsTyped(pitches)), true
}

// leapsAsTyped is a little under 1, and less for each leap that is wider than most tunes have.
func leapsAsTyped(pitches []uint8) float32 {
	const sixth = 9
	likelihood := float32(0.97)
	for i := 1; i < len(pitches); i++ {
		if interval := int(pitches[i]) - int(pitches[i-1]); max(interval, -interval) > sixth {
			likelihood *= 0.9
		}
	}
	return likelihood
}
