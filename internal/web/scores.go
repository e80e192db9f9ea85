package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"net/http"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"melodyfind/corpus"
	"melodyfind/internal/ingest"
	"melodyfind/internal/wire"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// score reads the score that was sent, or else looks up the path parameter, which is a key in the index and is never
// opened as a file. The other parameters must have been read.
func (r *request) score(ctx context.Context) (*corpus.Score, error) {
	if len(r.body) == 0 && r.required("path") != "" && r.err == nil {
		return r.collection.score(r.text("path"))
	}
	if r.err != nil {
		return nil, r.err
	}
	score, err := ingest.ParseScore(ctx, r.name(), bytes.Join(r.body, nil)) // unlike corpus.ParseScore, it stops when the client has gone
	if err != nil {
		return nil, cmp.Or[error](ctx.Err(), unusable(err))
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

func describeScore(ctx context.Context, r *request) (reply, error) {
	score, err := r.score(ctx)
	if err != nil {
		return reply{}, err
	}
	return jsonReply(scoreJSON{
		Score: wire.ScoreOf(corpus.KindMIDI, score),
		Notes: notesJSON(score.Notes), Bars: barsBetween(score, 0, math.Inf(1)), Parts: partsOf(score),
	}, nil)
}

func melodyOf(score *corpus.Score) []midi.Note {
	if at := slices.IndexFunc(score.Lines, func(line pitch.Line) bool { return line.Melody }); at >= 0 {
		return score.Lines[at].Notes
	}
	return nil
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
	score, err := r.score(ctx)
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
	return jsonReply(answer, nil)
}

func findSimilar(ctx context.Context, r *request) (reply, error) {
	options := corpus.SimilarOptions{Top: r.count("top", defaultTop), Filter: r.text("filter")}
	score, err := r.score(ctx)
	if err != nil {
		return reply{}, err
	}
	name := score.Path
	if len(r.body) > 0 {
		score.Path = "" // Similar would look on the disk for where this name leads.
	}
	relatives, err := rankInAll(r.collection,
		func(index *corpus.Corpus) ([]corpus.Relative, error) { return index.Similar(ctx, score, options) })
	return jsonReply(wire.Similar{Query: name, Matches: firstOf(relatives, options.Top)}, err)
}

// saveFile gives the file that a score was indexed from. The path is a key in the index, which says what to open.
func saveFile(ctx context.Context, r *request) (reply, error) {
	path := r.required("path")
	if r.err != nil {
		return reply{}, r.err
	}
	for _, index := range r.collection.indexes {
		switch name, content, err := index.File(ctx, path); {
		case errors.Is(err, corpus.ErrChanged):
			return reply{}, &refusal{http.StatusConflict, "changed", corpus.ErrChanged.Error()}
		case !errors.Is(err, fs.ErrNotExist):
			if !utf8.ValidString(name) {
				name = midi.DecodeText([]byte(name))
			}
			return reply{"application/octet-stream", name, content}, err
		}
	}
	return reply{}, errNoScore
}

// saveMIDI gives a passage, or the whole score if none is named.
func saveMIDI(ctx context.Context, r *request) (reply, error) {
	isPassage := slices.ContainsFunc([]string{"line", "note", "notes"}, r.values.Has)
	if isPassage {
		r.required("notes")
	}
	line, note, notes := r.count("line", 0), r.count("note", 0), r.count("notes", 0)
	score, err := r.score(ctx)
	if err != nil {
		return reply{}, err
	}
	var file bytes.Buffer
	if !isPassage {
		err = midi.Write(&file, &midi.Score{
			Title: score.Title, Parts: score.Parts, Bars: score.Bars, Text: score.Text, Lyrics: score.Lyrics, Metres: score.Metres,
		})
		return reply{"audio/midi", filename(score.Title, "", ".mid"), file.Bytes()}, err
	}
	passage, err := score.Passage(line, note, notes)
	if err != nil {
		return reply{}, badRequest("%v", err)
	}
	err = score.WriteMIDI(&file, passage)
	return reply{"audio/midi", filename(score.Title, fmt.Sprintf("bar-%d", passage.Bar), ".mid"), file.Bytes()}, err
}

func savePicture(ctx context.Context, r *request) (reply, error) {
	score, analysis, err := r.analyse(ctx)
	if err != nil {
		return reply{}, err
	}
	var file bytes.Buffer
	err = score.WriteAnalysisSVG(&file, analysis)
	return reply{"image/svg+xml", filename(score.Title, "motifs", ".svg"), file.Bytes()}, err
}

// filename keeps only the words of a title, so that it means nothing to a header, a shell or a file system.
func filename(title, detail, extension string) string {
	words := strings.FieldsFunc(title, func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) })
	return cmp.Or(strings.Trim(fmt.Sprintf("%.60s-%s", strings.Join(words, "-"), detail), "-"), "score") + extension
}
