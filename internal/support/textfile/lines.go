package textfile

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Line is a line of text without the blanks around it.
type Line struct {
	Text   string // never empty
	Number int    // from 1, or 0 if the text has no other line
}

// WithLineFeeds ends each line with a line feed, whatever it ended with.
var WithLineFeeds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n", "\u0085", "\n").Replace

// Lines returns the lines of a text that are neither empty nor Markdown fences.
func Lines(text string) (lines []Line) {
	text = WithLineFeeds(text)
	number, several := 0, strings.Contains(strings.TrimSpace(text), "\n")
	for line := range strings.Lines(text) {
		if several {
			number++
		}
		if line = Trim(line); line != "" && !strings.HasPrefix(line, "```") {
			lines = append(lines, Line{line, number})
		}
	}
	return lines
}

// Trim also takes off what cannot be seen, such as the byte-order mark of a file that was appended to another.
func Trim(text string) string { return strings.TrimFunc(text, isBlank) }

func isBlank(r rune) bool {
	return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
}

// Plain undoes what word processors and web pages do to text. Line feeds stay.
func Plain(text string) string { return strings.Map(plainRune, width.Fold.String(text)) }

func plainRune(r rune) rune {
	switch {
	case r >= ' ' && r <= '~' || r == '\n':
		return r
	case r == '−' || unicode.Is(unicode.Pd, r):
		return '-'
	case strings.ContainsRune("‘’′´", r):
		return '\''
	case strings.ContainsRune("“”„″", r):
		return '"'
	case unicode.Is(unicode.Variation_Selector, r):
		return -1
	case isBlank(r):
		return ' '
	}
	return r
}

// Fault says that a word of the line is wrong. The cause reads on from the word: "is not a note".
func (l Line) Fault(word string, cause error) error {
	if l.Number == 0 {
		return fmt.Errorf("%s %w", Quote(word), cause)
	}
	return fmt.Errorf("line %d: %s %w", l.Number, Quote(word), cause)
}

// Quote makes a user's text fit for a one-line message: short, in quotes, with control codes escaped.
func Quote(text string) string {
	const longest = 24
	if start := fmt.Sprintf("%.*s", longest, text); start != text {
		text = start + "…"
	}
	return fmt.Sprintf("%q", text)
}
