// Package hook says how likely a passage is to be what a listener remembers of a score: it opens something, and it
// comes back. Searches rank passages by that, and package motif ranks motifs.
package hook

import (
	"math"

	"melodyfind/internal/support/num"
)

// Line is some notes that follow one another.
type Line interface {
	Len() int
	// Span returns when a note starts and stops sounding, in seconds.
	Span(note int) (start, end float32)
}

// Opening says how surely each of three things starts at a note, from 0 to 1.
type Opening struct {
	Line    float32 // the line itself, but for a pickup
	Section float32 // after a silence of seconds
	Phrase  float32 // after a wait that is long beside those around it, and all the more if some of it is silent
}

// OpeningAt looks at no more than ten notes.
func OpeningAt[L Line](line L, note int) Opening {
	const (
		reach, pickup    = 4, 2   // notes
		breath, silence  = 0.5, 4 // seconds of rest that end no section, and that surely do
		longest, certain = 2, 4   // times the wait that another counts for at most; times the usual wait
	)
	if note == 0 {
		return Opening{1, 1, 1}
	}
	start, _ := line.Span(note)
	before, released := line.Span(note - 1)
	wait, rest := start-before, max(start-released, 0)
	var around num.Moments
	first := max(note-1-reach, 0)
	from, _ := line.Span(first)
	for i := first; i < min(note+reach, line.Len()-1); i++ {
		to, _ := line.Span(i + 1)
		if i != note-1 {
			around.Add(1, min(to-from, longest*wait))
		}
		from = to
	}
	const instant = 1e-3 // seconds; keeps notes that start together from making 0/0
	phrase := num.Ramp(num.Log((wait+rest+instant)/(around.MeanOr(wait)+instant)), 0, num.Log(certain))
	return Opening{Line: 1 - num.Ramp(float32(note), 0, pickup), Section: num.Ramp(rest, breath, silence), Phrase: phrase}
}

// Strength is the log odds that a passage is remembered, against one from the middle of a phrase that is heard once.
// Returns is how often it is heard again. Past a few, they tell of an ostinato more than of a hook.
func Strength(o Opening, returns float32) float32 {
	const line, section, phrase, mostReturns = 1.5, 0.5, 1, 7
	return line*o.Line + section*o.Section + phrase*o.Phrase + float32(math.Log1p(float64(min(returns, mostReturns))))
}
