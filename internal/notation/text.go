package notation

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"melodyfind/internal/support/textfile"
)

// Line is a line of typed text, in plain characters.
type Line struct {
	Text   string
	number int // from 1, or 0 if the text has no other line
}

// Lines returns the lines of a text that are neither empty nor comments.
func Lines(text string) []Line {
	return slices.DeleteFunc(allLines(text), func(line Line) bool { return isComment(line.Text) })
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n", "\u0085", "\n")

func allLines(text string) (lines []Line) {
	text = lineEnds.Replace(text)
	number, several := 0, strings.Contains(strings.TrimSpace(text), "\n")
	for line := range strings.Lines(text) {
		if several {
			number++
		}
		line = strings.TrimSpace(strings.Map(plainRune, width.Fold.String(line)))
		if line != "" && !strings.HasPrefix(line, "```") {
			lines = append(lines, Line{line, number})
		}
	}
	return lines
}

// sharpDegreeFirst matches "#4 5 6", which is no comment.
var sharpDegreeFirst = regexp.MustCompile(`^#[1-7]([ ,|'-]+[#b]?[1-7])+[ ,|'-]*$`)

func isComment(line string) bool {
	return line[0] == '#' && !sharpDegreeFirst.MatchString(line) || line[0] == '%' || strings.HasPrefix(line, "//")
}

// plainRune undoes what word processors and web pages do to text.
func plainRune(r rune) rune {
	switch {
	case r > ' ' && r <= '~':
		return r
	case r == '−' || unicode.Is(unicode.Pd, r):
		return '-'
	case strings.ContainsRune("‘’′´", r):
		return '\''
	case strings.ContainsRune("“”„″", r):
		return '"'
	case unicode.Is(unicode.Variation_Selector, r):
		return -1
	case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r):
		return ' '
	}
	return r
}

// Fault says that a word of the line is wrong. The cause reads on from the word: "is not a note".
func (l Line) Fault(word string, cause error) error {
	if l.number == 0 {
		return fmt.Errorf("%s %w", textfile.Quote(word), cause)
	}
	return fmt.Errorf("line %d: %s %w", l.number, textfile.Quote(word), cause)
}

// joined returns the lines as one.
func joined(lines []Line) string {
	texts := make([]string, len(lines))
	for i, line := range lines {
		texts[i] = line.Text
	}
	return strings.Join(texts, " ")
}

// rewritten returns lines whose text has gone through change.
func rewritten(lines []Line, change func(string) string) []Line {
	lines = slices.Clone(lines)
	for i := range lines {
		lines[i].Text = change(lines[i].Text)
	}
	return lines
}
