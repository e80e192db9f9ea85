package corpus

import (
	"fmt"
	"io"
	"slices"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// WriteMIDI saves a passage of this score as a MIDI file of its own, to hear it or to use it as a query.
// It keeps its tempo, metre and instrument.
func (s *Score) WriteMIDI(w io.Writer, p Passage) error {
	if _, err := s.Passage(p.Line, p.Note, p.Notes); err != nil {
		return err
	}
	return s.writePassage(w, p, s.NotesOf(p))
}

// WriteMatchMIDI is Score.WriteMIDI for the notes that the query Matched. It fails if the match is not one of the score.
func (q *Query) WriteMatchMIDI(w io.Writer, m Match, score *Score) error {
	if _, err := bestPassage(m, score); err != nil {
		return err
	}
	return score.writePassage(w, m.Occurrences[0], q.Matched(m, score))
}

func (s *Score) writePassage(w io.Writer, p Passage, notes []midi.Note) error {
	from, to := notes[0].Start, notes[len(notes)-1].End
	saved := &midi.Score{
		Title: fmt.Sprintf("%s, bar %d", s.Title, p.Bar),
		Parts: []midi.Part{{Name: p.Part, Program: s.programOf(p.Line), Notes: oneAtATime(notes, from)}},
	}
	for i, run := range s.Bars {
		if run.Start -= from; i == 0 || run.Start < to-from {
			saved.Bars = append(saved.Bars, run)
		}
	}
	for _, metre := range s.Metres {
		metre.Start -= from
		saved.Metres = append(saved.Metres, metre)
	}
	return midi.Write(w, saved)
}

// WriteMelody saves the line that is marked as the melody, at its own times, so that it plays along with the score.
func (s *Score) WriteMelody(w io.Writer) error {
	if len(s.Lines) == 0 {
		return ErrNoNotes
	}
	line := max(slices.IndexFunc(s.Lines, func(l pitch.Line) bool { return l.Melody }), 0)
	part := midi.Part{Name: "Melody", Program: s.programOf(line), Notes: oneAtATime(s.Lines[line].Notes, 0)}
	return midi.Write(w, &midi.Score{Title: s.Title, Parts: []midi.Part{part}, Bars: s.Bars, Metres: s.Metres, Lyrics: s.Lyrics})
}

// programOf returns the instrument of a part's top line, and a piano for a traced one.
func (s *Score) programOf(line int) uint8 {
	if line < len(s.Parts) {
		return s.Parts[line].Program
	}
	return 0
}

// writeMelody writes notes as a MIDI file that starts with the first of them.
func writeMelody(w io.Writer, title, part string, notes []midi.Note) error {
	if len(notes) == 0 {
		return ErrNoNotes
	}
	return midi.Write(w, &midi.Score{Title: title, Parts: []midi.Part{{Name: part, Notes: oneAtATime(notes, notes[0].Start)}}})
}

// oneAtATime moves notes earlier, and ends each by the next: one held over would read back as a chord.
func oneAtATime(notes []midi.Note, earlier float64) []midi.Note {
	moved := make([]midi.Note, len(notes))
	for i, note := range notes {
		if i+1 < len(notes) && notes[i+1].Start > note.Start {
			note.End = min(note.End, notes[i+1].Start)
		}
		note.Start, note.End = note.Start-earlier, note.End-earlier
		moved[i] = note
	}
	return moved
}
