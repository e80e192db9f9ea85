package corpus

import (
	"context"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/tracker"
	"melodyfind/internal/ingest"
	"melodyfind/internal/search"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/store/catalog"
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
