// Package motif marks a score as an analyst would: its form, and the short figures and themes that it is made of.
//
//  1. The lines of the score and the voices within its chords (voices.go) go into one suffix tree (surface.go).
//  2. The subject of a fugue is known by its answer (subject.go).
//  3. Long repeats of the melody (repeats.go) are fitted together as sections (form.go) and lettered (letters.go).
//  4. A walk down the tree proposes each figure that returns in one shape and rhythm (propose.go). The phrases of
//     the melody are proposed too (phrases.go), and all are rated (salience.go).
//  5. Motifs are taken one by one, each for what it adds to those before (choose.go).
//  6. The tree finds the fragments of each, and its family of variants is followed from those (family.go, follow.go),
//     placed (occurrence.go) and named (relation.go).
//
// Op-squares are those of the lines alone (runs.go).
package motif

import (
	"context"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// Score is what there is to analyse.
type Score struct {
	Lines []pitch.Line
	Parts []midi.Part // without them, only the lines are heard
	Bars  midi.Bars
}

// Options limits the list of motifs.
type Options struct {
	MinNotes int
	Top      int     // 0 is all; otherwise those that are far weaker than the best are left out
	Weights  *Traits // nil but while they are being fitted
}

// Analysis is what repeats in a score.
type Analysis struct {
	Motifs   []Motif   // best first
	Sections []Section // weightiest first
	Form     []Span    // by time; empty if there are no sections
}

// Motif is a figure and the places where it is heard.
type Motif struct {
	Kind        Kind
	Occurrences []Occurrence // by time; at least two, and none doubles another
}

// Analyse finds the sections and the motifs of a score.
func Analyse(ctx context.Context, score Score, options Options) (Analysis, error) {
	s, err := newSearch(ctx, score, options)
	if err != nil {
		return Analysis{}, err
	}
	motifs, err := s.choose(ctx, append(s.bestProposals(ctx), s.phraseProposals()...), options.Top)
	if err != nil {
		return Analysis{}, err
	}
	return Analysis{Motifs: motifs, Sections: s.sections, Form: s.form}, nil
}

// search is the state of one analysis.
type search struct {
	*surface
	sums     []tally
	sections []Section
	form     []Span
	entries  []variant // of the subject, if the score is a fugue
	minNotes int
	weights  *Traits
	work     int // notes compared so far in gathering families
}

func newSearch(ctx context.Context, score Score, options Options) (*search, error) {
	surface, err := newSurface(score)
	if err != nil {
		return nil, err
	}
	s := &search{surface: surface, weights: options.Weights}
	if s.weights == nil {
		s.weights = &fitted
	}
	s.markLoops()
	s.entries = s.subject()
	s.sections, s.form = s.findForm(s.subjectBars())
	s.minNotes = max(options.MinNotes, 2)
	s.sums = s.tallyNotes()
	return s, ctx.Err()
}
