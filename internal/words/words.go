// Package words makes titles, the names of parts and lyrics out of the text that comes with music,
// and searches a collection by them.
package words

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"melodyfind/internal/support/charset"
)

// Kind says what a text is meant for. The first seven are numbered as MIDI's meta events are.
type Kind uint8

const (
	Plain Kind = iota + 1
	Copyright
	TrackName
	Instrument
	Lyric
	Marker
	Cue
	Title  // a field that is meant for it; of several, the lowest Tick is the surest
	Remark // any other field of a file's wrapper
)

// Event is a text in a track, in an encoding that is not known.
type Event struct {
	Kind  Kind
	Track int
	Tick  int64
	Body  []byte // never empty
}

// Part is what the guessing needs to know of an instrument.
type Part struct {
	Track   int
	Program uint8
}

// File is a sequencer's file, where any text may be the title, a credit or a syllable.
type File struct {
	Path    string  // may be empty
	Events  []Event // by track and then by time; Guess overwrites them
	Players []int   // the tracks that have notes, drums included, in order
	Parts   []Part
	Seconds func(tick int64) float64
}

type Guessed struct {
	Title     string
	PartNames []string
	Lyrics    []Syllable
	Text      []string // all else that says something, each line once
}

// Guess takes time linear in the file's text.
func (f File) Guess() Guessed {
	likely := likelyEncoding(f.Events)
	singers, others := f.takeLyrics(likely)
	lyrics, leftOver := Merge(singers)
	lines, name := linesOf(others, likely), newFileName(f.Path)
	title := chooseTitle(lines, f.Players, name)
	g := Guessed{Title: cmp.Or(title.text, name.title), PartNames: f.nameParts(lines, title.line), Lyrics: lyrics}
	var texts []string
	for _, line := range lines {
		if line.kind != Instrument {
			texts = append(texts, withoutTag(line.text))
		}
	}
	g.Text = OtherText(append(texts, leftOver...), g.Title, g.PartNames)
	return g
}

const (
	// maxNameBytes is more than any file name and any real title.
	maxNameBytes  = 1024
	maxNameLength = 200 // characters
	// MaxText is the most bytes of text that a score keeps beside its lyrics, and that count of one event.
	MaxText = 16 << 10
)

// Decode turns the start of a text of unknown encoding into one clean line.
func Decode(raw []byte) string {
	raw = raw[:min(len(raw), maxNameBytes)]
	encoding, _ := charset.Detect(raw, nil)
	return Clean(encoding.Decode(raw))
}

type textLine struct {
	text     string
	track    int
	kind     Kind
	tick     int64
	opens    bool // it is the first line of its event
	isCredit bool // it follows a line such as "Sequenced by"
}

// likelyEncoding lets all of a file's text speak for one, as a short name seldom shows its own. It is nil if none stands out.
func likelyEncoding(events []Event) *charset.Encoding {
	const enough = 1024 // bytes
	var sample []byte
	for _, e := range events {
		if len(sample) < enough && !utf8.Valid(e.Body) && !charset.IsUTF16(e.Body) && !bytes.Contains(sample, e.Body) {
			sample = append(append(sample, e.Body...), ' ')
		}
	}
	if encoding, sure := charset.Detect(sample, nil); sure && encoding != charset.UTF8 {
		return encoding
	}
	return nil
}

// linesOf leaves out the texts whose encoding is in doubt. Of more text than can be kept, the names of tracks are read longest.
func linesOf(events []Event, likely *charset.Encoding) (lines []textLine) {
	size := 0
	for i, e := range events {
		repeats := i > 0 && e.Kind == events[i-1].Kind && bytes.Equal(e.Body, events[i-1].Body)
		if e.Kind != TrackName && (repeats || size > 2*MaxText) || size > 4*MaxText {
			continue
		}
		size += len(e.Body)
		encoding, sure := charset.Detect(e.Body, likely)
		if !sure {
			continue
		}
		first := len(lines)
		for text := range strings.FieldsFuncSeq(encoding.Decode(e.Body), func(r rune) bool { return r == '\n' || r == '\r' }) {
			if text = Clean(text); text != "" {
				last := len(lines) - 1
				isCredit := last >= 0 && lines[last].kind == e.Kind && leadsToName(lines[last].text)
				lines = append(lines, textLine{text, e.Track, e.Kind, e.Tick, len(lines) == first, isCredit})
			}
		}
	}
	return lines
}

// OtherText returns each clean line once, but for the title and the names of parts that are just instruments.
func OtherText(lines []string, title string, partNames []string) (texts []string) {
	seen, size := map[string]bool{title: true}, 0
	for _, name := range partNames {
		seen[name] = seen[name] || hasPlayerWord(name) || isLabel(name)
	}
	for _, text := range lines {
		if seen[text] || len(text) < 2 || isChords(text) || !strings.ContainsFunc(text, unicode.IsLetter) {
			continue
		}
		if size += len(text); size > MaxText {
			break
		}
		seen[text], texts = true, append(texts, text)
	}
	return texts
}

// withoutTag takes off the mark of a karaoke header line. Of a line that is only for the player it leaves nothing.
func withoutTag(text string) string {
	switch tag := text[:min(len(text), 2)]; {
	case tag == "@K", tag == "@V", tag == "@L", strings.HasPrefix(text, "$Lyrc:"):
		return ""
	case tag == "@T", tag == "@I", tag == "@W":
		return strings.TrimSpace(text[2:])
	}
	return text
}

// Clean squeezes all white space to single blanks, and drops what could disturb a terminal or a page.
func Clean(text string) string {
	return strings.Join(strings.Fields(strings.Map(printable, text)), " ")
}

func printable(r rune) rune {
	switch {
	case r >= ' ' && r <= '~':
		return r
	case r == 0, unicode.IsSpace(r):
		return ' '
	case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == '\ufeff', r == '\u200b', r == utf8.RuneError:
		return -1
	}
	return r
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// lazyRegexp compiles a pattern when it is first wanted, which in most runs is never.
func lazyRegexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
