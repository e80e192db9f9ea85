package corpus

import (
	"iter"

	"melodyfind/index"
	"melodyfind/internal/motif"
)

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
