package main

import (
	"context"
	"iter"
	"runtime"
	"sync"

	"melodyfind/corpus"
)

// question is one query of a batch, not yet read.
type question struct {
	name string // as given
	read func(context.Context) (*corpus.Query, error)
}

func (c *console) fileQuestion(path string) question {
	return question{path, func(ctx context.Context) (*corpus.Query, error) { return c.readQuery(ctx, path) }}
}

type answer struct {
	name    string
	query   *corpus.Query
	matches []corpus.Match
	err     error
}

func (q question) answer(ctx context.Context, collection *corpus.Corpus, options corpus.SearchOptions) answer {
	a := answer{name: q.name}
	if a.query, a.err = q.read(ctx); a.err == nil {
		a.matches, a.err = collection.Search(ctx, a.query, options)
	}
	return a
}

// lookAhead is how many answers may wait for a slow one before them.
const lookAhead = 64

// answerAll searches on every core, and yields the answers in the order of the questions.
func answerAll(ctx context.Context, collection *corpus.Corpus, questions []question, options corpus.SearchOptions) iter.Seq[answer] {
	return func(yield func(answer) bool) {
		ctx, cancel := context.WithCancel(ctx)
		var workers sync.WaitGroup
		defer workers.Wait()
		defer cancel()

		answers, jobs := make([]chan answer, len(questions)), make(chan int, lookAhead)
		defer close(jobs)
		for range runtime.GOMAXPROCS(0) {
			workers.Go(func() {
				for i := range jobs {
					answers[i] <- questions[i].answer(ctx, collection, options)
				}
			})
		}
		asked := 0
		for i := range questions {
			for ; asked < min(i+lookAhead, len(questions)); asked++ {
				answers[asked] = make(chan answer, 1)
				jobs <- asked
			}
			if !yield(<-answers[i]) {
				return
			}
		}
	}
}
