package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"slices"
	"time"

	"golang.org/x/sync/semaphore"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

// collection is all that a request can search: the index that is served, and then that of the added music.
// They stay apart so that adding never writes to a user's index, and costs the same whatever its size.
type collection struct {
	indexes []*corpus.Corpus
	twins   map[string]string // from the path of an added score to that of the same notes in the served index
	samples bool              // the first of two is the built-in tunes, which answer only what the other cannot
	aside   []*corpus.Corpus  // built-in tunes that have stepped aside, and open only by their paths
}

// lend gives a request its collection, which stays open until it is given back.
func (s *server) lend(r *request) (giveBack func()) {
	served, giveBackServed := s.library.borrow()
	r.collection.indexes = []*corpus.Corpus{served}
	if !s.maySee(r.from) {
		return giveBackServed
	}
	own, giveBackOwn := s.added.library.borrow()
	switch {
	case own == nil || own.Len() == 0:
	case s.StandIn:
		r.collection = collection{indexes: []*corpus.Corpus{own}, aside: r.collection.indexes}
	default:
		r.collection = collection{indexes: []*corpus.Corpus{served, own}, twins: s.added.twinsOf(served, own), samples: s.BuiltIn}
	}
	return func() { giveBackServed(); giveBackOwn() }
}

// rankInAll merges what each index finds.
func rankInAll[T corpus.Match | corpus.Relative](c collection, find func(*corpus.Corpus) ([]T, error)) ([]T, error) {
	first, err := find(c.indexes[0])
	if errors.Is(err, corpus.ErrTooShort) {
		return nil, unusable(err)
	}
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
	if options.Pieces && options.Top > 0 {
		return slices.DeleteFunc(matches, func(match corpus.Match) bool { return match.Piece > options.Top }), err
	}
	return firstOf(matches, options.Top), err
}

func (c collection) score(path string) (score *corpus.Score, err error) {
	for _, index := range slices.Concat(c.indexes, c.aside) {
		if score, err = index.Score(path); !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return score, err
}

const defaultListed = 100

// describeIndex describes the index that is served, with the added music counted in.
func describeIndex(_ context.Context, r *request) (reply, error) {
	c := r.collection
	info, err := c.indexes[0].Info()
	if err != nil || len(c.indexes) == 1 {
		return jsonReply(wire.Info{Info: info}, err)
	}
	more, err := c.indexes[1].Info()
	info.Scores += more.Scores
	info.Distinct += more.Distinct - len(c.twins)
	info.Lines += more.Lines
	info.Notes += more.Notes
	info.Nodes += more.Nodes
	return jsonReply(wire.Info{Info: info}, err)
}

type listJSON struct {
	Scores []listingJSON `json:"scores"`
}

type listingJSON struct {
	corpus.Listing
	Quote string `json:"quote,omitempty"` // with details, the text or lyrics in which the filter was found
}

// listScores puts added music first, where whoever has just added it will look.
func listScores(_ context.Context, r *request) (reply, error) {
	filter, top, wantsDetails := r.text("filter"), r.count("top", defaultListed), r.flag("details")
	if r.err != nil {
		return reply{}, r.err
	}
	all, shown := []listingJSON{}, map[string]bool{}
	for _, index := range slices.Backward(r.collection.indexes) {
		some, err := index.List(filter, top)
		if err != nil {
			return reply{}, err
		}
		for _, listing := range some {
			if shown[listing.Path] {
				continue
			}
			listed := listingJSON{Listing: listing}
			shown[r.collection.twins[listing.Path]] = true
			if wantsDetails && filter != "" {
				if listed.Quote, err = index.Quote(listing.Path, filter); err != nil {
					return reply{}, err
				}
			}
			all = append(all, listed)
		}
	}
	return jsonReply(listJSON{firstOf(all, top)}, nil)
}

// groupsTimeout bounds the wait for the groups of an index, which take about as long as building it twice.
const groupsTimeout = time.Hour

// groupCache keeps the groups of the last few indexes that were asked about. They are found one at a time, as that takes every core.
type groupCache struct {
	turn  *semaphore.Weighted
	known []knownGroups
}

type knownGroups struct {
	index  *corpus.Corpus
	copies bool
	groups []corpus.Group
}

func (c *groupCache) of(ctx context.Context, index *corpus.Corpus, options corpus.GroupOptions) ([]corpus.Group, error) {
	const kept = 4 // both kinds, of the index and of the added music
	if err := c.turn.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer c.turn.Release(1)
	if at := slices.IndexFunc(c.known, func(k knownGroups) bool { return k.index == index && k.copies == options.Copies }); at >= 0 {
		return c.known[at].groups, nil
	}
	groups, err := index.FindGroups(ctx, options)
	if err == nil {
		c.known = append([]knownGroups{{index, options.Copies, groups}}, c.known[:min(len(c.known), kept-1)]...)
	}
	return groups, err
}

// listGroups puts those of the added music first. Each index is grouped by itself.
func (s *server) listGroups(ctx context.Context, r *request) (reply, error) {
	options, asCSV := corpus.GroupOptions{Copies: r.flag("copies")}, r.flag("csv")
	if r.err != nil {
		return reply{}, r.err
	}
	if !asCSV {
		options.Progress = r.progress
	}
	giveBack := s.lend(r)
	defer giveBack()
	all := []corpus.Group{}
	for _, index := range slices.Backward(r.collection.indexes) {
		groups, err := s.groups.of(ctx, index, options)
		if err != nil {
			return reply{}, err
		}
		all = append(all, groups...)
	}
	if !asCSV {
		return stepJSON{Groups: all}.reply(), nil
	}
	var table bytes.Buffer
	err := wire.WriteGroupsCSV(&table, all)
	return reply{"text/csv; charset=utf-8", "versions.csv", table.Bytes()}, err
}
