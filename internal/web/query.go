package web

import (
	"cmp"
	"context"
	"errors"

	"melodyfind/corpus"
)

const (
	defaultTop = 10
	// maxDetailed bounds the matches that get a detail, each of which takes unpacking a whole score.
	maxDetailed = 50
)

type queryJSON struct {
	Query   string      `json:"query"`
	Matches []matchJSON `json:"matches"`
	Heard   *heardJSON  `json:"heard,omitempty"`
}

type matchJSON struct {
	corpus.Match
	Detail *detailJSON `json:"detail,omitempty"`
}

func answerQuery(ctx context.Context, r *request) (reply, error) {
	options := corpus.SearchOptions{
		Top: r.count("top", defaultTop), Exact: r.flag("exact"), AtStart: r.flag("at_start"), Filter: r.text("filter"),
	}
	name, wantsDetails := cmp.Or(r.text("name"), "-"), r.flag("details")
	if r.err != nil {
		return reply{}, r.err
	}
	query, err := corpus.ParseQuery(ctx, name, &r.body)
	if err != nil {
		return reply{}, cmp.Or[error](ctx.Err(), unusable(err))
	}
	matches, err := r.collection.Search(ctx, query, options)
	if errors.Is(err, corpus.ErrTooShort) {
		err = unusable(err)
	}
	if err != nil {
		return reply{}, err
	}
	answer := queryJSON{Query: name, Matches: make([]matchJSON, len(matches))}
	for i, match := range matches {
		answer.Matches[i].Match = match
	}
	if wantsDetails {
		if err := answer.addDetails(ctx, query, r.collection); err != nil {
			return reply{}, err
		}
	}
	return jsonReply(answer)
}

func (a *queryJSON) addDetails(ctx context.Context, query *corpus.Query, collection *corpus.Corpus) error {
	a.Heard = heardIn(query)
	for i := range min(len(a.Matches), maxDetailed) {
		match := &a.Matches[i]
		score, err := collection.Score(match.Path)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		match.Detail = detailOf(query, match.Match, score)
	}
	return nil
}
