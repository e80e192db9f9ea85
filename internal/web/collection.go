package web

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"net/http"
	"slices"

	"melodyfind/corpus"
)

// collection is all that a request can search: the index that is served, and then that of the added music.
// They stay apart so that adding never writes to a user's index, and costs the same whatever its size.
type collection []*corpus.Corpus

func (s *server) borrow(r *http.Request) (c collection, giveBack func()) {
	served, giveBackServed := s.library.borrow()
	if !s.mayAdd(r) {
		return collection{served}, giveBackServed
	}
	c = collection{served}
	own, giveBackOwn := s.added.library.borrow()
	if own != nil {
		c = append(c, own)
	}
	return c, func() { giveBackServed(); giveBackOwn() }
}

// rankInAll merges what each index finds.
func rankInAll[T corpus.Match | corpus.Relative](c collection, find func(*corpus.Corpus) ([]T, error)) ([]T, error) {
	first, err := find(c[0])
	if err != nil || len(c) == 1 {
		return first, err
	}
	second, err := find(c[1])
	return corpus.Merge(first, second), err
}

// firstOf takes 0 for all.
func firstOf[T any](all []T, top int) []T { return all[:min(len(all), cmp.Or(top, len(all)))] }

func (c collection) search(ctx context.Context, query *corpus.Query, options corpus.SearchOptions) ([]corpus.Match, error) {
	matches, err := rankInAll(c, func(index *corpus.Corpus) ([]corpus.Match, error) { return index.Search(ctx, query, options) })
	switch {
	case errors.Is(err, corpus.ErrTooShort):
		return nil, unusable(err)
	case options.Pieces && options.Top > 0:
		return slices.DeleteFunc(matches, func(match corpus.Match) bool { return match.Piece > options.Top }), err
	}
	return firstOf(matches, options.Top), err
}

// list puts added music first, where whoever has just added it will look.
func (c collection) list(filter string, top int, withQuotes bool) ([]listingJSON, error) {
	all := []listingJSON{}
	for _, index := range slices.Backward(c) {
		some, err := index.List(filter, top)
		if err != nil {
			return nil, err
		}
		for _, listing := range some {
			listed := listingJSON{Listing: listing}
			if withQuotes && filter != "" {
				if listed.Quote, err = index.Quote(listing.Path, filter); err != nil {
					return nil, err
				}
			}
			all = append(all, listed)
		}
	}
	return firstOf(all, top), nil
}

func (c collection) score(path string) (score *corpus.Score, err error) {
	for _, index := range c {
		if score, err = index.Score(path); !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return score, err
}

// info describes the index that is served, with the added music counted in.
func (c collection) info() (corpus.Info, error) {
	info, err := c[0].Info()
	if err != nil || len(c) == 1 {
		return info, err
	}
	more, err := c[1].Info()
	info.Scores += more.Scores
	info.Distinct += more.Distinct
	info.Lines += more.Lines
	info.Notes += more.Notes
	info.Nodes += more.Nodes
	return info, err
}
