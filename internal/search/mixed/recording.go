package mixed

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"melodyfind/internal/hear"
	"melodyfind/internal/search"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// Search ranks the files that hold a recording. It tries each stretch of one voice and then the mix, until one
// gives a strong match, and returns the surest ranking. Alignments are to the whole recording.
func Search(ctx context.Context, c *catalog.Catalog, r *hear.Recording, options search.Options) (best []search.Match, err error) {
	var attempts []func() ([]search.Match, error)
	if len(r.Notes) > 0 {
		for _, stretch := range hear.VoiceStretches(r.Track, options.AtStart) {
			attempts = append(attempts, func() ([]search.Match, error) {
				notes := slices.DeleteFunc(slices.Clone(r.Notes), func(n midi.Note) bool { return n.End <= stretch.From || n.Start >= stretch.To })
				return sung.Search(ctx, c, stretch.Of(r.Track), search.Melody{Notes: notes, Timed: true}, options)
			})
		}
	}
	if r.Mix != nil {
		attempts = append(attempts, func() ([]search.Match, error) {
			matches, err := searchMix(ctx, c, r.Mix, options)
			for i := 0; i < len(matches) && len(r.Notes) > 0; i++ {
				matches[i].Alignment.Shift -= r.Mix.Tuning // the track is what is drawn, and it is not rounded to a tuning
			}
			return matches, err
		})
	}
	var tooShort error
	searched := false
	for _, attempt := range attempts {
		matches, err := attempt()
		switch {
		case errors.Is(err, search.ErrTooShort):
			tooShort = cmp.Or(tooShort, err)
			continue
		case err != nil || search.IsSure(matches):
			return matches, err
		case len(best) == 0 || len(matches) > 0 && matches[0].Chance > best[0].Chance:
			best = matches
		}
		searched = true
	}
	if !searched {
		return nil, tooShort
	}
	return best, nil
}
