package corpus

import (
	"context"

	"melodyfind/internal/ingest"
	"melodyfind/internal/store/catalog"
)

// Warnings returns the damage that was worked around in the scores, by path. An index does not keep it, so
// this reads every file that it can still reach.
func (c *Corpus) Warnings(ctx context.Context) (warnings []Remark, err error) {
	err = c.read(func(cat *catalog.Catalog) error {
		found, err := ingest.Warnings(ctx, cat.Roots(), func(path string) bool {
			_, indexed := cat.Find(path)
			return indexed
		})
		warnings = remarksOf(found)
		return err
	})
	return warnings, err
}
