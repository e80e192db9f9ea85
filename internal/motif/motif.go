// Package motif picks, from the many repeats in a score, the few that a musician would name.
//
// The suffix tree proposes: its maximal repeats and its runs of op-squares (propose.go, runs.go). Each proposal is
// cut to phrase boundaries and looked up in the tree again, and the places that also agree in rhythm or intervals are
// its occurrences (gather.go). It is rated on its own (salience.go), and motifs are then taken one by one
// (choose.go), each for what it adds to those before (echoes.go).
package motif

import (
	"context"

	"melodyfind/index"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Kind sets plain passagework apart from melody.
type Kind string

// All kinds but Melodic are ranked last.
const (
	Melodic      Kind = "melodic"
	RepeatedNote Kind = "repeated note"
	Trill        Kind = "trill"
	Scale        Kind = "scale"
	Loop         Kind = "loop"
)

// Motif is a shape and the places where it is heard.
type Motif struct {
	Notes  int
	Kind   Kind
	Places []index.Place // by time; none overlaps or doubles another
}

// Finder holds the tree over the lines of one score.
type Finder struct {
	lines   []pitch.Line
	bars    midi.Bars
	tree    *index.Tree[uint8]
	lca     *index.LCA[uint8]
	squares *index.Squares[uint8]
}

// NewFinder indexes the lines of a score.
func NewFinder(lines []pitch.Line, bars midi.Bars) (*Finder, error) {
	pitches := make([][]uint8, len(lines))
	for i, line := range lines {
		pitches[i] = make([]uint8, len(line.Notes))
		for j, note := range line.Notes {
			pitches[i][j] = note.Pitch
		}
	}
	tree, err := index.Build(pitches)
	if err != nil {
		return nil, err
	}
	lca := index.NewLCA(tree)
	return &Finder{lines: lines, bars: bars, tree: tree, lca: lca, squares: index.NewSquares(lca)}, nil
}

// Squares returns the op-squares of all lines.
func (f *Finder) Squares() *index.Squares[uint8] { return f.squares }

// InSquare reports whether the notes just before or just after a passage have its shape.
func (f *Finder) InSquare(at index.Place, notes int) bool {
	for _, offset := range []int{at.Offset - notes, at.Offset + notes} {
		beside := index.Place{Sequence: at.Sequence, Offset: offset}
		if offset >= 0 && offset < len(f.lines[at.Sequence].Notes) && f.lca.Of(at, beside).Length() >= notes {
			return true
		}
	}
	return false
}

// Motifs returns the best motifs of at least minNotes notes, best first. It returns fewer than top if the rest
// are far weaker than the best. A top of 0 returns all, the weak ones too.
func (f *Finder) Motifs(ctx context.Context, minNotes, top int) ([]Motif, error) {
	s := newSearch(f, max(minNotes, 2))
	if err := s.propose(ctx); err != nil {
		return nil, err
	}
	chosen, err := s.choose(ctx, top)
	if err != nil {
		return nil, err
	}
	motifs := make([]Motif, len(chosen))
	for i, c := range chosen {
		motifs[i] = Motif{Notes: c.length, Kind: c.kind}
		for _, start := range c.starts {
			motifs[i].Places = append(motifs[i].Places, s.place(start))
		}
	}
	return motifs, nil
}
