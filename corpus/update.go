package corpus

import (
	"cmp"
	"context"
	"slices"

	"melodyfind/internal/ingest"
	"melodyfind/internal/store/catalog"
)

// MaxNotes is the most notes that the lines of one corpus may hold.
const MaxNotes = catalog.MaxNotes

// UpdateOptions says how an index is to change. With neither Add nor Remove, it is only refreshed.
type UpdateOptions struct {
	Add    []string // files, folders and archives to index from now on
	Remove []string // those to forget, with everything under them

	// Progress, if not nil, is told how many files of those to be parsed are done. Calls do not overlap.
	// The total grows while a tar file is read.
	Progress func(done, total int)
	// OnWait, if not nil, is called before waiting for another update of the same index to finish.
	OnWait func()
}

// Report says what indexing did.
type Report struct {
	Scores   int      `json:"scores"`   // in the index
	Notes    int      `json:"notes"`    // in all their lines
	Read     int      `json:"read"`     // files parsed in this run
	Removed  int      `json:"removed"`  // scores that were in the index and no longer are
	Written  bool     `json:"written"`  // false if nothing had changed
	Skipped  []Remark `json:"skipped"`  // files that are not in the index, and why
	Warnings []Remark `json:"warnings"` // damaged files that were read all the same
	// Unreachable lists the folders and files that could not be looked at. Their scores were kept.
	Unreachable []Remark `json:"unreachable"`
	// Unread counts those of the skipped files whose kind is not read, by its name, such as "Guitar Pro" or "rar".
	Unread map[string]int `json:"unread,omitempty"`
}

// Remark is something to say about a file.
type Remark struct {
	Path   string `json:"path"`
	Reason string `json:"reason"`
}

// ErrNothingToIndex is the error when the paths given hold no score. The Report that comes with it says why.
var ErrNothingToIndex = ingest.ErrNothingToIndex

// Build indexes files, folders and archives in memory. Progress may be nil; see UpdateOptions.
func Build(ctx context.Context, paths []string, progress func(done, total int)) (*Corpus, Report, error) {
	built, report, err := ingest.Build(ctx, paths, progress)
	if err != nil {
		return nil, reportOf(report), publicError(err)
	}
	return &Corpus{catalog: built}, reportOf(report), nil
}

// Update creates an index file or brings one up to date, parsing only the files that are new or changed.
// Whatever happens, the file is afterwards a whole index, old or new, and whoever has it open keeps the old.
// A file that is not an index, or that is found to be damaged, is left alone. One of an older format is migrated.
func Update(ctx context.Context, path string, options UpdateOptions) (Report, error) {
	report, err := ingest.Update(ctx, path, ingest.Options{Add: options.Add, Remove: options.Remove, Progress: options.Progress, OnWait: options.OnWait})
	return reportOf(report), publicError(err)
}

func reportOf(r ingest.Report) Report {
	report := Report{
		Scores: r.Scores, Notes: r.Notes, Read: r.Read, Removed: r.Removed, Written: r.Written,
		Skipped: remarksOf(r.Skipped), Warnings: remarksOf(r.Warnings), Unreachable: remarksOf(r.Unreachable),
	}
	for _, skip := range r.Skipped {
		if kind, ok := skip.UnreadKind(); ok {
			if report.Unread == nil {
				report.Unread = map[string]int{}
			}
			report.Unread[kind]++
		}
	}
	return report
}

func remarksOf(found []ingest.Remark) []Remark {
	remarks := make([]Remark, len(found))
	for i, remark := range found {
		remarks[i] = Remark(remark)
	}
	return remarks
}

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
