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
	return RankFiles(c, hits, options, KeepAll, JudgeNotes(melody, c.SearchedNotes())), nil
}

func IsomorphicHits(ctx context.Context, c *catalog.Catalog, within *Scope, melody Melody) (hits []Scored, err error) {
	scorer, notes := NewShapeScorer(melody), len(melody.Notes)
	pattern := ShapePattern(scorer.Pitches)
	err = pattern.Each(ctx, c, within, func(line *catalog.Reader, note int) {
		hits = append(hits, Scored{Slot: line.Slot(note), Notes: notes, Score: scorer.Score(line.Passage(note, note+notes)), Isomorphic: true})
	})
	return hits, err
}
