package notation

import (
	"regexp"
	"slices"
	"strings"

	"melodyfind/internal/support/textfile"
)

type line = textfile.Line

// Lines returns the lines of a text that are neither empty nor comments, in plain characters.
func Lines(text string) []textfile.Line {
	return slices.DeleteFunc(plainLines(text), func(l line) bool { return l.Text[0] == '%' })
}

// plainLines keeps the comments, but starts them all with %.
func plainLines(text string) []line {
	return rewritten(textfile.Lines(textfile.Plain(textfile.WithLineFeeds(text))), func(text string) string {
		if text[0] == '#' && !sharpDegreeFirst.MatchString(text) || strings.HasPrefix(text, "//") {
			return "%"
		}
		return text
	})
}

// sharpDegreeFirst matches "#4 5 6", which is no comment.
var sharpDegreeFirst = regexp.MustCompile(`^#[1-7]([ ,|'-]+[#b]?[0-7]+)+[ ,|'-]*$`)

// joined returns the lines as one.
func joined(lines []line) string {
	texts := make([]string, len(lines))
	for i, l := range lines {
		texts[i] = l.Text
	}
	return strings.Join(texts, " ")
}

// rewritten returns lines whose text has gone through change.
func rewritten(lines []line, change func(string) string) []line {
	lines = slices.Clone(lines)
	for i := range lines {
		lines[i].Text = change(lines[i].Text)
	}
	return lines
}

// meanings takes, for each meaning, the words that have it, and returns the meaning of each word.
func meanings[M comparable](lists map[M]string) map[string]M {
	all := map[string]M{}
	for meaning, words := range lists {
		for word := range strings.FieldsSeq(words) {
			all[word] = meaning
		}
	}
	return all
}
