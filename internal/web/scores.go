package web

import (
	"bytes"
	"cmp"
	"context"
	"math"

	"melodyfind/corpus"
	"melodyfind/internal/ingest"
	"melodyfind/internal/wire"
)

const defaultListed = 100

func describeIndex(_ context.Context, r *request) (reply, error) {
	info, err := r.collection.info()
	if err != nil {
		return reply{}, err
	}
	return jsonReply(wire.Info{Info: info})
}

type listJSON struct {
	Scores []listingJSON `json:"scores"`
}

type listingJSON struct {
	corpus.Listing
	Quote string `json:"quote,omitempty"` // with details, the text or lyrics in which the filter was found
}

func listScores(_ context.Context, r *request) (reply, error) {
	top, wantsDetails := r.count("top", defaultListed), r.flag("details")
	if r.err != nil {
		return reply{}, r.err
	}
	scores, err := r.collection.list(r.text("filter"), top, wantsDetails)
	if err != nil {
		return reply{}, err
	}
	return jsonReply(listJSON{scores})
}

// score reads the score that was sent, or else looks up the path parameter, which is a key in the index and is never
// opened as a file. The other parameters must have been read.
func (r *request) score() (*corpus.Score, error) {
	if len(r.body) == 0 && r.required("path") != "" && r.err == nil {
		return r.collection.score(r.text("path"))
	}
	if r.err != nil {
		return nil, r.err
	}
	score, err := ingest.ParseScore(r.ctx, r.name(), bytes.Join(r.body, nil)) // unlike corpus.ParseScore, it stops when the client has gone
	if err != nil {
		return nil, cmp.Or[error](r.ctx.Err(), unusable(err))
	}
	return (*corpus.Score)(score), nil
}

type scoreJSON struct {
	wire.Score
	Notes []wire.Note  `json:"notes"`
	Bars  []barRunJSON `json:"bars"`
	Parts []partJSON   `json:"parts"`
}

type partJSON struct {
	Name  string      `json:"name"`
	Tune  float64     `json:"tune"` // the share of the score's melody that it plays
	Notes []wire.Note `json:"notes"`
}

func describeScore(_ context.Context, r *request) (reply, error) {
	score, err := r.score()
	if err != nil {
		return reply{}, err
	}
	return jsonReply(scoreJSON{
		Score: wire.ScoreOf(corpus.KindMIDI, score),
		Notes: notesJSON(score.Notes), Bars: barsBetween(score, 0, math.Inf(1)), Parts: partsOf(score),
	})
}

func partsOf(score *corpus.Score) []partJSON {
	type onset struct {
		start float64
		pitch uint8
	}
	melody := map[onset]bool{}
	for _, note := range melodyOf(score) {
		melody[onset{note.Start, note.Pitch}] = true
	}
	if len(score.Parts) == 0 { // format 1 did not keep them
		return []partJSON{{score.Title, 1, notesJSON(score.Notes)}}
	}
	parts := make([]partJSON, len(score.Parts))
	for i, part := range score.Parts {
		played := 0
		for _, note := range part.Notes {
			if melody[onset{note.Start, note.Pitch}] {
				played++
			}
		}
		parts[i] = partJSON{part.Name, round(min(1, float64(played)/float64(max(len(melody), 1)))), notesJSON(part.Notes)}
	}
	return parts
}

// analyse finds the motifs and sections of the score of a request.
func (r *request) analyse(ctx context.Context) (*corpus.Score, corpus.Analysis, error) {
	options := corpus.MotifOptions{Top: r.count("top", defaultTop), MinNotes: r.count("min_notes", corpus.DefaultMotifNotes)}
	score, err := r.score()
	if err != nil {
		return nil, corpus.Analysis{}, err
	}
	analysis, err := score.Analyse(ctx, options)
	return score, analysis, err
}

type motifsJSON struct {
	wire.Motifs
	Staves []*staffJSON `json:"staves,omitempty"` // with details, one or null for each motif
}

func findMotifs(ctx context.Context, r *request) (reply, error) {
	wantsDetails := r.flag("details")
	score, analysis, err := r.analyse(ctx)
	if err != nil {
		return reply{}, err
	}
	answer := motifsJSON{Motifs: wire.Motifs{Path: score.Path, Title: score.Title, Analysis: analysis}}
	if wantsDetails {
		for _, motif := range firstOf(analysis.Motifs, maxDetailed) {
			first := motif.Occurrences[0]
			written, _ := staffOf(score, first.Passage, firstOf(score.OccurrenceNotes(first), maxWrittenOfMotif)) // without one, its notes are named
			answer.Staves = append(answer.Staves, written)
		}
	}
	return jsonReply(answer)
}
