package corpus

import (
	"melodyfind/internal/search"
	"melodyfind/internal/search/played"
	"melodyfind/pitch"
)

// NotesQuery reads typed notes, such as "C4 E4 G4:2" or "60 64 67". See pitch.ParseNotes.
func NotesQuery(text string) (*Query, error) {
	q := &Query{}
	if err := q.setNotes(text); err != nil {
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

func (q *Query) setNotes(text string) error {
	melody, err := pitch.ParseNotes(text)
	q.kind, q.played = KindNotes, played.Performance{Lead: search.Melody(melody), Notes: melody.Notes}
	return err
}

func (q *Query) setContour(text string) (err error) {
	q.kind = KindContour
	q.contour, err = pitch.ParseContour(text)
	return err
}
