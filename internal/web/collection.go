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

// rank merges what each index finds. Top is the most matches to keep, or 0 for all.
func (c collection) rank(top int, find func(*corpus.Corpus) ([]corpus.Match, error)) ([]corpus.Match, error) {
	all, err := find(c[0])
	if err != nil || len(c) == 1 {
		return all, err
	}
	more, err := find(c[1])
	if err != nil {
		return nil, err
	}
	merged := make([]corpus.Match, 0, len(all)+len(more))
	for len(all) > 0 && len(more) > 0 {
		next := &all
		if more[0].Score > all[0].Score {
			next = &more
		}
		merged, *next = append(merged, (*next)[0]), (*next)[1:]
	}
	return firstOf(append(append(merged, all...), more...), top), nil
}

func firstOf[T any](all []T, top int) []T { return all[:min(len(all), cmp.Or(top, len(all)))] }

func (c collection) search(ctx context.Context, query *corpus.Query, options corpus.SearchOptions) ([]corpus.Match, error) {
	matches, err := c.rank(options.Top, func(index *corpus.Corpus) ([]corpus.Match, error) { return index.Search(ctx, query, options) })
	if errors.Is(err, corpus.ErrTooShort) {
		return nil, unusable(err)
	}
	return matches, err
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
