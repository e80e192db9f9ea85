// Package search holds what every search of a catalog shares, and the two that read their answers
// straight off the tree: Exact and Contour.
//
// The ranked engines, sung, played and mixed, lie below it. One Driver runs their rounds: an engine looks up its
// windows (windows.go) within a scope, the driver rations alignments by file (driver.go), and what
// they find is grouped into matches and pieces (match.go), each with its chance (chance.go).
package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
	"melodyfind/pitch"
)

// Every single note has the same shape, and a ranking needs at least two intervals to go by.
const minExactNotes, MinRankedNotes = 2, 3

func NeedNotes(have, want int) error {
	if have < want {
		return fmt.Errorf("%w: give at least %d notes, and eight or more for a sure answer", ErrTooShort, want)
	}
	return nil
}

// Exact returns every place where a line is order-isomorphic to the whole melody.
func Exact(ctx context.Context, c *catalog.Catalog, melody Melody, options Options) ([]Match, error) {
	if err := NeedNotes(len(melody.Notes), minExactNotes); err != nil {
		return nil, err
	}
	telling := TellingChanges(c, melody)
	hits, err := IsomorphicHits(ctx, c, NewScope(c, options), melody, telling)
	if err != nil {
		return nil, err
	}
	return RankFiles(c, hits, options, KeepAll, melody.Judge(telling)), nil
}

// IsomorphicHits scores every place that has the shape of a melody, whose TellingChanges are given.
func IsomorphicHits(ctx context.Context, c *catalog.Catalog, within Scope, melody Melody, telling float64) ([]Scored, error) {
	scorer := NewShapeScorer(melody, telling)
	pattern := ShapePattern(scorer.Pitches)
	return pattern.hits(ctx, c, within, melody.Timed, scorer.Score)
}

// Contour returns every place where a line goes up, down or stays as the contour says.
func Contour(ctx context.Context, c *catalog.Catalog, contour pitch.Contour, options Options) ([]Match, error) {
	if err := NeedNotes(len(contour)+1, MinRankedNotes); err != nil {
		return nil, err
	}
	const least = 0.7 // a contour either fits or does not
	pattern := ContourPattern(contour)
	hits, err := pattern.hits(ctx, c, NewScope(c, options), false, func(_ []uint8, _ []uint32, prominence float32) float32 {
		return least + (1-least)*prominence
	})
	if err != nil {
		return nil, err
	}
	return RankFiles(c, hits, options, KeepAll, Judge{Steps, float64(len(contour))}), nil
}

// The tree holds changes of pitch. Whatever a pattern says of its notes, it says of its changes too, so the tree gives
// every place that may have it, and the notes there settle how often each is struck.

// Pattern is a condition on some consecutive notes of a line.
type Pattern struct {
	guide   tree.Guide
	sieve   sketch.Sieve
	struck  []int // how often each change is; a line may have more of the first and the last
	notes   int
	isShape bool                       // what fits is order-isomorphic to the query
	Fits    func(pitches []uint8) bool // given as many as it has notes
}

func newPattern(contour pitch.Contour) Pattern {
	p := Pattern{struck: []int{1}, notes: len(contour) + 1, sieve: sketch.Sieve{Directions: true}}
	for _, step := range contour {
		if step == 0 {
			p.struck[len(p.struck)-1]++
		} else {
			p.struck, p.sieve.Intervals = append(p.struck, 1), append(p.sieve.Intervals, int(step))
		}
	}
	for i, times := range p.struck[:min(len(p.struck), sketch.RepeatNotes)] {
		if times > 1 {
			p.sieve.Repeated |= 1 << i
		} else if i > 0 && i < len(p.struck)-1 {
			p.sieve.Single |= 1 << i
		}
	}
	return p
}

func stepBetween(from, to uint8) pitch.Step { return pitch.Step(cmp.Compare(to, from)) }

// ContourPattern holds where a line goes up, down or stays as a contour says.
func ContourPattern(contour pitch.Contour) Pattern {
	p := newPattern(contour)
	p.guide = tree.Guide{Length: len(p.struck), Allows: func(shape []uint8) bool {
		last := len(shape) - 1
		return last == 0 || int(stepBetween(shape[last-1], shape[last])) == p.sieve.Intervals[last-1]
	}}
	p.Fits = func(pitches []uint8) bool {
		for i, step := range contour {
			if stepBetween(pitches[i], pitches[i+1]) != step {
				return false
			}
		}
		return true
	}
	return p
}

// ShapePattern holds where a line is order-isomorphic to some pitches, of which there is at least one.
func ShapePattern(pitches []uint8) Pattern {
	contour, byPitch := make(pitch.Contour, len(pitches)-1), make([]int, len(pitches))
	for i := range contour {
		contour[i], byPitch[i+1] = stepBetween(pitches[i], pitches[i+1]), i+1
	}
	slices.SortStableFunc(byPitch, func(a, b int) int { return cmp.Compare(pitches[a], pitches[b]) })
	p := newPattern(contour)
	p.guide, p.isShape = tree.ShapeOf(slices.Compact(slices.Clone(pitches))), true
	p.Fits = func(others []uint8) bool {
		for i, upper := range byPitch[1:] {
			if lower := byPitch[i]; stepBetween(others[lower], others[upper]) != stepBetween(pitches[lower], pitches[upper]) {
				return false
			}
		}
		return true
	}
	return p
}

// TransposedPattern holds where a line has the very intervals of some pitches, of which there is at least one.
func TransposedPattern(pitches []uint8) Pattern {
	p, changes := ShapePattern(pitches), slices.Compact(slices.Clone(pitches))
	p.sieve.Directions = false
	for i := range p.sieve.Intervals {
		p.sieve.Intervals[i] = int(changes[i+1]) - int(changes[i])
	}
	p.Fits = func(others []uint8) bool { return sameSteps(pitches, others) == len(pitches)-1 }
	return p
}

// hits scores every place in a scope where the pattern holds, and keeps those that score above 0.
func (p *Pattern) hits(ctx context.Context, c *catalog.Catalog, within Scope, timed bool, score func(pitches []uint8, onsets []uint32, prominence float32) float32) (hits []Scored, err error) {
	const checkEvery = 1 << 10 // cheap steps between looks at the context
	var seeds []int
	for slot := range c.Tree().Seeds(p.guide, p.sieve) {
		if seeds = append(seeds, slot); len(seeds)%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	line, steps := c.NewReader(), 0
	var found []int // in the open line
	scoreFound := func() {
		for _, note := range found {
			prominence := Prominence(line, note, note+p.notes, timed, float32(len(found)-1))
			pitches, onsets := line.Passage(note, note+p.notes)
			if s := score(pitches, onsets, prominence); s > 0 {
				hits = append(hits, Scored{Slot: line.Slot(note), Notes: p.notes, Score: s, Isomorphic: p.isShape})
			}
		}
		found = found[:0]
	}
	for slot := range c.Tree().WithEchoes(seeds) {
		if steps++; steps%checkEvery == 0 && ctx.Err() != nil {
			break
		}
		if len(found) > 0 && slot >= line.Slot(line.Len()) {
			scoreFound()
		}
		if within.HasSlot(slot) {
			p.visitAt(line, slot, func(note int) bool { found = append(found, note); return true })
		}
	}
	scoreFound()
	return hits, ctx.Err()
}

// Some visits the places where the pattern holds, less those that repeat an earlier one of their file,
// until visit returns false or it has looked at the most seeds.
func (p *Pattern) Some(c *catalog.Catalog, within Scope, most int, visit func(line *catalog.Reader, note int) bool) {
	line := c.NewReader()
	for slot := range c.Tree().Seeds(p.guide, p.sieve) {
		if most--; most < 0 || within.HasSlot(slot) && !p.visitAt(line, slot, func(note int) bool { return visit(line, note) }) {
			return
		}
	}
}

// visitAt visits the places that start within one change of a line.
func (p *Pattern) visitAt(line *catalog.Reader, slot int, visit func(note int) bool) bool {
	change := line.MoveTo(slot)
	last := line.NextChange(change) - p.struck[0]
	first := max(last, change)
	if len(p.struck) == 1 {
		first = change
	}
	for note := first; note <= last && note+p.notes <= line.Len(); note++ {
		if pitches, _ := line.Passage(note, note+p.notes); p.Fits(pitches) && !visit(note) {
			return false
		}
	}
	return true
}
