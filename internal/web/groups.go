package web

import (
	"bytes"
	"context"
	"slices"
	"time"

	"golang.org/x/sync/semaphore"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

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
