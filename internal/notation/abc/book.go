// Package abc reads ABC notation, by the 2.1 standard and as people really write it.
// Books and typed queries have one reader. Grace notes, ornaments and chord symbols are left out.
package abc

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"melodyfind/internal/support/charset"
	"melodyfind/internal/support/textfile"
	"melodyfind/midi"
)

const (
	maxEntries    = 100_000
	maxEntryBytes = 2 << 20
	// notesPerByte keeps the work on a book in proportion to its size. A reel with its repeats, played five times, has 5.
	notesPerByte = 20
)

var opening = regexp.MustCompile(`(?s)^(?:\x{FEFF}?%abc|(?:.*[\r\n])?\x{FEFF}? *X: *\d+[ \t]*[%\r\n](?:.*[\r\n])? *K:)`)

// Sniff reports whether a file starts as a book does.
func Sniff(head []byte) bool {
	const enough = 8 << 10
	text := narrowed(head[:min(len(head), enough)])
	return (strings.Contains(text, "X:") || strings.Contains(text, "%abc")) && opening.MatchString(text)
}

// narrowed decodes UTF-16 and UTF-32. Other encodings may differ from entry to entry, in a book that was pasted together.
func narrowed(data []byte) string {
	if bytes.IndexByte(data, 0) >= 0 {
		if text, err := textfile.Decode(data); err == nil {
			return text
		}
	}
	return string(data)
}

type Entry struct {
	text        string
	linesBefore int
}

// Split finds the entries of a book, at least one. Each starts with X:, or in a book that has none, with T: after an empty line.
func Split(data []byte) (entries []Entry, err error) {
	text := textfile.WithLineFeeds(narrowed(data))
	numbered := strings.Contains(text, "X:")
	at, start, number, afterGap := 0, 0, 0, true
	for raw := range strings.Lines(text) {
		if line := textfile.Trim(raw); isField(line) && (line[0] == 'X' || line[0] == 'T' && !numbered && afterGap) {
			if len(entries) == maxEntries {
				return nil, fmt.Errorf("the book is over the limit of %d tunes", maxEntries)
			} else if entries != nil {
				entries[len(entries)-1].text = text[start:at]
			}
			entries, start = append(entries, Entry{text[at:], number}), at
		}
		at, number, afterGap = at+len(raw), number+1, strings.TrimSpace(raw) == ""
	}
	switch {
	case entries != nil:
		return entries, nil
	case strings.Contains(text, "K:") && !strings.Contains(text, "\x00"):
		return []Entry{{text: text}}, nil
	}
	return nil, errors.New("it holds no ABC: a tune starts with a line such as X:1")
}

// Read passes over what it does not understand, with a warning.
func (e Entry) Read(ctx context.Context, path string) (*midi.Score, error) {
	if len(e.text) > maxEntryBytes {
		return nil, fmt.Errorf("the tune is over the limit of %d MB", maxEntryBytes>>20)
	}
	lines := textfile.Lines(e.decoded())
	for i := range lines {
		lines[i].Number += e.linesBefore
	}
	r := &reader{ctx: ctx}
	r.sheet.MaxNotes = notesPerByte * len(e.text)
	r.read(lines)
	return r.finish(path)
}

// decoded takes text for UTF-8 in spite of a stray byte.
func (e Entry) decoded() string {
	valid := strings.ToValidUTF8(e.text, "")
	if len(valid)-utf8.RuneCountInString(valid) >= 2*(len(e.text)-len(valid)) {
		return valid
	}
	likeliest, sure := charset.Detect([]byte(e.text), charset.Western)
	if !sure {
		likeliest = charset.Western
	}
	return likeliest.Decode([]byte(e.text))
}

// ReadTyped returns the first voice of the first score in some lines.
// What it does not understand is an error, and the score's warnings are remarks on how the text was read.
func ReadTyped(ctx context.Context, lines []textfile.Line) (*midi.Score, error) {
	r := &reader{ctx: ctx, typed: true}
	first := slices.IndexFunc(lines, func(line textfile.Line) bool { return strings.HasPrefix(line.Text, "X:") })
	r.read(lines[max(first, 0):]) // free text may come before
	if !r.hasKey {
		r.remark("there is no key, so no sharps or flats were added; to give one, start with K:D or the like")
	}
	return r.finish("")
}

var (
	ligatures = strings.NewReplacer(`\ss`, "ß", `\ae`, "æ", `\AE`, "Æ", `\oe`, "œ", `\OE`, "Œ", `\aa`, "å", `\AA`, "Å", `\&`, "&amp;", `\-`, "-")
	escape    = regexp.MustCompile(`\\(?:u[\da-fA-F]{4}|[0-3][0-7]{2}|[` + "`" + `'^~"=/cvHo;][A-Za-z])`)
	// accents has their names in HTML.
	accents = map[byte]string{
		'`': "grave", '\'': "acute", '^': "circ", '~': "tilde", '"': "uml", '=': "macr",
		'/': "slash", 'c': "cedil", 'v': "caron", 'H': "dblac", 'o': "ring", ';': "ogon",
	}
)

// unescaped turns \'e, \u00e9, \351 and &eacute; into é.
func unescaped(text string) string {
	return html.UnescapeString(escape.ReplaceAllStringFunc(ligatures.Replace(text), func(code string) string {
		if r, _, _, err := strconv.UnquoteChar(code, 0); err == nil && len(code) > len(`\'e`) {
			return string(r)
		}
		return "&" + code[2:] + accents[code[1]] + ";"
	}))
}
