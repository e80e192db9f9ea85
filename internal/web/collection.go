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

// rankInAll merges what each index finds, by score, and numbers the pieces anew.
func rankInAll[T any](c collection, find func(*corpus.Corpus) ([]T, error), matchOf func(*T) *corpus.Match) ([]T, error) {
	first, err := find(c[0])
	if err != nil || len(c) == 1 {
		return first, err
	}
	second, err := find(c[1])
	if err != nil {
		return nil, err
	}
	type piece struct{ index, number int }
	var (
		lists   = [2][]T{first, second}
		merged  = make([]T, 0, len(first)+len(second))
		numbers = map[piece]int{}
		surest  = [2]corpus.Confidence{corpus.Strong, corpus.Strong} // that a match of each index may still be
	)
	for len(merged) < cap(merged) {
		from := 0
		if len(lists[0]) == 0 || len(lists[1]) > 0 && matchOf(&lists[1][0]).Score > matchOf(&lists[0][0]).Score {
			from = 1
		}
		merged, lists[from] = append(merged, lists[from][0]), lists[from][1:]
		match := matchOf(&merged[len(merged)-1])
		key := piece{from, match.Piece}
		numbers[key] = cmp.Or(numbers[key], len(numbers)+1)
		match.Piece = numbers[key]
		// A small index knows too little of chance: no match is surer than a better one from the other.
		match.Confidence = lessSure(match.Confidence, surest[from])
		surest[1-from] = lessSure(surest[1-from], match.Confidence)
	}
	return merged, nil
}

func lessSure(a, b corpus.Confidence) corpus.Confidence {
	if a == corpus.Weak || b == corpus.Strong {
		return a
	}
	return b
}

// firstOf takes 0 for all.
func firstOf[T any](all []T, top int) []T { return all[:min(len(all), cmp.Or(top, len(all)))] }

func (c collection) search(ctx context.Context, query *corpus.Query, options corpus.SearchOptions) ([]corpus.Match, error) {
	matches, err := rankInAll(c,
		func(index *corpus.Corpus) ([]corpus.Match, error) { return index.Search(ctx, query, options) },
		func(match *corpus.Match) *corpus.Match { return match })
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
