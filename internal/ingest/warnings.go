package ingest

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"melodyfind/internal/ingest/discover"
	"melodyfind/midi"
)

// Warnings reads the wanted files under some roots again for the damage in them, which an index does not keep.
// What cannot be read is passed over: an update tells of that.
func Warnings(ctx context.Context, roots []string, wanted func(path string) bool) ([]Remark, error) {
	var remarks []Remark
	for _, root := range roots {
		discover.Each(ctx, root, func(file discover.File, read func() ([]byte, error)) {
			if !wanted(file.Path) {
				return
			}
			data, _ := read()
			if score, err := midi.Read(data); err == nil {
				for _, warning := range score.Warnings {
					remarks = append(remarks, Remark{Path: file.Path, Reason: warning})
				}
			}
		})
	}
	slices.SortFunc(remarks, func(a, b Remark) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), strings.Compare(a.Reason, b.Reason))
	})
	return slices.Compact(remarks), ctx.Err()
}
