// Package mixed finds what was heard in a recording. One voice goes to package sung. A mix is cut into
// passages, whose evidence is pooled, and each goes through these stages, in the rounds of sound.go:
//
//  1. lines: the lead, and the other notes strung together in several ways (guess.go).
//  2. guess: a seed of a window of a line fixes a place, a tempo and a key for the whole passage (guess.go).
//     If somebody sings, package sung adds its own (sound.go).
//  3. quick test: the seed's line, and then all the notes of its score, are followed through the evidence
//     for each pitch and pitch class (guess.go, evidence.go).
//  4. alignment: the best are followed again, with several choices kept open (alignment.go).
//  5. score: clues from the alignment are weighed (sound.go).
//
// Only the seeds need notes to be heard rightly. From the quick test on, the score says which notes to listen
// for, and those are found even where they were too faint to be named.
package mixed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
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
	var tooShort []error
	for _, attempt := range attempts {
		matches, err := attempt()
		switch {
		case errors.Is(err, search.ErrTooShort):
			tooShort = append(tooShort, err)
		case err != nil || search.IsSure(matches):
			return matches, err
		case len(best) == 0 || len(matches) > 0 && matches[0].Chance > best[0].Chance:
			best = matches
		}
	}
	if len(tooShort) == len(attempts) {
		return nil, cmp.Or(tooShort...)
	}
	return best, nil
}

// searchMix searches one passage after another, until what they say together leaves little doubt.
func searchMix(ctx context.Context, c *catalog.Catalog, mix *hear.Mix, options search.Options) (matches []search.Match, err error) {
	const leastNotes, fewPassages, doubt = 5, 3, 0.05
	passages, tried := mix.Passages(), rounds
	if len(passages) > fewPassages {
		tried = rounds[:1] // another passage is likelier to help than another round
	}
	enough := 1 - doubt/float64(len(passages)) // every passage is another occasion for a mistake
	var all pool
	for _, passage := range passages {
		sound := mix.Cut(passage)
		if len(sound.ClearNotes()) < leastNotes {
			continue
		}
		s := newSoundSearch(c, sound, passage.From, options)
		s.earlier = all
		if matches, err = s.Run(ctx, s, tried); err != nil || len(matches) > 0 && matches[0].Chance > enough {
			return matches, err
		}
		all = append(all, s.candidates)
	}
	if all == nil {
		return nil, fmt.Errorf("%w: fewer than %d notes were heard; play for five to ten seconds", search.ErrTooShort, leastNotes)
	}
	return matches, nil
}

// pool is the candidates of each passage of a recording.
type pool [][]Candidate

// claim is that a recording is some file, in some key.
type claim struct{ file, key int }

func (c *Candidate) claim() claim { return claim{c.File, (int(c.fit.Shift)%octave + octave) % octave} }

// support returns what each claim gains from the passages other than its best: the odds by which they set it above
// a surely wrong one. Each further passage counts less, since a chorus that comes again repeats its mistakes.
func (p pool) support() map[claim]float32 {
	const wrongRank = 8
	margins := map[claim][]float32{}
	for _, candidates := range p {
		best := map[claim]float32{}
		for i := range candidates {
			c := &candidates[i]
			best[c.claim()] = max(best[c.claim()], c.Odds())
		}
		ranked := slices.SortedFunc(maps.Keys(best), func(a, b claim) int { return cmp.Compare(best[b], best[a]) })
		for i := 0; i < wrongRank && wrongRank < len(ranked); i++ {
			margins[ranked[i]] = append(margins[ranked[i]], best[ranked[i]]-best[ranked[wrongRank]])
		}
	}
	support := map[claim]float32{}
	for c, each := range margins {
		slices.Sort(each)
		for k := 1; k < len(each); k++ {
			support[c] += each[len(each)-1-k] / float32(k+1)
		}
	}
	return support
}

// rank takes the seconds of a passage.
func (p pool) rank(c *catalog.Catalog, seconds float64, options search.Options) []search.Match {
	// A score of a half goes to the odds that the best wrong piece usually reaches, which a longer sound raises little.
	half, spread := 21+3*math.Log(max(seconds, 2)/12), 4.0
	const longestFitted = 12 // seconds, of the recordings from which the chances come
	support := p.support()
	var hits []search.Scored
	for _, found := range slices.Concat(p...) {
		odds := found.Odds() + support[found.claim()]
		above := math.Log1p(math.Exp((float64(odds)-half)/spread)) / math.Ln2
		score := float32(search.MostOtherwise * above / (above + 1))
		hits = append(hits, search.Scored{Slot: found.slot, Notes: found.notes, Score: score, Odds: odds, Alignment: &found.fit})
	}
	return search.RankFiles(c, hits, options, search.DropOverlaps, search.Judge{Kind: search.Mixed, Telling: min(seconds, longestFitted)})
}
