package search

import (
	"context"
	"fmt"

	"melodyfind/internal/store/catalog"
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
	hits, err := IsomorphicHits(ctx, c, NewScope(c, options), melody)
	if err != nil {
		return nil, err
	}
	return RankFiles(c, hits, options, KeepAll, JudgeNotes(melody, c.Slots().Len())), nil
}

// checkEvery is how many cheap steps pass between looks at the context.
const checkEvery = 1 << 10

func IsomorphicHits(ctx context.Context, c *catalog.Catalog, within *Scope, melody Melody) (hits []Scored, err error) {
	notes, scorer := c.Slots(), NewShapeScorer(melody)
	pitches := scorer.Pitches
	for slot := range c.Occurrences(c.Tree.Find(pitches)) {
		if !within.HasSlot(uint32(slot)) {
			continue
		}
		if len(hits)%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		score := scorer.Score(notes.Pitches[slot:slot+len(pitches)], notes.Onsets[slot:slot+len(pitches)])
		hits = append(hits, Scored{Slot: uint32(slot), Notes: uint32(len(pitches)), Score: score, Isomorphic: true})
	}
	return hits, nil
}
