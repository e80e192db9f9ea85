package search

import (
	"context"

	"melodyfind/index"
	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
)

// Contour returns every place where a line goes up, down or stays as the contour says.
func Contour(ctx context.Context, c *catalog.Catalog, contour pitch.Contour, options Options) ([]Match, error) {
	if err := NeedNotes(len(contour)+1, MinRankedNotes); err != nil {
		return nil, err
	}
	within, notes := NewScope(c, options), c.Slots()
	var hits []Scored
	pending := []index.Locus{c.Tree.Root()}
	for steps := 0; len(pending) > 0; steps++ {
		if steps%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if at.Length() <= len(contour) {
			for branch := range c.Tree.Branches(at) {
				if follows(c.Tree.Example(branch), contour) {
					pending = append(pending, branch)
				}
			}
			continue
		}
		for slot := range c.Occurrences(at) {
			if within.HasSlot(uint32(slot)) {
				// Contours are mostly written of a tune's opening, or else of a phrase's.
				score := 0.9 + 0.1*PhraseStart(&notes, slot) - 0.1*float32(NotesBefore(&notes, slot, 1))
				hits = append(hits, Scored{Slot: uint32(slot), Notes: uint32(at.Length()), Score: score})
			}
		}
	}
	return RankFiles(c, hits, options, KeepAll, judgeContour(len(contour), notes.Len())), nil
}

// follows reports whether the last step of a shape is the contour's.
func follows(shape []uint8, contour pitch.Contour) bool {
	last := len(shape) - 1
	return last == 0 || contour[last-1] == pitch.Step(min(max(int(shape[last])-int(shape[last-1]), -1), 1))
}
