package web

import (
	"context"
	"errors"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

func findSimilar(ctx context.Context, r *request) (reply, error) {
	options := corpus.SimilarOptions{Top: r.count("top", defaultTop), Filter: r.text("filter")}
	score, err := r.score()
	if err != nil {
		return reply{}, err
	}
	name := score.Path
	if len(r.body) > 0 {
		score.Path = "" // Similar would look on the disk for where this name leads.
	}
	relatives, err := rankInAll(r.collection,
		func(index *corpus.Corpus) ([]corpus.Relative, error) { return index.Similar(ctx, score, options) })
	if errors.Is(err, corpus.ErrTooShort) {
		err = unusable(err)
	}
	if err != nil {
		return reply{}, err
	}
	return jsonReply(wire.Similar{Query: name, Matches: firstOf(relatives, options.Top)})
}
