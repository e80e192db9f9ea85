package mixed

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"melodyfind/internal/hear"
	"melodyfind/internal/search"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// attempt is one stretch of a recording, heard in one way.
type attempt struct {
	hear.Stretch
	several bool
}

// Search ranks the files that hold a recording. It tries the likeliest stretch and way of hearing first, and
// the others until one gives a strong match. Alignments are to the whole recording, in its better way of hearing.
func Search(ctx context.Context, c *catalog.Catalog, r *hear.Recording, options search.Options) (all []search.Match, err error) {
	var tooShort error
	searched := false
	for _, a := range attemptsAt(r, options.AtStart) {
		matches, err := a.search(ctx, c, r, options)
		switch {
		case errors.Is(err, search.ErrTooShort):
			tooShort = cmp.Or(tooShort, err)
		case err != nil || search.IsSure(matches):
			return matches, err
		default:
			all, searched = merged(all, matches, options.Top), true
		}
	}
	if !searched {
		return nil, tooShort
	}
	return all, nil
}

func attemptsAt(r *hear.Recording, atStart bool) (attempts []attempt) {
	var ways [2][]attempt // the better first
	add := func(several bool, stretches []hear.Stretch) {
		way := &ways[0]
		if several != r.Several {
			way = &ways[1]
		}
		for _, stretch := range stretches {
			*way = append(*way, attempt{stretch, several})
		}
	}
	if len(r.Notes) > 0 {
		add(false, hear.VoiceStretches(r.Track, atStart))
	}
	if r.Sound != nil {
		add(true, hear.SoundStretches(r.Sound, atStart))
	}
	for i := range max(len(ways[0]), len(ways[1])) {
		for _, way := range ways {
			if i < len(way) {
				attempts = append(attempts, way[i])
			}
		}
	}
	return attempts
}

func (a attempt) search(ctx context.Context, c *catalog.Catalog, r *hear.Recording, options search.Options) (matches []search.Match, err error) {
	if a.several {
		matches, err = searchSound(ctx, c, r.Sound.Cut(a.From, a.To), a.From, options)
	} else {
		notes := slices.DeleteFunc(slices.Clone(r.Notes), func(note midi.Note) bool { return note.End <= a.From || note.Start >= a.To })
		matches, err = sung.Search(ctx, c, a.Of(r.Track), search.Melody{Notes: notes, Timed: true}, options)
	}
	// A track's pitches are as they sounded, and a sound's are rounded to its own tuning.
	for i := range matches {
		if shift := &matches[i].Alignment.Shift; a.several && !r.Several {
			*shift -= r.Sound.Tuning
		} else if !a.several && r.Several {
			*shift = math.Round(*shift + r.Sound.Tuning)
		}
	}
	return matches, err
}

// merged keeps the better match of each file.
func merged(matches, more []search.Match, top int) []search.Match {
	if len(matches) == 0 {
		return more
	}
	matches = append(matches, more...)
	slices.SortStableFunc(matches, func(a, b search.Match) int { return cmp.Compare(b.Score, a.Score) })
	seen := map[int]bool{}
	matches = slices.DeleteFunc(matches, func(m search.Match) bool {
		again := seen[m.File]
		seen[m.File] = true
		return again
	})
	if top > 0 && top < len(matches) {
		matches = matches[:top]
	}
	return matches
}
