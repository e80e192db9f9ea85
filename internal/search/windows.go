package search

import (
	"math"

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
