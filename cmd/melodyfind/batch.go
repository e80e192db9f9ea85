package main

import (
	"context"

	"melodyfind/corpus"
	"melodyfind/internal/support/parallel"
)

// batch runs the jobs that feed submits on every core, and shows their results in order. It has found something
// if any of them has. An error from show ends it, and the context that feed was given.
func batch[Result any](ctx context.Context, ahead int, feed func(context.Context, func(job func() Result)), show func(Result) (status, error)) (status, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	best := foundNothing
	parallel.InOrder(ahead, func(submit func(func() Result)) { feed(ctx, submit) }, func(r Result) {
		if ctx.Err() != nil {
			return
		}
		one, err := show(r)
		if err != nil {
			stop(err)
		}
		best = min(best, one)
	})
	return best, context.Cause(ctx)
}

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

// answerAll shows the answers in the order of the questions.
func answerAll(ctx context.Context, collection *corpus.Corpus, questions []question, options corpus.SearchOptions, show func(answer) (status, error)) (status, error) {
	return batch(ctx, lookAhead, func(ctx context.Context, submit func(func() answer)) {
		for _, q := range questions {
			submit(func() answer { return q.answer(ctx, collection, options) })
		}
	}, show)
}
