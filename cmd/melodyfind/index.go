package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"melodyfind/corpus"
)

var indexCommand = command{
	name:     "index",
	operands: "[PATH...] [-i FILE] [--remove PATH]",
	summary:  "Add scores, folders or archives to an index, and refresh those already in it",
	examples: `
  melodyfind index ~/Music/midi          index a folder into melodyfind.idx
  melodyfind index                       read what is new or changed, and drop what was deleted
  melodyfind index -i folk.idx reels.zip jigs.tar.gz
  melodyfind index --remove /media/old   forget a folder`,
	define: defineIndex,
}

// indexGCPercent keeps the peak near the live size. Collecting often is cheap, as the big arrays hold no pointers.
const indexGCPercent = 25

// indexBallast is never touched, and so takes no memory. It keeps the collector from running all the time while the heap is small.
const indexBallast = 48 << 20

// indexMemory is a ceiling that makes the collector work harder near it. A segment is built in about 1 GB.
const indexMemory = 1300<<20 + indexBallast

func defineIndex(flags *pflag.FlagSet) action {
	path := flags.StringP("index", "i", defaultIndex, "the index `FILE`")
	remove := flags.StringArray("remove", nil, "forget a file or folder at `PATH`; may be repeated")
	listAll := flags.Bool("warnings", false, "list every damaged or skipped file, those read earlier too")
	asJSON := flags.Bool("json", false, "print the outcome as JSON")
	return func(ctx context.Context, out *console, args []string) (status, error) {
		if _, err := os.Stat(*path); len(args) == 0 && errors.Is(err, fs.ErrNotExist) {
			if !flags.Changed("index") {
				return failed, noIndexToRefresh()
			}
			return failed, noIndex(*path)
		}
		if os.Getenv("GOGC") == "" {
			defer debug.SetGCPercent(debug.SetGCPercent(indexGCPercent))
			defer runtime.KeepAlive(make([]byte, indexBallast))
		}
		if os.Getenv("GOMEMLIMIT") == "" {
			defer debug.SetMemoryLimit(debug.SetMemoryLimit(indexMemory))
		}
		if leavesWildcards {
			*remove = expandWildcards(*remove)
		}
		progress := newProgress(out)
		report, err := corpus.Update(ctx, *path, corpus.UpdateOptions{
			Add: args, Remove: *remove, Progress: progress.update,
			OnWait: func() { out.note("waiting for another update of %s to finish", *path) },
		})
		progress.clear()
		switch {
		case errors.Is(err, corpus.ErrNotIndex):
			return failed, fmt.Errorf("%w, so it was left alone; give -i another name", err)
		case errors.Is(err, corpus.ErrNothingToIndex):
			if *asJSON {
				printJSON(out, report) // an error on stdout sticks
			}
			if len(report.Skipped) != 1 {
				printRemarks(out, report, *listAll)
			}
			return failed, nothingToIndex(report, args...)
		case err != nil:
			return failed, err
		}
		if !flags.Changed("index") {
			if err := rememberIndex(ctx); err != nil {
				out.note("warning: other folders will need -i to find this index, as its place cannot be saved: %v", err)
			}
		}
		if *listAll {
			if report.Warnings, err = allWarnings(ctx, *path, report); err != nil {
				return failed, err
			}
		}
		printRemarks(out, report, *listAll)
		if *asJSON {
			return found, printJSON(out, report)
		}
		printIndexSummary(out, *path, report)
		if len(report.Unread) > 0 {
			out.printf("Of kinds that are not read: %s.\n", commonest(report.Unread, len(report.Unread)))
		}
		return found, nil
	}
}

// nothingToIndex gives the reason too, if there is only one.
func nothingToIndex(report corpus.Report, paths ...string) error {
	if len(report.Skipped) == 1 {
		return fmt.Errorf("%s: %s; there is nothing else to index", report.Skipped[0].Path, report.Skipped[0].Reason)
	}
	return &corpus.FileError{Path: strings.Join(paths, ", "), Err: corpus.ErrNothingToIndex}
}

func printIndexSummary(out *console, path string, report corpus.Report) {
	holds := fmt.Sprintf("%s, %s", count(report.Scores, "score"), count(report.Notes, "note"))
	if !report.Written {
		out.printf("%s is up to date: %s.\n", plain(path), holds)
		return
	}
	out.printf("%s now holds %s. Read %s", plain(path), holds, count(report.Read, "file"))
	if len(report.Skipped) > 0 {
		out.printf(", skipped %d", len(report.Skipped))
	}
	if report.Removed > 0 {
		out.printf(", removed %d", report.Removed)
	}
	out.printf(".\n")
}

// mostListed is how many warnings, or skipped files, are told one by one unless all are asked for.
const mostListed = 8

func printRemarks(out *console, report corpus.Report, listAll bool) {
	tell := func(remarks []corpus.Remark, label, summary string) (summed bool) {
		if !listAll && len(remarks) > mostListed {
			out.note("%s %s: %s", filesAre(remarks), summary, commonestCauses(remarks))
			return true
		}
		for _, remark := range remarks {
			out.note("%s %s: %s", label, remark.Path, remark.Reason)
		}
		return false
	}
	sumWarnings := tell(report.Warnings, "warning:", "damaged, and read as far as possible")
	sumSkips := tell(report.Skipped, "skipped", "skipped")
	if sumWarnings || sumSkips {
		out.note("add --warnings to this command to list them")
	}
	for _, lost := range report.Unreachable {
		out.note("warning: cannot reach %s (%s); its scores are kept until you use --remove", lost.Path, lost.Reason)
	}
}

func filesAre(remarks []corpus.Remark) string {
	paths := make(map[string]bool)
	for _, remark := range remarks {
		paths[remark.Path] = true
	}
	if len(paths) == 1 {
		return "1 file is"
	}
	return count(len(paths), "file") + " are"
}

func commonestCauses(remarks []corpus.Remark) string {
	const mostCauses = 3
	counts := make(map[string]int)
	for _, remark := range remarks {
		counts[remark.Reason]++
	}
	return commonest(counts, mostCauses)
}

// commonest tells how many files have each of some causes.
func commonest(counts map[string]int, mostCauses int) string {
	causes := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) })
	var told []string
	for _, cause := range causes[:min(len(causes), mostCauses)] {
		told = append(told, cause+" ("+count(counts[cause], "file")+")")
	}
	if len(causes) > mostCauses {
		told = append(told, "and "+count(len(causes)-mostCauses, "other cause"))
	}
	return strings.Join(told, "; ")
}

// allWarnings includes those of the files that an update has had no need to read.
func allWarnings(ctx context.Context, index string, report corpus.Report) ([]corpus.Remark, error) {
	if report.Read >= report.Scores+len(report.Skipped) {
		return report.Warnings, nil
	}
	collection, err := corpus.Open(index)
	if err != nil {
		return nil, err
	}
	defer collection.Close()
	return collection.Warnings(ctx)
}
