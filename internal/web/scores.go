package web

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"strings"
	"unicode"

	"melodyfind/corpus"
	"melodyfind/pitch"
)

const defaultListed = 100

func describeIndex(_ context.Context, r *request) (reply, error) {
	info, err := r.collection.Info()
	if err != nil {
		return reply{}, err
	}
	return jsonReply(info)
}

type listJSON struct {
	Scores []corpus.Listing `json:"scores"`
}

func listScores(_ context.Context, r *request) (reply, error) {
	top := r.count("top", defaultListed)
	if r.err != nil {
		return reply{}, r.err
	}
	scores, err := r.collection.List(r.text("filter"), top)
	if err != nil {
		return reply{}, err
	}
	return jsonReply(listJSON{scores})
}

// score looks up the path parameter, once the others have been read. It is a key in the index, and never opened as a file.
func (r *request) score() (*corpus.Score, error) {
	path := r.required("path")
	if r.err != nil {
		return nil, r.err
	}
	return r.collection.Score(path)
}

type scoreJSON struct {
	Path     string       `json:"path"`
	Kind     corpus.Kind  `json:"kind"`
	Title    string       `json:"title"`
	Warnings []string     `json:"warnings"`
	Lines    []lineJSON   `json:"lines"`
	Notes    []noteJSON   `json:"notes"`
	Bars     []barRunJSON `json:"bars"`
}

type lineJSON struct {
	Line      int        `json:"line"`
	Name      string     `json:"name"`
	Alternate bool       `json:"alternate"`
	Notes     []noteJSON `json:"notes"`
}

func describeScore(_ context.Context, r *request) (reply, error) {
	score, err := r.score()
	if err != nil {
		return reply{}, err
	}
	described := scoreJSON{
		Path: score.Path, Kind: corpus.KindMIDI, Title: score.Title, Warnings: []string{},
		Notes: notesJSON(score.Notes), Bars: barsBetween(score.Bars, 0, math.Inf(1)),
	}
	for i, line := range score.Lines {
		described.Lines = append(described.Lines, lineJSON{i, line.Name, line.Role == pitch.Alternate, notesJSON(line.Notes)})
	}
	return jsonReply(described)
}

type motifsJSON struct {
	Path   string         `json:"path"`
	Title  string         `json:"title"`
	Motifs []corpus.Motif `json:"motifs"`
}

func findMotifs(ctx context.Context, r *request) (reply, error) {
	options := corpus.MotifOptions{Top: r.count("top", defaultTop), MinNotes: r.count("min_notes", corpus.DefaultMotifNotes)}
	score, err := r.score()
	if err != nil {
		return reply{}, err
	}
	motifs, err := score.Motifs(ctx, options)
	if err != nil {
		return reply{}, err
	}
	return jsonReply(motifsJSON{score.Path, score.Title, motifs})
}

func savePassage(_ context.Context, r *request) (reply, error) {
	r.required("notes")
	line, note, notes := r.count("line", 0), r.count("note", 0), r.count("notes", 0)
	score, err := r.score()
	if err != nil {
		return reply{}, err
	}
	passage, err := score.Passage(line, note, notes)
	if err != nil {
		return reply{}, badRequest("%v", err)
	}
	var file bytes.Buffer
	err = score.WriteMIDI(&file, passage)
	return reply{contentType: "audio/midi", filename: passageFilename(score.Title, passage.Bar), body: file.Bytes()}, err
}

// passageFilename keeps only the words of a title, so that it means nothing to a header, a shell or a file system.
func passageFilename(title string, bar int) string {
	words := strings.FieldsFunc(title, func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) })
	return strings.TrimLeft(fmt.Sprintf("%.60s-bar-%d.mid", strings.Join(words, "-"), bar), "-")
}
