package corpus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"melodyfind/internal/formats"
	"melodyfind/internal/hear"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/ingest"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/notation"
	"melodyfind/internal/notation/trackfile"
	"melodyfind/internal/search/played"
	"melodyfind/internal/support/textfile"
	"melodyfind/midi"
	"melodyfind/pitch"
)

const (
	// headSize holds the longest typed notes in the widest encoding, UTF-32 with its mark.
	headSize = 4*notation.MaxBytes + 4
	// sniffSize is enough of it to tell a pitch track by, in that encoding too.
	sniffSize = 256 << 10
)

var (
	errQueryTooLarge = fmt.Errorf("larger than %d MB, the limit for a query", MaxQuerySize>>20)
	errTrackTooLarge = fmt.Errorf("the pitch track is over the limit of %d MB", trackfile.MaxBytes>>20)
	errScoreTooLarge = fmt.Errorf("larger than %d MB, the limit for a score", midi.MaxFileSize>>20)
	errUnknownKind   = errors.New("not MIDI, audio, sheet music, a pitch track or typed notes")
)

// ReadQuery reads a query file; see ParseQuery. A score may lie inside an archive, or be one of a book; see ReadScore.
func ReadQuery(ctx context.Context, path string) (*Query, error) {
	file, err := os.Open(path)
	if err != nil {
		_, data, zipErr := discover.ReadFile(ctx, discover.FileOf(path))
		if zipErr != nil {
			return nil, &FileError{Path: path, Err: zipErr}
		}
		return ParseQuery(ctx, path, bytes.NewReader(data))
	}
	defer file.Close()
	return ParseQuery(ctx, path, file)
}

// ParseQuery reads a score, a recording, a pitch track, typed notes or a contour, and tells which by the content.
// It reads no further than the limit for that kind, and stops when the context ends. The name is only for errors.
func ParseQuery(ctx context.Context, name string, r io.Reader) (*Query, error) {
	if ctx == nil || r == nil {
		return nil, &FileError{Path: name, Err: errors.New("a query needs a context and a reader")}
	}
	q := &Query{name: name}
	data, err := readQueryData(ctx, r)
	if err == nil {
		err = q.parse(ctx, data)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, &FileError{Path: name, Err: err}
	}
	return q, nil
}

// readQueryData reads the head of a query, and the rest only if the head shows a kind that may be longer.
func readQueryData(ctx context.Context, r io.Reader) ([]byte, error) {
	size := fileSize(r)
	if size > MaxQuerySize {
		return nil, errQueryTooLarge
	}
	r = contextReader{ctx, r}
	head, err := io.ReadAll(io.LimitReader(r, headSize+1))
	if err != nil || len(head) <= headSize {
		return head, err
	}
	limit, tooLarge := limitFor(head)
	if max(size, headSize) > limit {
		return nil, tooLarge
	}
	r = io.LimitReader(io.MultiReader(bytes.NewReader(head), r), limit+1)
	var data []byte
	if size > 0 {
		buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		_, err = buffer.ReadFrom(r)
		data = buffer.Bytes()
	} else {
		data, err = io.ReadAll(r)
	}
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, err
}

// limitFor returns the size that a query with this head may have, and what to say of a larger one.
func limitFor(head []byte) (int64, error) {
	switch {
	case audio.Sniff(head):
		return MaxQuerySize, errQueryTooLarge
	case formats.Sniff(head) != nil:
		return midi.MaxFileSize, errScoreTooLarge
	}
	switch text, err := textfile.Decode(head[:sniffSize]); {
	case err != nil:
		return 0, errUnknownKind
	case pitch.IsTrack(text):
		return trackfile.MaxBytes, errTrackTooLarge
	}
	return 0, notation.ErrTooLong
}

// fileSize returns how much is left of a plain file, and 0 for any other reader.
func fileSize(r io.Reader) int64 {
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			at, _ := file.Seek(0, io.SeekCurrent)
			return info.Size() - at
		}
	}
	return 0
}

// contextReader fails once its context has ended.
type contextReader struct {
	ctx context.Context
	r   io.Reader
}

func (c contextReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

func (q *Query) parse(ctx context.Context, data []byte) error {
	file, number := discover.SplitNumber(q.name)
	named, sniffed := formats.ByName(file), formats.Sniff(data)
	switch {
	case len(data) == 0:
		return errors.New("the file is empty")
	case audio.Sniff(data):
		return q.setAudio(ctx, data)
	case named != nil && (number > 0 || bytes.HasPrefix(data, []byte("PK")) || data[0] == '<'), // zip and XML show little at their start
		sniffed != nil && (sniffed != formats.ABC || len(data) > notation.MaxBytes):
		return q.setScore(ctx, data)
	case named == formats.ABC:
		return q.setABC(ctx, data)
	}
	return q.setText(ctx, data)
}

// setABC takes the melody as if it were typed, and keeps the whole score beside it. Either may be all that can be read.
func (q *Query) setABC(ctx context.Context, data []byte) error {
	scoreErr, typed := q.setScore(ctx, data), *q
	err := typed.setText(ctx, data)
	if typed.score = q.score; err == nil {
		*q = typed
	} else if scoreErr != nil {
		return err
	}
	return nil
}

// xmlDocument needs more than the "<" that a chord of LilyPond starts with too.
var xmlDocument = regexp.MustCompile(`^\s*<(?:[?!]|\pL(?s:.*)(?:</\pL|/>))`)

func (q *Query) setText(ctx context.Context, data []byte) error {
	text, err := textfile.Decode(data)
	switch {
	case err != nil:
		return errUnknownKind
	case xmlDocument.MatchString(text): // a score would have been known by its root
		return formats.ErrNotMusic
	case pitch.IsTrack(text):
		step, pitches, err := trackfile.Read(ctx, text)
		if err != nil {
			return err
		}
		return q.setRecording(KindTrack, hear.OneVoice(pitch.Track{Step: step, Pitch: pitches}))
	case strings.HasPrefix(strings.TrimSpace(text), "*"):
		return q.setContour(text)
	}
	return q.setNotes(ctx, text)
}

func (q *Query) setScore(ctx context.Context, data []byte) error {
	score, err := ingest.ParseScore(ctx, q.name, data)
	if err != nil {
		return err
	}
	q.score = (*Score)(score)
	q.kind, q.played = KindMIDI, played.NewPerformance(q.score.Notes, q.score.Lines)
	return nil
}
