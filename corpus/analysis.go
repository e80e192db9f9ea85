package corpus

import (
	"context"
	"errors"
	"iter"
	"math"

	"melodyfind/index"
	"melodyfind/internal/motif"
	"melodyfind/midi"
)

// Analysis is what repeats in a score: the figures that it is made of, and its form. No list is nil.
type Analysis struct {
	Motifs   []Motif    `json:"motifs"`   // best first
	Sections []Section  `json:"sections"` // weightiest first
	Form     []FormSpan `json:"form"`     // by time; empty if there are no sections
}

// Section is a whole passage that is repeated, such as a verse or an exposition. No two overlap.
// Its occurrences are passages of the melody line.
type Section struct {
	Label string `json:"label"` // its letter in the form
	Motif
}

// FormSpan is one letter of a form such as A A B A'. It lasts until the next.
type FormSpan struct {
	Label    string  `json:"label"` // a prime marks a varied return
	Bar      int     `json:"bar"`   // the first; an upbeat does not count
	LastBar  int     `json:"last_bar"`
	Start    float64 `json:"start"` // seconds
	End      float64 `json:"end"`
	Repeated bool    `json:"repeated"` // it is a Section, and not a stretch that is heard once
}

// Analyse finds the motifs and the sections of the score. The options limit only the motifs.
func (s *Score) Analyse(ctx context.Context, options MotifOptions) (Analysis, error) {
	if err := s.checkRequest(options); err != nil {
		return Analysis{}, err
	}
	found, err := motif.Analyse(ctx, s.toAnalyse(), motif.Options{MinNotes: options.minNotes(), Top: options.Top})
	if err != nil {
		return Analysis{}, err
	}
	a := Analysis{[]Motif{}, []Section{}, []FormSpan{}}
	for _, m := range found.Motifs {
		a.Motifs = append(a.Motifs, s.describeMotif(m))
	}
	for _, section := range found.Sections {
		a.Sections = append(a.Sections, Section{section.Label, s.describeMotif(section.Motif)})
	}
	for _, span := range found.Form {
		span.Bar, span.LastBar = s.Numbering.Printed(span.Bar), s.Numbering.Printed(span.LastBar)
		a.Form = append(a.Form, FormSpan(span))
	}
	return a, nil
}

func (s *Score) toAnalyse() motif.Score {
	return motif.Score{Lines: s.Lines, Parts: s.Parts, Bars: s.Bars, Title: s.Title, Lyrics: s.Lyrics}
}

// checkRequest refuses bad options, and a score that no file could hold, as a program may have put it together.
func (s *Score) checkRequest(o MotifOptions) error {
	if o.MinNotes < 0 || o.Top < 0 {
		return errors.New("motif options cannot be negative")
	}
	sound := soundNotes(s.Notes)
	for _, line := range s.Lines {
		sound = sound && soundNotes(line.Notes)
	}
	for _, part := range s.Parts {
		sound = sound && soundNotes(part.Notes)
	}
	for i, run := range s.Bars {
		sound = sound && math.Abs(run.Start) <= midi.MaxDuration && run.Length >= 1e-9 && run.Length <= 1e9 &&
			math.Abs(float64(run.Number)) < 1e15 && (i == 0 || run.Start >= s.Bars[i-1].Start && run.Number >= s.Bars[i-1].Number)
	}
	if !sound {
		return errors.New("the score has notes or bars that are out of order or out of range")
	}
	return nil
}

func soundNotes(notes []midi.Note) bool {
	for i, n := range notes {
		if !(0 <= n.Start && n.Start <= n.End && n.End <= midi.MaxDuration+1) || n.Pitch > math.MaxInt8 ||
			i > 0 && n.Start < notes[i-1].Start {
			return false
		}
	}
	return true
}

// Square is an op-square: Period notes of a line, followed at once by as many with the same shape.
// Its Passage is both halves.
type Square struct {
	Passage
	Period int       `json:"period"`
	Run    *MotifRun `json:"run,omitempty"` // only from LongestSquares
}

// Squares returns every op-square of every line whose halves have at least minPeriod notes, by falling period,
// then by line and note. A line of n notes can have n²/4, so they are made as they are asked for.
func (s *Score) Squares(minPeriod int) (iter.Seq[Square], error) {
	squares, err := motif.Squares(s.Lines)
	if err != nil {
		return nil, err
	}
	return func(yield func(Square) bool) {
		for square := range squares.All() {
			if square.Period < minPeriod || !yield(s.square(square)) {
				return
			}
		}
	}, nil
}

// LongestSquares is Squares for reading. One square stands for all that are shifted from it, that take several
// of its figures for a half, or that sound with it in other lines. Its Run says how long the figure goes on.
func (s *Score) LongestSquares(options MotifOptions) ([]Square, error) {
	if err := s.checkRequest(options); err != nil {
		return nil, err
	}
	runs, err := motif.LongestRuns(s.toAnalyse(), options.minNotes(), options.Top)
	if err != nil {
		return nil, err
	}
	squares := make([]Square, len(runs))
	for i, run := range runs {
		squares[i] = s.square(run.Square)
		squares[i].Run = s.motifRun(s.passage(run.Sequence, run.Offset, run.Period), run.Times)
	}
	return squares, nil
}

// SquareMotif returns a square of this score as a motif, which WriteSVG can draw.
// Its occurrences are the two halves, or all the figures of the Run. It is the zero Motif if the score has no such square.
func (s *Score) SquareMotif(square Square) Motif {
	times := 2
	if square.Run != nil {
		times = square.Run.Times
	}
	if _, err := s.Passage(square.Line, square.Note, square.Period); err != nil ||
		times < 2 || times > (len(s.Lines[square.Line].Notes)-square.Note)/square.Period {
		return Motif{}
	}
	m := motif.Motif{Kind: motif.Melodic}
	first := s.NotesOf(s.passage(square.Line, square.Note, square.Period))
	for i := range times {
		at := index.Place{Sequence: square.Line, Offset: square.Note + i*square.Period}
		notes := s.NotesOf(s.passage(at.Sequence, at.Offset, square.Period))
		o := motif.Occurrence{Notes: notes, Place: at, Length: square.Period, Relation: motif.Compare(first, notes), Square: true}
		if o.Relation == motif.Varied {
			return Motif{}
		}
		m.Occurrences = append(m.Occurrences, o)
	}
	return s.describeMotif(m)
}

func (s *Score) square(at index.Square) Square {
	return Square{Passage: s.passage(at.Sequence, at.Offset, 2*at.Period), Period: at.Period}
}
