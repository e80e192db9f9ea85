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
type collection struct {
	indexes []*corpus.Corpus
	twins   map[string]string // from the path of an added score to that of the same notes in the served index
	samples bool              // the first of two is the built-in tunes, which answer only what the other cannot
}

func (s *server) borrow(r *http.Request) (c collection, giveBack func()) {
	served, giveBackServed := s.library.borrow()
	if c.indexes = append(c.indexes, served); !s.maySee(r) {
		return c, giveBackServed
	}
	own, giveBackOwn := s.added.library.borrow()
	switch {
	case own == nil || own.Len() == 0:
	case s.standIn:
		c.indexes[0] = own
	default:
		c = collection{[]*corpus.Corpus{served, own}, s.added.twinsOf(served, own), s.builtIn}
	}
	return c, func() { giveBackServed(); giveBackOwn() }
}

// rankInAll merges what each index finds.
func rankInAll[T corpus.Match | corpus.Relative](c collection, find func(*corpus.Corpus) ([]T, error)) ([]T, error) {
	first, err := find(c.indexes[0])
	if err != nil || len(c.indexes) == 1 {
		return first, err
	}
	second, err := find(c.indexes[1])
	if own, ok := any(second).([]corpus.Match); ok && c.samples && len(own) > 0 && own[0].Confidence == corpus.Strong {
		return second, err
	}
	return corpus.Merge(first, second, c.twins), err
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
	all, shown := []listingJSON{}, map[string]bool{}
	for _, index := range slices.Backward(c.indexes) {
		some, err := index.List(filter, top)
		if err != nil {
			return nil, err
		}
		for _, listing := range some {
			if shown[listing.Path] {
				continue
			}
			listed := listingJSON{Listing: listing}
			shown[c.twins[listing.Path]] = true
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
	for _, index := range c.indexes {
		if score, err = index.Score(path); !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return score, err
}

// info describes the index that is served, with the added music counted in.
func (c collection) info() (corpus.Info, error) {
	info, err := c.indexes[0].Info()
	if err != nil || len(c.indexes) == 1 {
		return info, err
	}
	more, err := c.indexes[1].Info()
	info.Scores += more.Scores
	info.Distinct += more.Distinct - len(c.twins)
	info.Lines += more.Lines
	info.Notes += more.Notes
	info.Nodes += more.Nodes
	return info, err
}
