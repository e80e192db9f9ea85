package corpus

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/ingest"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/search"
	"melodyfind/internal/search/played"
	"melodyfind/internal/support/textfile"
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
	name    string
	kind    Kind
	played  played.Performance // for a sung query, only the Lead: the notes that were heard
	typed   pitch.Reading
	track   pitch.Track
	contour pitch.Contour
	score   *Score
}

// Kind returns the form in which the query came.
func (q *Query) Kind() Kind { return q.kind }

// Notes returns the melody that was typed, heard, or played on top. A contour has none.
func (q *Query) Notes() []midi.Note { return slices.Clone(q.played.Lead.Notes) }

// Track returns the pitch track of a sung query, and an empty one of any other.
func (q *Query) Track() pitch.Track {
	return pitch.Track{Step: q.track.Step, Pitch: slices.Clone(q.track.Pitch), Level: slices.Clone(q.track.Level)}
}

// Score returns the query as a score: a MIDI file's own, or else one line of its Notes. A contour has no lines.
// It must not be changed.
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

// WriteMIDI saves the query's Notes as a MIDI file.
func (q *Query) WriteMIDI(w io.Writer) error {
	if q.kind == KindContour {
		return errors.New("a contour has no notes to save")
	}
	return writeMelody(w, ingest.TitleFromPath(q.name), "Melody", q.played.Lead.Notes)
}

// ReadQuery reads a query file; see ParseQuery. A MIDI file may lie inside a zip archive.
func ReadQuery(ctx context.Context, path string) (*Query, error) {
	file, err := os.Open(path)
	if err != nil {
		data, zipErr := discover.ReadPath(path)
		if zipErr != nil {
			return nil, &FileError{Path: path, Err: zipErr}
		}
		return ParseQuery(ctx, path, bytes.NewReader(data))
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > MaxQuerySize {
		return nil, &FileError{Path: path, Err: errQueryTooLarge}
	}
	return ParseQuery(ctx, path, file)
}

var errQueryTooLarge = fmt.Errorf("larger than %d MB, the limit for a query", MaxQuerySize>>20)

// ParseQuery reads a MIDI file, a recording, a pitch track, typed notes or a contour, and tells
// which by the content. The name is only for errors.
func ParseQuery(ctx context.Context, name string, r io.Reader) (*Query, error) {
	q := &Query{name: name}
	data, err := io.ReadAll(io.LimitReader(r, MaxQuerySize+1))
	if err == nil {
		err = q.parse(ctx, data)
	}
	if err != nil {
		return nil, &FileError{Path: name, Err: err}
	}
	return q, nil
}

func (q *Query) parse(ctx context.Context, data []byte) error {
	switch {
	case len(data) == 0:
		return errors.New("the file is empty")
	case len(data) > MaxQuerySize:
		return errQueryTooLarge
	case audio.Sniff(data):
		return q.setAudio(ctx, data)
	case midi.Sniff(data):
		return q.setMIDI(data)
	}
	text, err := textfile.Decode(data)
	switch {
	case err != nil:
		return errors.New("not MIDI, audio, a pitch track or typed notes")
	case pitch.IsTrack(text):
		track, err := pitch.ParseTrack(text)
		if err != nil {
			return err
		}
		return q.setTrack(KindTrack, track)
	case strings.HasPrefix(strings.TrimSpace(text), "*"):
		return q.setContour(text)
	}
	return q.setNotes(text)
}

func (q *Query) setMIDI(data []byte) (err error) {
	if q.score, err = parseScore(q.name, data); err != nil {
		return err
	}
	q.kind, q.played = KindMIDI, played.NewPerformance(q.score.Notes, q.score.Lines)
	return nil
}
