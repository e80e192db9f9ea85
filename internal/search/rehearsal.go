package search

import "context"

// Rehearsal lets the program that fits the chances search part of a collection as if it were a whole one, by the
// same way in as any query, and see the ranking before it is cut.
type Rehearsal struct {
	Accept  func(file int) bool // nil for all files
	Notes   int                 // in those
	Matches []Match
}

type rehearsalKey struct{}

// In returns a context whose searches are this rehearsal.
func (r *Rehearsal) In(ctx context.Context) context.Context {
	return context.WithValue(ctx, rehearsalKey{}, r)
}

// Find runs a search, and cuts its ranking to what was asked for.
func Find(ctx context.Context, options Options, rank func(Options) ([]Match, error)) ([]Match, error) {
	r, rehearsed := ctx.Value(rehearsalKey{}).(*Rehearsal)
	if !rehearsed {
		matches, err := rank(options)
		return options.Cut(matches), err
	}
	var err error
	options.Accept, options.Pretended = r.Accept, r.Notes
	r.Matches, err = rank(options)
	return nil, err
}
