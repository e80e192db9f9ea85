package search

import (
	"context"
	"math"
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

// One model gives every search its chances. It draws one of the pieces that were found, or none of them, each in
// proportion to the exponential of its weighted clues. Each kind of query has its own weights, which
// internal/tools/fitchance fits so that nine queries in ten have their piece in the collection.

// Kind is a kind of query, as far as that decides what a score is worth.
type Kind uint8

const (
	Sung   Kind = iota
	Played      // notes with a rhythm
	Typed       // notes without
	Mixed
	Steps // a contour
	Kinds
)

// Judge is what the chances of a ranking depend on, besides its matches.
type Judge struct {
	Kind    Kind
	Telling float64 // how much the query says: changes of pitch, or seconds
}

// Confidence is a chance in a word.
type Confidence uint8

const (
	Weak Confidence = iota
	Possible
	Strong
)

func ConfidenceOf(chance float64) Confidence {
	// Most strong matches lie well above their least chance, and most weak ones well below theirs.
	const leastPossible, leastStrong = 0.1, 0.93
	switch {
	case chance >= leastStrong:
		return Strong
	case chance >= leastPossible:
		return Possible
	}
	return Weak
}

func IsSure(matches []Match) bool { return len(matches) > 0 && matches[0].Confidence == Strong }

// Fit is how well a piece fits a query.
type Fit struct {
	Odds, Score float32
	Told        float32 // the score times what the query tells
	Prominence  float32 // of a true transposition, whose score says little else
}

// Setting is what makes a wrong piece fit well.
type Setting struct {
	One, Telling, LogTelling, LogNotes float32
}

// ChanceClues describes a piece or the lack of one, or holds the weights.
type ChanceClues struct {
	Piece    Fit
	Versions float32 // the logarithm of how many were found
	// That none is right goes by the setting, and by the fit of a piece that is surely wrong.
	None  Setting
	Wrong Fit
	// A filter hides the wrong pieces, and a tiny collection has too few. Then the setting has to speak alone.
	Blind Setting
}

// Each returns a pointer to every clue, in one order.
func (c *ChanceClues) Each() []*float32 {
	clues := []*float32{&c.Versions}
	for _, f := range []*Fit{&c.Piece, &c.Wrong} {
		clues = append(clues, &f.Odds, &f.Score, &f.Told, &f.Prominence)
	}
	for _, s := range []*Setting{&c.None, &c.Blind} {
		clues = append(clues, &s.One, &s.Telling, &s.LogTelling, &s.LogNotes)
	}
	return clues
}

func (f Fit) times(w Fit) float32 {
	return f.Odds*w.Odds + f.Score*w.Score + f.Told*w.Told + f.Prominence*w.Prominence
}

func (s Setting) times(w Setting) float32 {
	return s.One*w.One + s.Telling*w.Telling + s.LogTelling*w.LogTelling + s.LogNotes*w.LogNotes
}

func (c *ChanceClues) odds(w *ChanceClues) float64 {
	return float64(c.Piece.times(w.Piece) + c.Versions*w.Versions + c.None.times(w.None) + c.Wrong.times(w.Wrong) + c.Blind.times(w.Blind))
}

const (
	// wrongPiece is the place of the piece that shows what a wrong one reaches. One above it may quote the right one.
	wrongPiece = 6
	// WeighedMatches is how many have a say in the chances, however many are wanted.
	WeighedMatches = 100
)

// Choices returns the clues of each piece of a numbered ranking, and last those of none. The collection has so many notes.
// Pieces that fit beyond coincidence, and nearly as well as the first, hold the same melody, though they may
// share little else, so they make one choice: the first stands for so many more.
func (j Judge) Choices(matches []Match, notes int, filtered bool) (choices []ChanceClues, more int) {
	const leastNotes = 1000                        // a smaller collection is made no surer by that
	const beyondCoincidence, nearlyFirst = 4, 0.93 // log odds; a share of the score
	const leastMelody = 6                          // told; pieces that share less are not one melody, however few there are
	for _, m := range matches {
		if m.Piece == len(choices) {
			score := float32(m.Score)
			choices = append(choices, ChanceClues{Piece: Fit{float32(m.Odds), score, score * float32(j.Telling), num.Ramp(score, leastTransposed, 1)}})
		}
		choices[m.Piece].Versions++
	}
	setting, w := Setting{1, float32(j.Telling), num.Log(float32(max(j.Telling, 1))), num.Log(float32(max(notes, leastNotes)))}, &ChanceWeights[j.Kind]
	for j.Telling >= leastMelody && len(choices) > 1 && choices[1].Piece.times(w.Piece)-setting.times(w.Blind) > beyondCoincidence &&
		choices[1].Piece.Score >= nearlyFirst*choices[0].Piece.Score {
		choices, more = slices.Delete(choices, 1, 2), more+1
	}
	for i := range choices {
		choices[i].Versions = num.Log(choices[i].Versions)
	}
	if filtered || len(choices) < wrongPiece {
		return append(choices, ChanceClues{Blind: setting}), more
	}
	return append(choices, ChanceClues{None: setting, Wrong: choices[wrongPiece-1].Piece}), more
}

// Weigh gives a ranking its chances. It looks for versions only among the first few pieces: see Options.Cut.
func (j Judge) Weigh(c *catalog.Catalog, matches []Match, options Options) {
	weighed := matches[:min(len(matches), WeighedMatches)]
	pieces := pieceFolder{same: options.Same, most: wrongPiece}
	for i := range matches {
		matches[i].Piece, matches[i].Judge = pieces.number(&matches[i]), j
	}
	notes, filtered := c.SearchedNotes(), options.Accept != nil
	if options.Pretended > 0 {
		notes, filtered = options.Pretended, false
	}
	choices, more := j.Choices(weighed, notes, filtered)
	chances := ChanceWeights[j.Kind].Chances(choices)
	// However well a few notes fit, a piece that is not in the collection may have them too.
	const eachTelling = 0.6
	most := 1 - math.Exp(-eachTelling*max(j.Telling, 1))
	for i := range matches {
		chance := min(chances[min(max(matches[i].Piece-more, 0), len(chances)-1)], most)
		matches[i].Chance, matches[i].Confidence = chance, ConfidenceOf(chance)
	}
}

// Chances returns the chance of each piece among some Choices, by these weights.
func (c *ChanceClues) Chances(choices []ChanceClues) []float64 {
	odds := make([]float64, len(choices))
	for i := range choices {
		odds[i] = choices[i].odds(c)
	}
	best, total := slices.Max(odds), 0.0
	for _, o := range odds {
		total += math.Exp(o - best)
	}
	chances, most := make([]float64, len(odds)-1), 1.0
	for i := range chances {
		most = min(most, math.Exp(odds[i]-best)/total) // many versions do not make a piece surer than one that fits better
		chances[i] = most
	}
	return chances
}

// Rehearsal lets the program that fits the chances search part of a collection as if it were a whole one, by the
// same way in as any query, and see the ranking before it is cut.
type Rehearsal struct {
	Accept  func(file int) bool // nil for all files
	Notes   int                 // in those
	Matches []Match
}

type rehearsalKey struct{}

// In returns a context whose searches are this rehearsal.
func (r *Rehearsal) In(ctx context.Context) context.Context {
	return context.WithValue(ctx, rehearsalKey{}, r)
}

// Find runs a search, and cuts its ranking to what was asked for.
func Find(ctx context.Context, options Options, rank func(Options) ([]Match, error)) ([]Match, error) {
	r, rehearsed := ctx.Value(rehearsalKey{}).(*Rehearsal)
	if !rehearsed {
		matches, err := rank(options)
		return options.Cut(matches), err
	}
	var err error
	options.Accept, options.Pretended = r.Accept, r.Notes
	r.Matches, err = rank(options)
	return nil, err
}
