package corpus

import (
	"cmp"
	"context"
	"slices"

	"melodyfind/internal/ingest"
	"melodyfind/internal/store/catalog"
)

// Warnings returns the damage that was worked around in the scores, by path. An index does not keep it, so
// this reads every file that it can still reach.
func (c *Corpus) Warnings(ctx context.Context) ([]Remark, error) {
	warnings := []Remark{}
	err := c.read(func(cat *catalog.Catalog) error {
		for _, root := range cat.Roots() {
			warnings = append(warnings, remarksOf(ingest.Warnings(ctx, root, func(path string) bool {
				_, indexed := cat.Find(path)
				return indexed
			}))...)
		}
		return ctx.Err()
	})
	slices.SortFunc(warnings, func(a, b Remark) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Reason, b.Reason)) })
	return slices.Compact(warnings), err
}
