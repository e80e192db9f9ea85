package search

import (
	"context"
	"fmt"

	"melodyfind/internal/store/catalog"
)

// Every single note has the same shape, and a ranking needs at least two intervals to go by.
const minExactNotes, MinRankedNotes = 2, 3

// NeedNotes returns an error if a query has too few.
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
	return RankFiles(c, hits, options, KeepAll, JudgeNotes(telling, melody.Timed, c.SearchedNotes())), nil
}

// IsomorphicHits scores every place that has the shape of a melody, whose TellingChanges are given.
func IsomorphicHits(ctx context.Context, c *catalog.Catalog, within *Scope, melody Melody, telling float64) (hits []Scored, err error) {
	scorer, notes := NewShapeScorer(melody, telling), len(melody.Notes)
	pattern := ShapePattern(scorer.Pitches)
	err = pattern.Each(ctx, c, within, func(line *catalog.Reader, note int) {
		prominence := Prominence(line, note, note+notes, melody.Timed)
		pitches, onsets := line.Passage(note, note+notes)
		hits = append(hits, Scored{Slot: line.Slot(note), Notes: notes, Score: scorer.Score(pitches, onsets, prominence), Isomorphic: true})
	})
	return hits, err
}
