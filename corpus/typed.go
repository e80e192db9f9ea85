package corpus

import (
	"context"
	"slices"

	"melodyfind/internal/notation"
	"melodyfind/internal/search"
	"melodyfind/internal/search/played"
	"melodyfind/pitch"
)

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
