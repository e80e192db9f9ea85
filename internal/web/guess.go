package web

import (
	"context"

	"melodyfind/corpus"
)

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
		return jsonReply(guessJSON{Confidence: corpus.Weak})
	}
	if err != nil {
		return reply{}, err
	}
	best := matches[0]
	return jsonReply(guessJSON{best.Path, best.Title, best.Confidence, best.Chance, isEnough(best, previous)})
}

// isEnough wants a strong match that also led a second ago: asking again and again gives luck many chances.
func isEnough(best corpus.Match, previous string) bool {
	return best.Confidence == corpus.Strong && best.Path == previous
}
