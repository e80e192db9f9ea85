package web

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"melodyfind/midi"
)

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
