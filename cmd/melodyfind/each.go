package main

import (
	"bytes"
	"context"
	"errors"

	"melodyfind/corpus"
	"melodyfind/internal/formats"
	"melodyfind/internal/ingest"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/support/oserr"
	"melodyfind/internal/support/parallel"
)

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
	show   func(out *console, in input) (anyFound bool, err error)
}

// shown is what became of an input.
type shown struct {
	path           string
	stdout, stderr bytes.Buffer
	anyFound       bool
	err            error
}

// pathFailure is the JSON of an input that could not be read.
type pathFailure struct {
	Path  string `json:"path"`
	Error string `json:"error"`
}

// run works on every core, and prints in the order of the operands and of the paths in each.
func (s survey) run(ctx context.Context, out *console, operands []string) (status, error) {
	const ahead = 16 // the JSON of a score may be megabytes
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var results tally
	between := ""
	take := func(r *shown) {
		if ctx.Err() != nil || r.err == errPassedOver {
			return
		}
		out.printf("%s", between)
		if r.stderr.Len() > 0 {
			out.stdout.Flush()
			r.stderr.WriteTo(out.stderr)
		}
		if _, err := out.stdout.Write(r.stdout.Bytes()); err != nil {
			stop(err)
		} else if r.err != nil {
			if out.report(r.err); s.asJSON {
				printJSON(out, pathFailure{Path: r.path, Error: r.err.Error()}) // an error on stdout sticks
			}
		}
		results = tally{results.anyFound || r.anyFound, results.anyFailed || r.err != nil}
		if !s.asJSON {
			between = "\n"
		}
	}
	parallel.InOrder(ahead, func(submit func(func() *shown)) {
		s.eachInput(ctx, operands, func(path string, read func() (*ingest.Score, error)) {
			if s.stream {
				out.printf("%s", between)
				between = ""
				take(s.showOne(out, &shown{path: path}, read))
				return
			}
			submit(func() *shown {
				r := &shown{path: path}
				return s.showOne(newConsole(out.stdin, &r.stdout, &r.stderr), r, read)
			})
		})
	}, take)
	if ctx.Err() != nil {
		return failed, context.Cause(ctx)
	}
	return results.status(), nil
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

// errPassedOver is for a file in a folder that turns out to be no music at all.
var errPassedOver = errors.New("passed over")

func (s survey) showOne(out *console, r *shown, read func() (*ingest.Score, error)) *shown {
	defer out.stdout.Flush()
	in := input{path: r.path}
	if read != nil {
		score, err := read()
		if in.score = (*corpus.Score)(score); errors.Is(err, formats.ErrNotMusic) {
			r.err = errPassedOver
			return r
		} else if err != nil {
			r.err = &corpus.FileError{Path: r.path, Err: oserr.Cause(err)}
			return r
		}
	}
	if r.anyFound, r.err = s.show(out, in); r.err != nil && read == nil && !s.single && isCollection(r.path) {
		r.err = &corpus.FileError{Path: r.path, Err: errors.New("it holds no scores")}
	}
	return r
}
