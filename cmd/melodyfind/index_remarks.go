package main

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"melodyfind/corpus"
)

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
