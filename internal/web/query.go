package web

import (
	"cmp"
	"context"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

const (
	defaultTop = 10
	// maxDetailed bounds the matches that get a detail, each of which takes unpacking a whole score.
	maxDetailed = 50
)

type queryJSON struct {
	wire.Answer
	Matches []matchJSON `json:"matches"`
	Heard   *heardJSON  `json:"heard,omitempty"`
}

type matchJSON struct {
	corpus.Match
	Detail *detailJSON `json:"detail,omitempty"`
}

func (r *request) searchOptions() corpus.SearchOptions {
	return corpus.SearchOptions{
		Top: r.count("top", defaultTop), Exact: r.flag("exact"), AtStart: r.flag("at_start"), Filter: r.text("filter"),
	}
}

func (r *request) name() string { return cmp.Or(r.text("name"), "-") }

// search takes the body for a query, once the parameters have been read.
func (r *request) search(ctx context.Context, options corpus.SearchOptions) (*corpus.Query, []corpus.Match, error) {
	if r.err != nil {
		return nil, nil, r.err
	}
	query, err := corpus.ParseQuery(ctx, r.name(), &r.body)
	if err != nil {
		return nil, nil, cmp.Or[error](ctx.Err(), unusable(err))
	}
	matches, err := r.collection.search(ctx, query, options)
	return query, matches, err
}

func answerQuery(ctx context.Context, r *request) (reply, error) {
	wantsDetails, skip := r.flag("details"), r.count("details_from", 0)
	query, matches, err := r.search(ctx, r.searchOptions())
	if err != nil {
		return reply{}, err
	}
	answer := queryJSON{Answer: wire.AnswerOf(r.name(), query, matches), Matches: make([]matchJSON, len(matches))}
	for i, match := range matches {
		answer.Matches[i].Match = match
	}
	if wantsDetails {
		if err := answer.addDetails(ctx, query, r.collection, skip); err != nil {
			return reply{}, err
		}
	}
	return jsonReply(answer)
}

func (a *queryJSON) addDetails(ctx context.Context, query *corpus.Query, collection collection, skip int) error {
	a.Heard = heardIn(query)
	for i := skip; i < len(a.Matches) && i-skip < maxDetailed; i++ {
		match := &a.Matches[i]
		score, err := collection.score(match.Path)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		match.Detail = detailOf(query, match.Match, score)
	}
	return nil
}
