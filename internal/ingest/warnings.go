package ingest

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"melodyfind/internal/ingest/discover"
)

// Warnings reads the wanted files under some roots again for the damage in them, which an index does not keep.
// What cannot be read is passed over: an update tells of that.
func Warnings(ctx context.Context, roots []string, wanted func(path string) bool) ([]Remark, error) {
	var remarks []Remark
	for _, root := range roots {
		discover.Each(ctx, root, func(file discover.File) {
			data, _ := file.Read()
			b, err := openBook(file.Path, data)
			for number := 1; err == nil && number <= b.count(); number++ {
				if wanted(b.pathOf(number)) {
					remarks = append(remarks, warningsOf(ctx, b, number)...)
				}
			}
		})
	}
	slices.SortFunc(remarks, func(a, b Remark) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), strings.Compare(a.Reason, b.Reason))
	})
	return slices.Compact(remarks), ctx.Err()
}

func warningsOf(ctx context.Context, b *book, number int) (remarks []Remark) {
	if score, err := b.read(ctx, number); err == nil {
		for _, warning := range score.Warnings {
			remarks = append(remarks, Remark{Path: b.pathOf(number), Reason: warning})
		}
	}
	return remarks
}
