package search

import (
	"context"
	"fmt"

	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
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
	return RankFiles(c, hits, options, KeepAll, melody.Judge(telling)), nil
}

// IsomorphicHits scores every place that has the shape of a melody, whose TellingChanges are given.
func IsomorphicHits(ctx context.Context, c *catalog.Catalog, within *Scope, melody Melody, telling float64) ([]Scored, error) {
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
