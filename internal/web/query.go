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
	// maxMatches is more than any index has scores, and keeps sums of parameters from overflowing.
	maxMatches = 1 << 24
)

type queryJSON struct {
	wire.Answer
	Matches []matchJSON `json:"matches"`
	More    bool        `json:"more,omitempty"` // with fold, whether others follow
	Heard   *heardJSON  `json:"heard,omitempty"`
}

type matchJSON struct {
	corpus.Match
	Detail   *detailJSON    `json:"detail,omitempty"`
	Versions []corpus.Match `json:"versions,omitempty"` // with fold, the other matches of its piece
}

func matchesJSON(matches []corpus.Match, fold bool) []matchJSON {
	all := make([]matchJSON, 0, len(matches))
	for _, match := range matches {
		if fold && match.Piece <= len(all) {
			all[match.Piece-1].Versions = append(all[match.Piece-1].Versions, match)
		} else {
			all = append(all, matchJSON{Match: match})
		}
	}
	return all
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
	options, wantsDetails, skip := r.searchOptions(), r.flag("details"), r.count("skip", 0)
	top := options.Top
	if options.Pieces = r.flag("fold"); top > 0 {
		options.Top = min(top, maxMatches) + min(skip, maxMatches)
		if options.Pieces {
			options.Top++ // to know whether there are more
		}
	}
	query, matches, err := r.search(ctx, options)
	if err != nil {
		return reply{}, err
	}
	all := matchesJSON(matches, options.Pieces)
	all = all[min(skip, len(all)):]
	answer := queryJSON{Answer: wire.AnswerOf(r.name(), query, matches), Matches: firstOf(all, top)}
	answer.More = len(answer.Matches) < len(all)
	if wantsDetails {
		err = answer.addDetails(ctx, query, r.collection)
	}
	return jsonReply(answer, err)
}

func (a *queryJSON) addDetails(ctx context.Context, query *corpus.Query, collection collection) error {
	a.Heard = heardIn(query)
	for i := range min(len(a.Matches), maxDetailed) {
		match := &a.Matches[i]
		score, err := collection.score(match.Path)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if match.Detail, err = detailOf(query, match.Match, score); err != nil {
			return err
		}
	}
	return nil
}

// guessJSON is the best guess at a recording that is still going on. The page asks after every second of sound.
type guessJSON struct {
	Path       string            `json:"path"`
	Title      string            `json:"title"`
	Confidence corpus.Confidence `json:"confidence"`
	Chance     float64           `json:"chance"`
	Enough     bool              `json:"enough"` // the recording may stop
}

func answerGuess(ctx context.Context, r *request) (reply, error) {
	options, previous := r.searchOptions(), r.text("previous")
	options.Top = 1
	_, matches, err := r.search(ctx, options)
	// A recording starts with silence and then too few notes, and that is no fault.
	if why, ok := err.(*refusal); ok && (why.Code == "silent" || why.Code == "too-short") || err == nil && len(matches) == 0 {
		return jsonReply(guessJSON{Confidence: corpus.Weak}, nil)
	}
	if err != nil {
		return reply{}, err
	}
	best := matches[0]
	// It must also have led a second ago: asking again and again gives luck many chances.
	enough := best.Confidence == corpus.Strong && best.Path == previous
	return jsonReply(guessJSON{best.Path, best.Title, best.Confidence, best.Chance, enough}, nil)
}
