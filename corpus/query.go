package corpus

import (
	"context"
	"errors"
	"io"
	"slices"

	"melodyfind/internal/hear"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/ingest"
	"melodyfind/internal/notation"
	"melodyfind/internal/search"
	"melodyfind/internal/search/played"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Kind is the form in which a query came.
type Kind string

// The kinds of query.
const (
	KindMIDI    Kind = "midi"
	KindAudio   Kind = "audio"
	KindTrack   Kind = "pitch-track"
	KindNotes   Kind = "notes"
	KindContour Kind = "contour"
)

// MaxQuerySize is the largest query file, in bytes.
const MaxQuerySize = audio.MaxFileSize

// What can be wrong with a query besides its format. Test for them with errors.Is.
var (
	ErrSilent   = errors.New("no melody can be heard: it is silent, or only noise")
	ErrTooShort = search.ErrTooShort
)

// Query is a melody to search for. It never changes, and is safe for concurrent use.
type Query struct {
	name      string
	kind      Kind
	played    played.Performance // for a sung query, only the Lead: the notes that were heard
	typed     notation.Reading
	track     pitch.Track
	contour   pitch.Contour
	score     *Score
	recording *hear.Recording // of a recording or a pitch track
}

// Kind returns the form in which the query came.
func (q *Query) Kind() Kind { return q.kind }

// Notes returns the melody that was typed, heard, or played on top. A contour has none.
func (q *Query) Notes() []midi.Note { return slices.Clone(q.played.Lead.Notes) }

// Track returns the pitch track of a sung query, and an empty one of any other.
func (q *Query) Track() pitch.Track {
	return pitch.Track{Step: q.track.Step, Pitch: slices.Clone(q.track.Pitch), Level: slices.Clone(q.track.Level)}
}

// Score returns the query as a score: a score file's own, all that was heard in a recording of several notes
// at once, or else one line of its Notes. A contour has no lines. It must not be changed.
func (q *Query) Score() *Score {
	if q.score != nil {
		return q.score
	}
	score := &Score{Path: q.name, Title: ingest.TitleFromPath(q.name), Notes: q.Notes()}
	if len(score.Notes) > 0 {
		score.Lines = []pitch.Line{{Name: string(q.kind), Notes: score.Notes}}
	}
	return score
}

// WriteMIDI saves the query's Notes as a MIDI file, or all the notes that were heard in a recording of several at once.
func (q *Query) WriteMIDI(w io.Writer) error {
	switch {
	case q == nil || q.kind == "":
		return errors.New("there is no query to save; make one with ParseQuery, ReadQuery or NotesQuery")
	case w == nil:
		return errors.New("there is no writer to save the query to")
	case q.kind == KindContour:
		return errors.New("a contour has no notes to save")
	case q.kind == KindAudio && q.score != nil:
		return midi.Write(w, &midi.Score{Title: q.score.Title, Parts: q.score.Parts})
	}
	return writeMelody(w, ingest.TitleFromPath(q.name), "Melody", q.played.Lead.Notes)
}

// NotesQuery reads typed notes, such as "C4 E4 G4:2" or "60 64 67". See pitch.ParseNotes.
func NotesQuery(text string) (*Query, error) {
	q := &Query{}
	if err := q.setNotes(context.Background(), text); err != nil {
		return nil, err
	}
	return q, nil
}

// ContourQuery reads Parsons code, such as "*UUDR".
func ContourQuery(text string) (*Query, error) {
	q := &Query{}
	if err := q.setContour(text); err != nil {
		return nil, err
	}
	return q, nil
}

// Reading says how typed notes were read: the notation that they were taken for, such as "note names" or "ABC",
// and a sentence for each thing in them that could mean something else. Both are empty for other kinds of query.
func (q *Query) Reading() (notation string, doubts []string) {
	return q.typed.Notation, slices.Clone(q.typed.Doubts)
}

func (q *Query) setNotes(ctx context.Context, text string) (err error) {
	q.typed, err = notation.Read(ctx, text)
	q.kind, q.played = KindNotes, played.Performance{Lead: search.Melody{Notes: q.typed.Notes, Timed: q.typed.Timed}, Notes: q.typed.Notes, Guessed: q.typed.Guessed}
	return err
}

func (q *Query) setContour(text string) (err error) {
	q.kind = KindContour
	q.contour, err = pitch.ParseContour(text)
	return err
}

func (q *Query) setAudio(ctx context.Context, data []byte) error {
	clip, err := audio.Decode(ctx, data)
	if err != nil {
		return err
	}
	listened, err := hear.Listen(ctx, clip)
	if err != nil {
		return err
	}
	return q.setRecording(KindAudio, listened)
}

func (q *Query) setRecording(kind Kind, r hear.Recording) error {
	q.kind, q.recording = kind, &r
	melody := r.Notes
	if r.Mix != nil && len(r.Track.Pitch) == 0 {
		q.score = heardScore(q.name, r.Mix)
		melody, q.played.Notes = q.score.Lines[0].Notes, q.score.Notes
	} else {
		q.track = r.Track
	}
	if len(melody) == 0 {
		return ErrSilent
	}
	roundTimes(melody)
	q.played.Lead = search.Melody{Notes: melody, Timed: true}
	return nil
}

func heardScore(name string, mix *hear.Mix) *Score {
	parts := mix.Parts()
	score := &Score{Path: name, Title: ingest.TitleFromPath(name), Parts: parts}
	for i, part := range parts {
		roundTimes(part.Notes)
		score.Lines = append(score.Lines, pitch.Line{Name: part.Name, Notes: pitch.TopLine(part.Notes), Melody: i == 0})
	}
	score.Notes = pitch.AllNotes(&midi.Score{Parts: parts})
	return score
}

func roundTimes(notes []midi.Note) {
	for i := range notes {
		notes[i].Start, notes[i].End = ingest.RoundTime(notes[i].Start), ingest.RoundTime(notes[i].End)
	}
}
