// Package similar finds the scores that share a whole score's music.
//
// The tree proposes files. The windows of eight changes of pitch that are worth most are chosen from all lines,
// and each votes for the files that come nearest, the more the fewer do (votes.go).
//
// Two scores are then compared (compare.go) in three ways:
//
//  1. runs: the intervals that any of their lines share, and how few other files the tree has with them (runs.go).
//  2. chords: the longest progression that both go through (harmony.go).
//  3. lines: each is cut down to an outline without repeats (score.go), shared intervals suggest how the keys and
//     tempos differ (likeness.go), and passages are matched in any order (alignment.go).
//
// Fitted weights turn these into a chance, and the shares of both scores name the relation.
// That one verdict serves Search, Groups and Pieces. internal/tools/fitsimilar fits the weights.
package similar

import (
	"cmp"
	"context"
	"math"
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree"
)

// NoFile stands for a score that is not in the catalog.
const NoFile = -1

type Options struct {
	Top    int                 // the most files to return; 0 for all that are related, and the nearest of the others
	Self   int                 // the searched file that has the score's notes, or NoFile. It is a match if it is accepted
	Accept func(file int) bool // of searched files
}

// Match is a file that was compared with the query.
type Match struct {
	File int
	// Score orders the matches, from 0 to 1. It is a half at even odds, except that a strophe counts with its kin.
	Score float64
	Verdict
}

// effort is what one search may spend.
type effort struct {
	windows  int   // to look up
	compared int   // seeds to compare by sketch, over all windows
	traced   int   // seeds to trace to their files, over all windows
	farthest uint8 // distance of a seed
	misses   int   // notes to read in files that turn out to be no version
	narrow   bool  // files that are not accepted take no seeds, which costs a look at each
	versions int   // after which to stop
}

var thorough = effort{windows: 320, compared: 6_000_000, traced: 12_000, farthest: 72, misses: 2_000_000, narrow: true, versions: 10_000}

// searcher is the working memory of one goroutine.
type searcher struct {
	catalog *catalog.Catalog
	reader  *catalog.Reader
	seeder  *tree.Seeder
	aligner
}

func newSearcher(c *catalog.Catalog) *searcher {
	return &searcher{catalog: c, reader: c.NewReader(), seeder: c.Tree().NewSeeder()}
}

// Search returns the files that share music with a score, best first. Of its entry it needs the lines, all the notes and the bars.
func Search(ctx context.Context, c *catalog.Catalog, entry catalog.Entry, options Options) (matches []Match, err error) {
	const mostFaint = 100
	s, query := newSearcher(c), newScore(options.Self, entry)
	budget := thorough
	if len(query.changes) > 0 && query.isStrophe() {
		budget.misses /= 2 // its kin propose more
	}
	rivals, err := s.findRivals(ctx, query, options.Accept, budget)
	if err == nil && query.isStrophe() {
		rivals, err = s.askKin(ctx, query, rivals, options.Accept)
	}
	if err != nil {
		return nil, err
	}
	if options.Self != NoFile && options.Accept(options.Self) {
		rivals = append(rivals, s.rivalOf(query, options.Self))
	}
	slices.SortStableFunc(rivals, func(a, b *rival) int { return cmp.Compare(b.Score, a.Score) })
	for _, r := range rivals {
		if len(r.Passages) > 0 && (r.Relation != Faint || len(matches) < mostFaint) && (options.Top == 0 || len(matches) < options.Top) {
			matches = append(matches, r.Match)
		}
	}
	return matches, nil
}

// rival is a file that has been compared with the query.
type rival struct {
	Match
	odds   float64
	within span // of the query's outline, if most of the file lies there
	kin
}

func (s *searcher) rivalOf(query *score, file int) *rival {
	other := s.readScore(file)
	c := s.compare(query, other)
	r := &rival{Match: Match{File: file}, within: c.extent()}
	r.Verdict, r.odds = c.verdict()
	if r.Score = scoreOf(r.odds); c.clues[Strophes] == 1 {
		r.kin = kin{strophe: other, direct: c.clues[Strength], withKin: c.clues[Strength]}
	}
	return r
}

// findRivals compares the files with most votes. Only those that are no version count against the budget, and for more
// once one is found. It asks again among the files that are left while there is budget, or many were versions: a
// popular song has more than its windows have votes.
func (s *searcher) findRivals(ctx context.Context, query *score, accept func(file int) bool, budget effort) (rivals []*rival, err error) {
	const crowded, leastNotes, lastTries, onceFound = 12, 3_000, 2, 4
	compared, spent, versions := map[int]bool{}, 0, 0
	for again := true; again; budget.narrow = true {
		candidates, err := s.vote(ctx, query, budget, func(file int) bool { return !compared[file] && accept(file) })
		found := 0
		for i, missed := 0, 0; i < len(candidates) && err == nil && versions < budget.versions && (spent < budget.misses || missed < lastTries); i++ {
			r := s.rivalOf(query, candidates[i].file)
			if missed++; r.Relation == Faint {
				spent += max(s.catalog.NotesIn(r.File), leastNotes) * (1 + (onceFound-1)*min(versions, 1))
			} else {
				found, versions, missed = found+1, versions+1, 0
			}
			compared[r.File], rivals, err = true, append(rivals, r), ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		again = versions < budget.versions && (found >= crowded || len(candidates) > 0 && spent < budget.misses)
	}
	if isMedley(rivals) {
		for _, r := range rivals {
			if r.Relation == Version && !r.isWhole() {
				r.Relation = SharedPassage
			}
		}
	}
	return rivals, nil
}

// A melody that is passed on by ear drifts, until two variants have little in common but the ones between them. So for a
// strophe the search asks again with its surest matches, and orders the files by their likeness to them all.

const leastTrusted, fullyTrusted = 0.3, 0.5 // strengths of an exemplar

// kin is what is known of a rival that is a strophe, as the query is.
type kin struct {
	strophe         *score
	direct, withKin float32   // its strength with the query, and with that and the exemplars together
	strengths       []float32 // with each of the first few exemplars
	trust           float32   // if it is an exemplar
}

func (s *searcher) askKin(ctx context.Context, query *score, rivals []*rival, accept func(file int) bool) ([]*rival, error) {
	const mostExemplars = 12
	const kinCandidates = 70 // of each exemplar, that are compared with the query
	const kinRivals = 200    // that are compared with each exemplar
	known := map[int]bool{query.file: true}
	for _, r := range rivals {
		known[r.File] = true
	}
	var exemplars []*rival
	for sortByKin(rivals); len(exemplars) < mostExemplars; sortByKin(rivals) {
		at := slices.IndexFunc(rivals, (*rival).isNewExemplar)
		if at < 0 {
			break
		}
		next := rivals[at]
		next.trust, exemplars = num.Ramp(next.withKin, leastTrusted, fullyTrusted), append(exemplars, next)
		candidates, err := s.vote(ctx, next.strophe, thorough, accept)
		if err != nil {
			return nil, err
		}
		for _, c := range candidates[:min(len(candidates), kinCandidates)] {
			if !known[c.file] {
				known[c.file], rivals = true, append(rivals, s.rivalOf(query, c.file))
			}
		}
		sortByKin(rivals)
		for i, r := range rivals {
			for r.strophe != nil && i < kinRivals && len(r.strengths) < len(exemplars) {
				r.strengths = append(r.strengths, s.strengthBetween(exemplars[len(r.strengths)], r))
			}
			r.weighKin(exemplars)
		}
	}
	return rivals, nil
}

func (s *searcher) strengthBetween(a, b *rival) float32 {
	if a == b {
		return a.direct
	}
	l := s.liken(a.strophe.outline(a.strophe.melody), b.strophe.outline(b.strophe.melody))
	return l.strength()
}

// isNewExemplar passes over a match that is so like the query, or an earlier exemplar, that it would find nothing new.
func (r *rival) isNewExemplar() bool {
	const nothingNew = 0.85
	return r.withKin > leastTrusted && r.trust == 0 && slices.Max(append([]float32{r.direct}, r.strengths...)) < nothingNew
}

// weighKin takes a mean that leans to the strongest. An exemplar that was not compared counts as the query does.
func (r *rival) weighKin(exemplars []*rival) {
	const oddsForStrength = 30 // what a whole strength adds to the log odds of two strophes
	var cubes num.Moments
	cubes.Add(1, r.direct*num.Square(r.direct))
	for i, e := range exemplars {
		strength := r.direct
		if i < len(r.strengths) {
			strength = r.strengths[i]
		}
		cubes.Add(e.trust, strength*num.Square(strength))
	}
	r.withKin = float32(math.Cbrt(float64(cubes.Mean())))
	// A sure version keeps its place, however unlike the others it is.
	if r.Score = scoreOf(r.odds + oddsForStrength*float64(r.withKin-r.direct)); r.Relation >= Arrangement {
		r.Score = scoreOf(r.odds)
	}
}

func sortByKin(rivals []*rival) {
	slices.SortStableFunc(rivals, func(a, b *rival) int { return cmp.Compare(b.withKin, a.withKin) })
}
