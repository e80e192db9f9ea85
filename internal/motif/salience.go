package motif

import (
	"math"
	"slices"
)

// candidate is a motif that has not yet been weighed against the others.
type candidate struct {
	length   int
	starts   []int // by time
	kind     Kind
	running  int     // the most times that it is played without a break, not counting a loop's further turns
	salience float64 // on its own
	gain     float64 // beside the motifs that had been chosen when it was last weighed
}

// hearing is how the occurrences of a motif strike a listener.
type hearing struct {
	times         float64 // loose likenesses and a loop's further turns count for less than one
	interest      float64 // of one occurrence
	opens, closes float64 // mean strength of the boundaries
	onTop, looped float64 // shares of all the notes
}

const (
	// chanceInterest is about what any tune shares with itself by accident.
	chanceInterest = 3
	// figureInterest is about that of a short figure. Beyond it, length counts for less and less,
	// so that a repeated exposition does not drown its themes.
	figureInterest = 4
	// longestRiff is the most notes of a loop that is taken for accompaniment even when it lies on top.
	longestRiff = 16
)

// newCandidate rates a motif by how much there is to it, how often and how faithfully it returns,
// how well it fits the phrases, and whether it lies on top, where the ear looks for the tune.
func (s *search) newCandidate(found []occurrence, length int) *candidate {
	c := &candidate{length: length, kind: s.figureKind(found[0].start, length)}
	for _, o := range found {
		c.starts = append(c.starts, o.start)
	}
	c.running = s.timesRunning(c)
	h := s.hear(found, length)
	if c.kind == Melodic && h.looped >= 0.4 && (length <= longestRiff || h.onTop < 0.5) {
		c.kind = Loop
	}
	// An echo or a sequence drives its figure home, however slight the figure is.
	interest := h.interest * math.Sqrt(float64(c.running))
	interest = max(interest-chanceInterest, interest/10, 0.01)
	c.salience = math.Log1p(interest/figureInterest) * math.Sqrt(max(h.times-1, 0.1)) *
		edgeFit(h.opens) * edgeFit(h.closes) * (1 + 2*h.onTop)
	// A traced line goes astray in the same way at each return, so what no part's own line shows is trusted less.
	if !slices.ContainsFunc(c.starts, func(start int) bool { return !s.notes[start].traced }) {
		c.salience *= 0.7
	}
	// What a piece opens with is heard as its theme.
	if s.notes[c.starts[0]].moment <= 1 {
		c.salience *= 1.5
	}
	return c
}

func (s *search) timesRunning(c *candidate) int {
	most, running := 1, 1
	for i, start := range c.starts[1:] {
		before := c.starts[i]
		if start != before+c.length || s.notes[start].line != s.notes[before].line ||
			s.isMultiple(s.place(before), run{before, 2 * c.length, c.length}, s.minNotes) {
			running = 1
		} else if !s.notes[start+c.length/2].looped {
			running++
		}
		most = max(most, running)
	}
	return most
}

func (s *search) hear(found []occurrence, length int) (h hearing) {
	count := float64(len(found))
	for _, o := range found {
		var onTop, looped float64
		for _, n := range s.notes[o.start : o.start+length] {
			onTop += oneIf(n.onTop) / float64(length)
			looped += oneIf(n.looped) / float64(length)
		}
		h.times += o.likeness * (1 - 0.9*looped)
		h.interest += s.interest.of(o.start, length)
		h.opens += s.boundary(o.start) / count
		h.closes += s.boundary(o.start+length) / count
		h.onTop += onTop / count
		h.looped += looped / count
	}
	h.interest /= max(count*(1-h.looped), 1)
	return h
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
