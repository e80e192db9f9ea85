package corpus

import (
	"context"

	"melodyfind/internal/ingest"
	"melodyfind/internal/store/catalog"
)

// MaxNotes is the most notes that the lines of one corpus may hold.
const MaxNotes = catalog.MaxNotes

// UpdateOptions says how an index is to change. With neither Add nor Remove, it is only refreshed.
type UpdateOptions struct {
	Add    []string // files, folders and zip archives to index from now on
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

// Build indexes files, folders and zip archives in memory. Progress may be nil; see UpdateOptions.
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
	return Report{
		Scores: r.Scores, Notes: r.Notes, Read: r.Read, Removed: r.Removed, Written: r.Written,
		Skipped: remarksOf(r.Skipped), Warnings: remarksOf(r.Warnings), Unreachable: remarksOf(r.Unreachable), Unread: unreadKinds(r.Skipped),
	}
}

func unreadKinds(skipped []ingest.Remark) (counts map[string]int) {
	for _, skip := range skipped {
		if kind, ok := skip.UnreadKind(); ok {
			if counts == nil {
				counts = map[string]int{}
			}
			counts[kind]++
		}
	}
	return counts
}

func remarksOf(found []ingest.Remark) []Remark {
	remarks := make([]Remark, len(found))
	for i, remark := range found {
		remarks[i] = Remark(remark)
	}
	return remarks
}
