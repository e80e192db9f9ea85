package corpus

import (
	"cmp"
	"context"
	"errors"

	"melodyfind/index"
	"melodyfind/internal/motif"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// DefaultMotifNotes is the length of the shortest motif, unless MotifOptions says otherwise.
const DefaultMotifNotes = 4

// MotifOptions limits a list of motifs or squares.
type MotifOptions struct {
	MinNotes int // in one occurrence, or one half of a square; 0 is DefaultMotifNotes
	Top      int // the most to return; 0 is all
}

func (o MotifOptions) minNotes() int { return cmp.Or(o.MinNotes, DefaultMotifNotes) }

func (s *Score) motifFinder(o MotifOptions) (*motif.Finder, error) {
	if o.MinNotes < 0 || o.Top < 0 {
		return nil, errors.New("motif options cannot be negative")
	}
	return motif.NewFinder(s.Lines, s.Bars)
}

// Motif is a stretch of melody, from a short figure to a whole section, that is heard more than once.
type Motif struct {
	Notes       int               `json:"notes"` // how many
	Names       []string          `json:"names"` // of the notes of the first occurrence, such as "F#4"
	Kind        MotifKind         `json:"kind"`
	Occurrences []MotifOccurrence `json:"occurrences"` // by time; at least two
}

// MotifKind sets plain passagework apart from melody.
type MotifKind string

// Every kind but MelodicMotif is ranked last.
const (
	MelodicMotif      = MotifKind(motif.Melodic)      // "melodic"
	RepeatedNoteMotif = MotifKind(motif.RepeatedNote) // "repeated note"
	TrillMotif        = MotifKind(motif.Trill)        // "trill": two notes in turn
	ScaleMotif        = MotifKind(motif.Scale)        // "scale": steps one way, in even notes
	LoopMotif         = MotifKind(motif.Loop)         // "loop": a figure of accompaniment, played over and over
)

// MotifRelation says how the pitches of an occurrence compare with those of the first.
type MotifRelation string

// The relations, from the closest.
const (
	MotifExact      MotifRelation = "exact"
	MotifTransposed MotifRelation = "transposed"
	MotifSameShape  MotifRelation = "same shape" // order-isomorphic, with other intervals
)

// MotifOccurrence is one place where a motif is heard.
type MotifOccurrence struct {
	Passage
	Relation  MotifRelation `json:"relation"`
	Semitones int           `json:"semitones"`     // from the first note of the first occurrence to its own
	Square    bool          `json:"square"`        // it is one half of an op-square
	Run       *MotifRun     `json:"run,omitempty"` // on the first of several occurrences that follow without a break
}

// MotifRun is a figure played several times running: an echo, a sequence or an ostinato.
type MotifRun struct {
	Times       int     `json:"times"`
	End         float64 `json:"end"`         // of the last time, in seconds
	Description string  `json:"description"` // such as "5 times running, each a step lower"
}

// Motifs returns what repeats in the score, best first. Motifs that only overlap or contain one another are
// folded into one. Unless Top is 0, those that are far weaker than the best are left out.
func (s *Score) Motifs(ctx context.Context, options MotifOptions) ([]Motif, error) {
	finder, err := s.motifFinder(options)
	if err != nil {
		return nil, err
	}
	found, err := finder.Motifs(ctx, options.minNotes(), options.Top)
	if err != nil {
		return nil, err
	}
	motifs := make([]Motif, len(found))
	for i, m := range found {
		motifs[i] = s.describeMotif(m, finder.InSquare)
	}
	return motifs, nil
}

func (s *Score) describeMotif(m motif.Motif, inSquare func(at index.Place, notes int) bool) Motif {
	first := s.NotesOf(s.passage(m.Places[0].Sequence, m.Places[0].Offset, m.Notes))
	occurrences := make([]MotifOccurrence, len(m.Places))
	for i, place := range m.Places {
		o := MotifOccurrence{Passage: s.passage(place.Sequence, place.Offset, m.Notes), Square: inSquare(place, m.Notes)}
		o.Relation, o.Semitones = motifRelation(first, s.NotesOf(o.Passage))
		occurrences[i] = o
	}
	for i := 0; i < len(occurrences); {
		times := 1
		for i+times < len(occurrences) && motifFollows(occurrences[i+times-1].Passage, occurrences[i+times].Passage) {
			times++
		}
		if times > 1 {
			occurrences[i].Run = s.motifRun(occurrences[i].Passage, times)
		}
		i += times
	}
	return Motif{Notes: m.Notes, Names: motifNoteNames(first), Kind: MotifKind(m.Kind), Occurrences: occurrences}
}

func motifRelation(first, other []midi.Note) (MotifRelation, int) {
	switch semitones, throughout := motif.Shift(first, other); {
	case !throughout:
		return MotifSameShape, semitones
	case semitones != 0:
		return MotifTransposed, semitones
	}
	return MotifExact, 0
}

// motifFollows reports whether b is next in a's line, and not after a silence longer than a itself.
func motifFollows(a, b Passage) bool {
	return b.Line == a.Line && b.Note == a.Note+a.Notes && b.Start-a.End <= a.End-a.Start
}

func (s *Score) motifRun(figure Passage, times int) *MotifRun {
	whole := s.passage(figure.Line, figure.Note, times*figure.Notes)
	return &MotifRun{Times: times, End: whole.End, Description: motif.DescribeRun(s.NotesOf(whole), figure.Notes)}
}

func motifNoteNames(notes []midi.Note) []string {
	names := make([]string, len(notes))
	for i, note := range notes {
		names[i] = pitch.Name(note.Pitch)
	}
	return names
}
