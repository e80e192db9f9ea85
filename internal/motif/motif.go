// Package motif marks a score as an analyst would: its form, and the short figures and themes that it is made of.
//
//  1. The lines of the score and the voices within its chords (voices.go) go into one suffix tree (surface.go).
//  2. The subject of a fugue is known by its answer (subject.go).
//  3. Long repeats of the melody (repeats.go) are fitted together as sections (form.go) and lettered (letters.go).
//  4. A walk down the tree proposes each figure that returns in one shape and rhythm (propose.go), and it is rated by its
//     traits (traits.go) and its words (lyrics.go). The opening is proposed too.
//  5. The tree finds the fragments of the best, and each one's family of variants is followed from those (family.go, follow.go).
//  6. Families are rated whole (fame.go) and taken one by one, each for what it adds to those before (choose.go).
//     Their variants are placed (occurrence.go) and named (relation.go).
//
// Op-squares are those of the lines alone (runs.go).
package motif

import (
	"cmp"
	"context"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// Score is what there is to analyse.
type Score struct {
	Lines  []pitch.Line
	Parts  []midi.Part // without them, only the lines are heard
	Bars   midi.Bars
	Title  string
	Lyrics []midi.Syllable
}

// Options limits the list of motifs.
type Options struct {
	MinNotes int
	Top      int // 0 is all; otherwise those that are far weaker than the best are left out
	// These are nil but while the weights are being fitted.
	Weights                  *Weights
	WatchFigure, WatchFamily func(Rated)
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
	s, err := newSearch(score, options)
	if s == nil {
		return Analysis{}, err
	}
	motifs, err := s.choose(ctx, append(s.openingProposals(), s.bestProposals(ctx)...))
	if err != nil {
		return Analysis{}, err
	}
	return Analysis{Motifs: motifs, Sections: s.sections, Form: s.form}, nil
}

// search is the state of one analysis.
type search struct {
	*surface
	Options
	titles    []titleLine
	entrances []int32
	passages  []stretch // room for those of one figure
	sums      []tally
	sections  []Section
	form      []Span
	entries   []variant // of the subject, if the score is a fugue
	work      int       // notes compared so far in gathering families
}

// newSearch returns nil if there is an error, or no melody.
func newSearch(score Score, options Options) (*search, error) {
	surface, err := newSurface(score)
	if err != nil || len(score.Lines) == 0 || len(surface.voice(surface.melody())) == 0 {
		return nil, err
	}
	s := &search{surface: surface, Options: options}
	s.Weights, s.MinNotes = cmp.Or(s.Weights, &fitted), max(s.MinNotes, 2)
	s.placeLyrics()
	s.entrances = s.findEntrances()
	s.markLoops()
	s.entries = s.subject()
	s.sections, s.form = s.findForm()
	s.placeForm()
	s.sums = s.tallyNotes()
	return s, nil
}
