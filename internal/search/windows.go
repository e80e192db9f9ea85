package search

import (
	"cmp"
	"context"
	"math"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
)

// Change is a note of a query that differs in pitch from the one before it.
type Change struct {
	Onset float64 // seconds
	Pitch float64
}

// MinWindow is the fewest changes of pitch that can be looked up.
const MinWindow = tree.MinWindow

// Window is a few consecutive changes of a query, to be looked up in the tree.
type Window struct {
	Changes []Change
	tree.Window
}

// Slack says how far the order of two notes in a score may differ from their order in a query, in semitones.
type Slack struct {
	Equal    float64 // notes this near may be the same note
	Reversed float64 // a note may be the lower of two when it is less than this much higher
}

// stepsOf codes the step from each change to the next. Intervals are divided by stretch.
func stepsOf(changes []Change, stretch float64) (steps []sketch.Step) {
	for i := 1; i < len(changes); i++ {
		steps = append(steps, sketch.Step{
			Interval: sketch.IntervalCode((changes[i].Pitch - changes[i-1].Pitch) / stretch),
			Time:     sketch.TimeCode(changes[i].Onset - changes[i-1].Onset),
		})
	}
	return steps
}

// WindowsOf returns the window of up to length notes that starts at each change. Intervals are divided by stretch.
func WindowsOf(changes []Change, length int, stretch float64, limits sketch.Limits, s Slack) []Window {
	steps := stepsOf(changes, stretch)
	var windows []Window
	for i := 0; i+MinWindow <= len(changes); i++ {
		end := min(i+length, len(changes))
		guide := tree.Guide{Length: end - i, Allows: func(shape []uint8) bool { return s.allows(changes[i:], shape) }}
		windows = append(windows, Window{changes[i:end], tree.Window{Guide: guide, Probe: sketch.NewProbe(steps[i:end-1], i, limits)}})
	}
	return windows
}

// allows reports whether the last note of a shape stands among the others as that of some changes may.
func (s Slack) allows(changes []Change, shape []uint8) bool {
	last := len(shape) - 1
	for i, earlier := range shape[:last] {
		above := changes[last].Pitch - changes[i].Pitch
		switch {
		case shape[last] > earlier && above <= -s.Reversed,
			shape[last] < earlier && above >= s.Reversed,
			shape[last] == earlier && (i == last-1 || math.Abs(above) > s.Equal):
			return false
		}
	}
	return true
}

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
		if sameSteps(scorer.Pitches, pitches) == len(pitches)-1 {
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
