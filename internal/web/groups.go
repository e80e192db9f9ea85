package web

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"sync"
	"time"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

// groupsTimeout bounds the wait for the groups of an index, which take about as long as building it twice.
const groupsTimeout = time.Hour

// groupCache keeps the groups of the last few indexes that were asked about. They are found one at a time, as that takes every core.
type groupCache struct {
	turn  chan struct{}
	begin sync.Once
	known []knownGroups
}

type knownGroups struct {
	index  *corpus.Corpus
	copies bool
	groups []corpus.Group
}

func (c *groupCache) of(ctx context.Context, index *corpus.Corpus, options corpus.GroupOptions) ([]corpus.Group, error) {
	const kept = 4 // both kinds, of the index and of the added music
	c.begin.Do(func() { c.turn = make(chan struct{}, 1) })
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if at := slices.IndexFunc(c.known, func(k knownGroups) bool { return k.index == index && k.copies == options.Copies }); at >= 0 {
		return c.known[at].groups, nil
	}
	groups, err := index.FindGroups(ctx, options)
	if err == nil {
		c.known = append([]knownGroups{{index, options.Copies, groups}}, c.known[:min(len(c.known), kept-1)]...)
	}
	return groups, err
}

// groupsJSON is a line of the answer. Progress is followed by the groups or a refusal.
type groupsJSON struct {
	Progress *progressJSON  `json:"progress,omitempty"`
	Groups   []corpus.Group `json:"groups,omitzero"`
	*refusal
}

// listGroups has more time than a search. It stops if the client leaves.
func (s *server) listGroups(w http.ResponseWriter, r *http.Request) {
	p, control := parseParams(r.URL.RawQuery), http.NewResponseController(w)
	options, asCSV := corpus.GroupOptions{Copies: p.flag("copies")}, p.flag("csv")
	if p.err != nil {
		refuse(w, s.explain(p.err))
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), groupsTimeout)
	defer cancel()
	// Where a deadline cannot be moved, a large index times out. If the client has gone, the context says so.
	_, _ = control.SetReadDeadline(time.Time{}), control.SetWriteDeadline(time.Now().Add(groupsTimeout))
	var lastSent time.Time
	send := func(line groupsJSON) {
		w.Header().Set("Content-Type", "application/x-ndjson")
		lastSent = time.Now()
		_, _, _ = control.SetWriteDeadline(lastSent.Add(s.limits.transfer)), json.NewEncoder(w).Encode(line), control.Flush()
	}
	options.Progress = func(done, total int) {
		if !asCSV && time.Since(lastSent) > progressInterval {
			send(groupsJSON{Progress: &progressJSON{done, total}})
		}
	}
	groups, err := s.groupsOf(ctx, r, options)
	switch {
	case asCSV && err == nil:
		var table bytes.Buffer
		err = wire.WriteGroupsCSV(&table, groups)
		s.respond(w, reply{"text/csv; charset=utf-8", "versions.csv", table.Bytes()}, err)
	case err == nil:
		send(groupsJSON{Groups: groups})
	case lastSent.IsZero():
		refuse(w, s.explain(err))
	default:
		send(groupsJSON{refusal: s.explain(err)})
	}
}

// groupsOf puts those of the added music first. Each index is grouped by itself.
func (s *server) groupsOf(ctx context.Context, r *http.Request, options corpus.GroupOptions) ([]corpus.Group, error) {
	collection, giveBack := s.borrow(r)
	defer giveBack()
	all := []corpus.Group{}
	for _, index := range slices.Backward(collection.indexes) {
		groups, err := s.groups.of(ctx, index, options)
		if err != nil {
			return nil, err
		}
		all = append(all, groups...)
	}
	return all, nil
}
