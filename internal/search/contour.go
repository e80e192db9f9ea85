package search

import (
	"context"

	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
)

// Contour returns every place where a line goes up, down or stays as the contour says.
func Contour(ctx context.Context, c *catalog.Catalog, contour pitch.Contour, options Options) ([]Match, error) {
	if err := NeedNotes(len(contour)+1, MinRankedNotes); err != nil {
		return nil, err
	}
	var hits []Scored
	pattern := ContourPattern(contour)
	err := pattern.Each(ctx, c, NewScope(c, options), func(line *catalog.Reader, note int) {
		score := 0.7 + 0.3*Prominence(line, note, note+len(contour)+1, false)
		hits = append(hits, Scored{Slot: line.Slot(note), Notes: len(contour) + 1, Score: score})
	})
	if err != nil {
		return nil, err
	}
	return RankFiles(c, hits, options, KeepAll, judgeContour(len(contour), c.SearchedNotes())), nil
}
