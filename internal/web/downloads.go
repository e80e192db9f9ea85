package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"melodyfind/corpus"
	"melodyfind/midi"
)

var (
	errPrivate = &refusal{http.StatusForbidden, "private", "the original files are served only to the computer that holds them"}
	errChanged = &refusal{http.StatusConflict, "changed", corpus.ErrChanged.Error()}
)

// mayGetFiles keeps the original files from the public, who may see only what the index holds.
func (s *server) mayGetFiles(r *http.Request) bool {
	return s.access.onLoopback && s.access.public == nil && !isRelayed(r)
}

func (s *server) serveFile(w http.ResponseWriter, r *http.Request) {
	if !s.mayGetFiles(r) {
		refuse(w, errPrivate)
		return
	}
	s.api(saveFile).ServeHTTP(w, r)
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
			return reply{}, errChanged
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
func saveMIDI(_ context.Context, r *request) (reply, error) {
	isPassage := slices.ContainsFunc([]string{"line", "note", "notes"}, r.values.Has)
	if isPassage {
		r.required("notes")
	}
	line, note, notes := r.count("line", 0), r.count("note", 0), r.count("notes", 0)
	score, err := r.score()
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
