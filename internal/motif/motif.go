// Package motif marks a score as an analyst would: its form, and the short figures and themes that it is made of.
//
//  1. The lines of the score and the voices within its chords (voices.go) go into one suffix tree (surface.go).
//  2. The subject of a fugue is known by its answer (subject.go).
//  3. Long repeats of the melody (repeats.go) are fitted together as sections and lettered (form.go).
//  4. A walk down the tree proposes each figure that returns in one shape and rhythm (propose.go), and it is rated by its
//     traits (traits.go), which heed its phrasing and its words (phrasing.go). The opening is proposed too.
//  5. The tree finds the fragments of the best, and each one's family of variants is followed from those (family.go, follow.go).
//  6. Families are rated whole and taken one by one, each for what it adds to those before (choose.go).
//     Their variants are placed and named (occurrence.go).
//
// Op-squares are those of the lines alone (runs.go).
package motif

import (
	"cmp"
	"context"
	"strings"

	"melodyfind/midi"
	"melodyfind/pitch"
)

type Score struct {
	Lines  []pitch.Line
	Parts  []midi.Part // without them, only the lines are heard
	Bars   midi.Bars
	Title  string
	Lyrics []midi.Syllable
}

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

func Analyse(ctx context.Context, score Score, options Options) (Analysis, error) {
	surface, err := newSurface(score)
	if err != nil || len(score.Lines) == 0 || len(surface.voice(surface.melody())) == 0 {
		return Analysis{}, err
	}
	s := &search{surface: surface, Options: options}
	s.Weights, s.MinNotes = cmp.Or(s.Weights, &fitted), max(s.MinNotes, 2)
	s.placeLyrics()
	s.entrances = s.findEntrances()
	s.markLoops()
	s.entries = s.subject()
	s.Sections, s.Form = s.findForm()
	s.placeForm()
	s.sums = s.tallyNotes()
	s.Motifs, err = s.choose(ctx, append(s.openingProposals(), s.bestProposals(ctx)...))
	return s.Analysis, err
}

type search struct {
	*surface
	Options
	Analysis
	titles    []titleLine
	entrances []int32
	passages  []stretch // room for those of one figure
	sums      []tally
	entries   []variant // of the subject, if the score is a fugue
	work      int       // notes compared so far in gathering families
}

// placeForm tells the sounds where they lie in the form.
func (s *search) placeForm() {
	known := map[string]bool{}
	for i, span := range s.Form {
		for id := s.firstSoundFrom(span.Start - together); id < len(s.sounds) && s.sounds[id].start < span.End-together; id++ {
			n := &s.sounds[id]
			if n.returned, n.opensSpan = known[span.Label], n.start < span.Start+together; span.Repeated {
				n.section = &s.Form[i]
			}
		}
		known[span.Label] = !strings.HasSuffix(span.Label, prime)
	}
}
