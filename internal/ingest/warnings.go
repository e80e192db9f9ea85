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
	check := func(file discover.File, data []byte) error {
		if !wanted(file.Path) {
			return nil
		}
		if score, err := midi.Read(data); err == nil {
			for _, warning := range score.Warnings {
				remarks = append(remarks, Remark{file.Path, warning})
			}
		}
		return nil
	}
	var reader discover.Reader
	defer reader.Close()
	for _, root := range roots {
		listing, _ := discover.Walk(ctx, root)
		for _, file := range listing.Files {
			if ctx.Err() != nil {
				break
			}
			if data, err := reader.Read(file); err == nil {
				_ = check(file, data)
			}
		}
		for _, bundle := range listing.Bundles {
			_, _ = discover.Unpack(ctx, bundle, check)
		}
	}
	slices.SortFunc(remarks, func(a, b Remark) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), strings.Compare(a.Reason, b.Reason))
	})
	return slices.Compact(remarks), ctx.Err()
}
