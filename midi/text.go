package midi

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"melodyfind/internal/support/charset"
)

const (
	// maxTextBytes is more than any file name and any real title.
	maxTextBytes = 1024
	// maxKeptText bounds Score.Text, in bytes.
	maxKeptText = 16 << 10
	// Texts beyond these limits are not looked at.
	maxTextEvents, maxAllText = 60_000, 512 << 10
)

// DecodeText turns text of unknown encoding into one line that is safe to print. It tells UTF-8, UTF-16
// and the common code pages of Europe and Asia apart, drops control codes and direction overrides,
// and squeezes white space. It reads at most 1024 bytes.
func DecodeText(raw []byte) string {
	raw = raw[:min(len(raw), maxTextBytes)]
	encoding, _ := charset.Detect(raw, nil)
	return clean(encoding.Decode(raw))
}

// textEvent is a text of the file or of its wrapper. It points into the file's bytes.
type textEvent struct {
	tick  int64
	track int
	kind  byte // a type of meta event, or wrapperTitle or wrapperText
	body  []byte
}

const (
	wrapperTitle = 0x80 + iota
	wrapperText
)

// textLine is one line of a text that is not sung.
type textLine struct {
	text  string
	track int
	kind  byte
	tick  int64
	// opens is true of the first line of its event.
	opens bool
	// isCredit is true of a name that follows a line such as "Sequenced by".
	isCredit bool
}

func (r *reader) keepText(e textEvent) {
	if len(e.body) > 0 && len(r.texts) < maxTextEvents && r.textBytes < maxAllText {
		e.body = e.body[:min(len(e.body), maxKeptText)]
		r.texts, r.textBytes = append(r.texts, e), r.textBytes+len(e.body)
	}
}

// findEncoding lets all of a file's text speak for one encoding, as a short name seldom shows its own.
func (r *reader) findEncoding() {
	const enough = 1024 // bytes
	var sample []byte
	for _, e := range r.texts {
		if len(sample) < enough && !utf8.Valid(e.body) && !charset.IsUTF16(e.body) && !bytes.Contains(sample, e.body) {
			sample = append(append(sample, e.body...), ' ')
		}
	}
	if encoding, sure := charset.Detect(sample, r.encoding); sure && encoding != charset.UTF8 {
		r.encoding = encoding
	}
}

// decode returns nothing for a text whose encoding is in doubt.
func (r *reader) decode(raw []byte) string {
	encoding, sure := charset.Detect(raw, r.encoding)
	if !sure {
		return ""
	}
	return encoding.Decode(raw)
}

// textLines decodes the texts that are left when the lyrics have been taken out.
func (r *reader) textLines() []textLine {
	var lines []textLine
	size := 0
	for i, e := range r.texts {
		if repeats := i > 0 && e.kind == r.texts[i-1].kind && e.kind != metaTrackName && bytes.Equal(e.body, r.texts[i-1].body); repeats {
			continue
		}
		if size > 2*maxKeptText && e.kind != metaTrackName || size > 4*maxKeptText {
			continue
		}
		opens := true
		for line := range strings.FieldsFuncSeq(r.decode(e.body), isLineBreak) {
			if line = clean(line); line != "" {
				lines = append(lines, textLine{text: line, track: e.track, kind: e.kind, tick: e.tick, opens: opens})
				opens = false
			}
		}
		size += len(e.body)
	}
	markCredits(lines)
	return lines
}

// otherText returns each line once, but for the title and the names of parts that are just instruments.
func otherText(lines []textLine, score *Score) []string {
	var texts []string
	seen, size := make(map[string]bool, len(lines)), 0
	seen[score.Title] = true
	for _, part := range score.Parts {
		seen[part.Name] = seen[part.Name] || hasPlayerWord(part.Name) || isLabel(part.Name)
	}
	for _, line := range lines {
		text := withoutTag(line.text)
		if seen[text] || line.kind == metaInstrument || !saysSomething(text) {
			continue
		}
		if size += len(text); size > maxKeptText {
			break
		}
		seen[text] = true
		texts = append(texts, text)
	}
	return texts
}

// withoutTag takes off the mark of a karaoke header line. Of a line that is only for the player it leaves nothing.
func withoutTag(text string) string {
	switch {
	case slices.ContainsFunc([]string{"@K", "@V", "@L", "$Lyrc:"}, func(tag string) bool { return strings.HasPrefix(text, tag) }):
		return ""
	case strings.HasPrefix(text, "@T"), strings.HasPrefix(text, "@I"), strings.HasPrefix(text, "@W"):
		return strings.TrimSpace(text[2:])
	}
	return text
}

func saysSomething(text string) bool {
	return strings.ContainsFunc(text, unicode.IsLetter) && len(text) > 1
}

func isLineBreak(r rune) bool { return r == '\n' || r == '\r' }

func clean(text string) string {
	if isClean(text) {
		return text
	}
	return strings.Join(strings.Fields(printable(text)), " ")
}

// isClean is a quick test for ASCII words with single spaces between them.
func isClean(text string) bool {
	for i := range len(text) {
		if b := text[i]; b < ' ' || b > '~' || b == ' ' && (i == 0 || i == len(text)-1 || text[i-1] == ' ') {
			return false
		}
	}
	return true
}

// printable makes all white space blanks, and drops what could disturb a terminal or a page.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= ' ' && r <= '~':
			return r
		case r == 0, unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == '\ufeff', r == '\u200b', r == utf8.RuneError:
			return -1
		}
		return r
	}, text)
}
