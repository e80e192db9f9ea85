package corpus

import (
	"context"
	"io"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/tracker"
	"melodyfind/internal/ingest"
	"melodyfind/internal/search"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
	"melodyfind/pitch"
)

func (q *Query) setAudio(ctx context.Context, data []byte) error {
	clip, err := audio.Decode(ctx, data)
	if err != nil {
		return err
	}
	return q.setTrack(KindAudio, tracker.Track(clip))
}

func (q *Query) setTrack(kind Kind, track pitch.Track) error {
	notes := track.Notes()
	if len(notes) == 0 {
		return ErrSilent
	}
	for i := range notes {
		notes[i].Start, notes[i].End = ingest.RoundTime(notes[i].Start), ingest.RoundTime(notes[i].End)
	}
	q.kind, q.track, q.played.Lead = kind, track, search.Melody{Notes: notes, Timed: true}
	return nil
}

func (q *Query) rankRecording(ctx context.Context, cat *catalog.Catalog, options search.Options) ([]search.Match, error) {
	return sung.Search(ctx, cat, q.track, q.played.Lead, options)
}

// recording is what was heard in a recording, besides the query's track and notes.
type recording struct{}

// writeHeard saves all the notes that were heard, at their times in the recording.
func (q *Query) writeHeard(w io.Writer) error {
	return midi.Write(w, &midi.Score{Title: q.score.Title, Parts: q.score.Parts})
}
