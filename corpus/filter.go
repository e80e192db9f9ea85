package corpus

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"melodyfind/midi"
)

// wordFilter matches text as people type it: in any order of words, in any case, and without accents.
type wordFilter []string

func newWordFilter(text string) wordFilter { return strings.Fields(fold(text)) }

// matches reports whether each word is somewhere in the texts.
func (f wordFilter) matches(texts ...string) bool {
	if len(f) == 0 {
		return true
	}
	folded := fold(strings.Join(texts, " "))
	return !slices.ContainsFunc(f, func(word string) bool { return !strings.Contains(folded, word) })
}

func fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return strings.ToLower(text)
	}
	if !utf8.ValidString(text) {
		text = midi.DecodeText([]byte(text))
	}
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.In(r, unicode.Mn, unicode.Cf):
			return -1
		case r == '‘' || r == '’':
			return '\''
		case r == '“' || r == '”':
			return '"'
		case unicode.Is(unicode.Pd, r):
			return '-'
		}
		return r
	}, cases.Fold().String(norm.NFKD.String(text)))
}
