package main

import (
	"bytes"
	"context"
	"errors"
	"io"

	"melodyfind/corpus"
	"melodyfind/internal/formats"
	"melodyfind/internal/ingest"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/support/oserr"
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

// input is an operand, or a score that was found in one.
type input struct {
	path  string
	score *corpus.Score // nil for an operand, which has yet to be read
}

// survey shows the inputs of a command in turn. One that fails gets its error, and the others still run.
type survey struct {
	asJSON bool
	single bool // a file is to be saved, so a folder cannot stand for its scores
	stream bool // the output may be too large to hold, so there is one input at a time
	show   func(ctx context.Context, out *console, in input) (anyFound bool, err error)
}

// shown is what became of an input.
type shown struct {
	input
	stdout, stderr bytes.Buffer
	anyFound       bool
	err            error
}

// pathFailure is the JSON of an input that could not be read.
type pathFailure struct {
	Path  string `json:"path"`
	Error string `json:"error"`
}

// run prints in the order of the operands and of the paths in each.
func (s survey) run(ctx context.Context, out *console, operands []string) (status, error) {
	const ahead = 16 // the JSON of a score may be megabytes
	feed := func(ctx context.Context, submit func(func() *shown)) {
		s.eachInput(ctx, operands, func(path string, read func() (*ingest.Score, error)) {
			submit(func() *shown { return s.prepare(ctx, out.stdin, path, read) })
		})
	}
	between := ""
	return batch(ctx, ahead, feed, func(r *shown) (status, error) {
		if r == nil {
			return foundNothing, nil
		}
		out.printf("%s", between)
		if !s.asJSON {
			between = "\n"
		}
		if s.stream {
			s.showOne(ctx, out, r)
		}
		if ctx.Err() != nil {
			return failed, ctx.Err()
		}
		return foundIf(r.anyFound), s.print(out, r)
	})
}

func (s survey) print(out *console, r *shown) error {
	if r.stderr.Len() > 0 {
		out.stdout.Flush()
		r.stderr.WriteTo(out.stderr)
	}
	if _, err := out.stdout.Write(r.stdout.Bytes()); err != nil || r.err == nil {
		return err
	}
	out.report(r.err)
	if s.asJSON {
		return printJSON(out, pathFailure{Path: r.path, Error: r.err.Error()})
	}
	return nil
}

// eachInput gives an operand no read function. One that holds no scores is left for the command to read or refuse.
func (s survey) eachInput(ctx context.Context, operands []string, visit func(path string, read func() (*ingest.Score, error))) {
	for _, operand := range operands {
		scores := 0
		_, _, inArchive := discover.EnclosingArchive(operand)
		if !s.single && (isCollection(operand) || inArchive && !discover.CanBeBook(discover.FileOf(operand))) {
			ingest.EachScore(ctx, operand, func(path string, read func() (*ingest.Score, error)) {
				scores++
				visit(path, read)
			})
		}
		if scores == 0 && ctx.Err() == nil {
			visit(operand, nil)
		}
	}
}

// prepare does what need not wait for an input's turn. It returns nil for a file in a folder that is no music at all.
func (s survey) prepare(ctx context.Context, stdin io.Reader, path string, read func() (*ingest.Score, error)) *shown {
	r := &shown{input: input{path: path}}
	if read != nil {
		score, err := read()
		if errors.Is(err, formats.ErrNotMusic) {
			return nil
		} else if err != nil {
			r.err = &corpus.FileError{Path: path, Err: oserr.Cause(err)}
		}
		r.score = (*corpus.Score)(score)
	}
	if !s.stream {
		s.showOne(ctx, newConsole(stdin, &r.stdout, &r.stderr), r)
	}
	return r
}

func (s survey) showOne(ctx context.Context, out *console, r *shown) {
	if r.err != nil {
		return
	}
	r.anyFound, r.err = s.show(ctx, out, r.input)
	if r.err != nil && r.score == nil && !s.single && isCollection(r.path) {
		r.err = &corpus.FileError{Path: r.path, Err: errors.New("it holds no scores")}
	}
	r.score = nil // so that it need not wait in memory
	out.stdout.Flush()
}
