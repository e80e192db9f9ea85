package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"melodyfind/corpus"
	"melodyfind/internal/evaluate"
)

var evalCommand = command{
	name:     "eval",
	operands: "LIST [-i FILE]",
	summary:  "Measure accuracy and speed on a list of labelled queries",
	examples: `
  melodyfind eval hums.tsv -i songs.idx

Each line of LIST has a query's path, relative to the list, and then the names of the
files that count as right, all separated by tabs.`,
	define: defineEval,
}

type evalOutput struct {
	List string `json:"list"`
	evaluate.Figures
	Milliseconds float64    `json:"ms"` // of wall time a query
	Misses       []evalMiss `json:"misses"`
}

// evalMiss is a query whose right answer did not come first.
type evalMiss struct {
	Query string `json:"query"`
	Rank  int    `json:"rank"`            // 0 if it was not found
	First string `json:"first,omitempty"` // what came first instead
	Error string `json:"error,omitempty"`
}

func defineEval(flags *pflag.FlagSet) action {
	from := defineSource(flags)
	asJSON := flags.Bool("json", false, "print JSON")
	return func(ctx context.Context, out *console, args []string) (status, error) {
		if len(args) != 1 {
			return failed, errors.New("give one list of labelled queries; see melodyfind eval --help")
		}
		cases, err := readCases(out, args[0])
		if err != nil {
			return failed, &corpus.FileError{Path: args[0], Err: err}
		}
		collection, err := from.open(ctx, out)
		if err != nil {
			return failed, err
		}
		defer from.close()
		result, err := runCases(ctx, out, collection, cases)
		if err != nil {
			return failed, err
		}
		result.List = args[0]
		if *asJSON {
			return found, printJSON(out, result)
		}
		printEval(out, result)
		return found, nil
	}
}

func readCases(out *console, path string) ([]evaluate.Case, error) {
	if path == stdinName {
		return evaluate.ReadList(out.stdin, ".")
	}
	return evaluate.ReadFile(path)
}

// The longer search is several times slower, so a list that is nearly all misses gets it for the first ones only.
const furtherMisses, furtherRanks = 100, 100

func runCases(ctx context.Context, out *console, collection *corpus.Corpus, cases []evaluate.Case) (evalOutput, error) {
	result := evalOutput{Misses: []evalMiss{}}
	var outcomes []evaluate.Outcome
	var outside []evaluate.Case
	began := time.Now()
	err := answerCases(ctx, out, collection, cases, evaluate.Cut, func(c evaluate.Case, a answer) {
		outcome := evaluate.Outcome{Rank: rankIn(a.matches, c)}
		miss := evalMiss{Query: c.Query, Rank: outcome.Rank}
		if a.err != nil {
			out.report(a.err)
			miss.Error = a.err.Error()
		} else if len(a.matches) > 0 {
			outcome.Strong, miss.First = a.matches[0].Confidence == corpus.Strong, a.matches[0].Path
		}
		if outcome.Rank == 0 && a.err == nil && len(outside) < furtherMisses {
			outside = append(outside, c)
		}
		if outcomes = append(outcomes, outcome); outcome.Rank != 1 {
			result.Misses = append(result.Misses, miss)
		}
	})
	if err != nil {
		return result, err
	}
	result.Milliseconds = time.Since(began).Seconds() * 1000 / float64(len(cases))
	result.Figures = evaluate.Summarize(outcomes)
	// The right answers that were outside the top ten are looked for off the clock.
	err = answerCases(ctx, out, collection, outside, furtherRanks, func(c evaluate.Case, a answer) {
		if rank := rankIn(a.matches, c); rank > 0 {
			at := slices.IndexFunc(result.Misses, func(m evalMiss) bool { return m.Query == c.Query })
			result.Misses[at].Rank = max(rank, evaluate.Cut+1) // the longer search may rank it higher
		}
	})
	return result, err
}

func answerCases(ctx context.Context, out *console, collection *corpus.Corpus, cases []evaluate.Case, top int, take func(evaluate.Case, answer)) error {
	questions := make([]question, len(cases))
	for i, c := range cases {
		questions[i] = out.fileQuestion(c.Query)
	}
	_, err := answerAll(ctx, collection, questions, corpus.SearchOptions{Top: top}, func(a answer) (status, error) {
		take(cases[0], a)
		cases = cases[1:]
		return found, nil
	})
	return err
}

// rankIn returns the place of the first right match, from 1, or 0.
func rankIn(matches []corpus.Match, c evaluate.Case) int {
	return 1 + slices.IndexFunc(matches, func(m corpus.Match) bool {
		return c.IsRight(m.Path) || slices.ContainsFunc(m.Copies, c.IsRight)
	})
}

func printEval(out *console, result evalOutput) {
	for _, miss := range result.Misses {
		place := fmt.Sprintf("rank %d", miss.Rank)
		if miss.Error != "" {
			place = "failed"
		} else if miss.Rank == 0 {
			place = "missed"
		}
		out.printf("%-9s  %s\n", place, plain(miss.Query))
	}
	out.printf("queries %d  top1 %.3f  top10 %.3f  mrr %.3f  ms %.1f  strong %.3f  strong and right %.3f\n",
		result.Queries, result.Top1, result.Top10, result.MRR, result.Milliseconds, result.Strong, result.StrongRight)
}
