package corpus

import (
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

// Score returns the query as a score: a MIDI file's own, all that was heard in a recording of several notes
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
		return q.writeHeard(w)
	}
	return writeMelody(w, ingest.TitleFromPath(q.name), "Melody", q.played.Lead.Notes)
}
