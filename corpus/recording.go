package corpus

import (
	"context"

	"melodyfind/internal/hear"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/ingest"
	"melodyfind/internal/search"
	"melodyfind/midi"
	"melodyfind/pitch"
)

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
