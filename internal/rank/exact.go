package rank

import (
	"context"
	"fmt"

	"melodyfind/internal/catalog"
)

// Every single note has the same shape, and a ranking needs at least two intervals to go by.
const minExactNotes, minRankedNotes = 2, 3

func needNotes(have, want int) error {
	if have < want {
		return fmt.Errorf("%w: give at least %d notes, and eight or more for a sure answer", ErrTooShort, want)
	}
	return nil
}

// Exact returns every place where a line is order-isomorphic to the whole melody.
func Exact(ctx context.Context, c *catalog.Catalog, melody Melody, options Options) ([]Match, error) {
	if err := needNotes(len(melody.Notes), minExactNotes); err != nil {
		return nil, err
	}
	hits, err := isomorphicHits(ctx, c, newScope(c, options), melody)
	if err != nil {
		return nil, err
	}
	return rankFiles(c, hits, options, keepAll, judgeNotes(melody, c.Slots().Len())), nil
}

// checkEvery is how many cheap steps pass between looks at the context.
const checkEvery = 1 << 10

func isomorphicHits(ctx context.Context, c *catalog.Catalog, within *scope, melody Melody) (hits []scored, err error) {
	notes, likeness := c.Slots(), newLikeness(melody)
	pitches := likeness.pitches
	for slot := range c.Occurrences(c.Tree.Find(pitches)) {
		if !within.hasSlot(uint32(slot)) {
			continue
		}
		if len(hits)%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		score := likeness.score(notes.Pitches[slot:slot+len(pitches)], notes.Onsets[slot:slot+len(pitches)])
		hits = append(hits, scored{slot: uint32(slot), notes: uint32(len(pitches)), score: score, isomorphic: true})
	}
	return hits, nil
}

// minShapeChanges is the fewest changes of pitch whose shape alone says which tune a hum is.
const minShapeChanges = 8

// maxSameShape bounds the work on a hum of a plain scale or trill.
const maxSameShape = 2000

// sameShapeAsHeard finds the passages whose changes of pitch have exactly the shape of a hum's.
// Only a very clean one has any, but they count however far the intervals were stretched.
func sameShapeAsHeard(c *catalog.Catalog, within *scope, heard Melody) (hits []scored) {
	changes := heard.changes()
	if len(changes.Notes) < minShapeChanges {
		return nil
	}
	notes, likeness := c.Slots(), newLikeness(changes)
	var pitches []uint8
	var onsets []uint32
	seeds := c.Seeds(c.Tree.Find(likeness.pitches))
	for _, seed := range seeds[:min(len(seeds), maxSameShape)] {
		if !within.hasSlot(seed.Slot) {
			continue
		}
		slot := int(seed.Slot)
		pitches, onsets = append(pitches[:0], notes.Pitches[slot]), append(onsets[:0], notes.Onsets[slot])
		for len(pitches) < len(changes.Notes) {
			slot = nextChange(&notes, slot)
			pitches, onsets = append(pitches, notes.Pitches[slot]), append(onsets, notes.Onsets[slot])
		}
		fit := &Fit{Shift: float64(pitches[0]) - float64(changes.Notes[0].Pitch)}
		for i, onset := range onsets {
			fit.Anchors = append(fit.Anchors, Anchor{changes.Notes[i].Start, float64(onset) / 1000})
		}
		score := likeness.score(pitches, onsets) * ramp(likeness.rhythm(onsets), 0.2, 0.75)
		hits = append(hits, scored{slot: seed.Slot, notes: uint32(slot+1) - seed.Slot, score: score, isomorphic: true, fit: fit})
	}
	return hits
}
