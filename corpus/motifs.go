package corpus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sort"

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

func (o MotifOptions) minNotes() int {
	return min(cmp.Or(o.MinNotes, DefaultMotifNotes), midi.MaxNotes)
}

// Motif is a figure or a theme that is heard more than once, with all its variants.
type Motif struct {
	Notes       int               `json:"notes"` // how many, in the first occurrence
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

// MotifRelation says how an occurrence compares with the first.
type MotifRelation string

// The first three compare the pitches of two passages of lines.
const (
	MotifExact        MotifRelation = "exact"
	MotifTransposed   MotifRelation = "transposed"
	MotifSameShape    MotifRelation = "same shape"   // order-isomorphic, with other intervals
	MotifRestated     MotifRelation = "restated"     // one of those three, where it or the first has a Voice
	MotifTonalAnswer  MotifRelation = "tonal answer" // partly a fifth higher and partly a fourth, to stay in the key
	MotifVaried       MotifRelation = "varied"       // some notes are altered or left out
	MotifOrnamented   MotifRelation = "ornamented"   // with more notes between those of the motif
	MotifInversion    MotifRelation = "inversion"    // upside down
	MotifAugmentation MotifRelation = "augmentation" // in longer notes
	MotifDiminution   MotifRelation = "diminution"   // in shorter notes
)

// MotifOccurrence is one place where a motif is heard.
type MotifOccurrence struct {
	Passage
	Relation  MotifRelation `json:"relation"`
	Semitones int           `json:"semitones"`     // from the first note of the first occurrence to its own
	Square    bool          `json:"square"`        // it is one half of an op-square
	Run       *MotifRun     `json:"run,omitempty"` // on the first of several occurrences that follow without a break
	// Voice is set if no line has just the notes of the occurrence. The Passage is then what the nearest line plays
	// meanwhile, with the Start, End and Bar of the occurrence itself.
	Voice *MotifVoice `json:"voice,omitempty"`
}

// MotifVoice is an occurrence that lies outside the lines of its score.
type MotifVoice struct {
	Name  string      `json:"name"` // "upper voice", "inner voice", "bass" or "between parts"
	Notes []MotifNote `json:"notes"`
}

// MotifNote is a note of a MotifVoice.
type MotifNote struct {
	Start float64 `json:"start"` // seconds
	End   float64 `json:"end"`
	Pitch uint8   `json:"pitch"`
}

// MotifRun is a figure played several times running: an echo, a sequence or an ostinato.
type MotifRun struct {
	Times       int     `json:"times"`
	End         float64 `json:"end"`         // of the last time, in seconds
	Description string  `json:"description"` // such as "5 times running, each a step lower"
}

// Motifs returns the motifs of Analyse, best first. Those that mostly lie within better ones are left out,
// and so, unless Top is 0, are those that are far weaker than the best.
func (s *Score) Motifs(ctx context.Context, options MotifOptions) ([]Motif, error) {
	analysis, err := s.Analyse(ctx, options)
	return analysis.Motifs, err
}

// OccurrenceNotes returns the notes of an occurrence: those of its Voice, or else of its Passage.
// It returns nil if the score has no such passage.
func (s *Score) OccurrenceNotes(o MotifOccurrence) (notes []midi.Note) {
	if _, err := s.Passage(o.Line, o.Note, o.Notes); err != nil {
		return nil
	}
	if o.Voice == nil {
		return s.NotesOf(o.Passage)
	}
	for _, n := range o.Voice.Notes {
		notes = append(notes, midi.Note{Start: n.Start, End: n.End, Pitch: n.Pitch})
	}
	if !soundNotes(notes) {
		return nil
	}
	return notes
}

var errForeignMotif = errors.New("the motif is not one of this score")

// WriteMotifMIDI saves the first occurrence of a motif as a MIDI file of its own, to hear it or to use it as a query.
func (s *Score) WriteMotifMIDI(w io.Writer, m Motif) error {
	if len(m.Occurrences) == 0 || s.OccurrenceNotes(m.Occurrences[0]) == nil {
		return errForeignMotif
	}
	first := m.Occurrences[0]
	return writeMelody(w, fmt.Sprintf("%s, bar %d", s.Title, first.Bar), first.Part, s.OccurrenceNotes(first))
}

func (s *Score) describeMotif(m motif.Motif) Motif {
	first := m.Occurrences[0].Notes
	occurrences := make([]MotifOccurrence, len(m.Occurrences))
	for i, o := range m.Occurrences {
		occurrences[i] = MotifOccurrence{
			Passage:  s.passage(o.Sequence, o.Offset, o.Length).timed(o.Notes[0], o.Notes[len(o.Notes)-1], s.Bars, s.Numbering),
			Relation: MotifRelation(o.Relation), Semitones: int(o.Notes[0].Pitch) - int(first[0].Pitch),
			Square: o.Square, Voice: motifVoice(o),
		}
	}
	for i := 0; i < len(occurrences); {
		times := 1
		for i+times < len(occurrences) && m.Occurrences[i+times].Follows(m.Occurrences[i+times-1]) {
			times++
		}
		if times > 1 {
			occurrences[i].Run = s.motifRun(occurrences[i].Passage, times)
		}
		i += times
	}
	return Motif{Notes: len(first), Names: s.spell(first), Kind: MotifKind(m.Kind), Occurrences: occurrences}
}

func motifVoice(o motif.Occurrence) *MotifVoice {
	if o.Voice == motif.InLine {
		return nil
	}
	voice := &MotifVoice{Name: string(o.Voice)}
	for _, n := range o.Notes {
		voice.Notes = append(voice.Notes, MotifNote{n.Start, n.End, n.Pitch})
	}
	return voice
}

func (s *Score) motifRun(figure Passage, times int) *MotifRun {
	whole := s.passage(figure.Line, figure.Note, times*figure.Notes)
	return &MotifRun{Times: times, End: whole.End, Description: motif.DescribeRun(s.NotesOf(whole), figure.Notes)}
}

// spell names notes for the key of the music around them.
func (s *Score) spell(notes []midi.Note) []string {
	const reach = 200 // notes
	firstFrom := func(note midi.Note) int {
		return sort.Search(len(s.Notes), func(i int) bool { return s.Notes[i].Start >= note.Start })
	}
	from := firstFrom(notes[0])
	around := s.Notes[max(from-reach, 0):min(max(from, firstFrom(notes[len(notes)-1]))+reach, len(s.Notes))]
	names := make([]string, len(notes))
	for i, spelling := range pitch.Spell(notes, around) {
		names[i] = spelling.String()
	}
	return names
}
