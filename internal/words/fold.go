package words

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// appendFolded adds text in the form in which it is compared: in lower case, without accents, and with plain punctuation.
func appendFolded(folded []byte, text string) []byte {
	if !utf8.ValidString(text) {
		text = Decode([]byte(text))
	}
	for _, r := range norm.NFKD.String(strings.ReplaceAll(text, "´", "'")) {
		switch r = unicode.ToLower(r); {
		case r < utf8.RuneSelf && r != '`':
			folded = append(folded, byte(r))
		case plainForms[r] != "":
			folded = append(folded, plainForms[r]...)
		case !unicode.In(r, unicode.Mn, unicode.Cf):
			folded = utf8.AppendRune(folded, r)
		}
	}
	return folded
}

// plainForms spells what Unicode does not take apart, as people do whose keyboards lack it.
var plainForms = map[rune]string{
	'ø': "o", 'ł': "l", 'đ': "d", 'ħ': "h", 'ŧ': "t", 'ı': "i", 'ð': "d", 'þ': "th", 'æ': "ae", 'œ': "oe", 'ß': "ss", 'ς': "σ",
	'`': "'", '‘': "'", '’': "'", '“': `"`, '”': `"`, '‐': "-", '‒': "-", '–': "-", '—': "-", '―': "-",
}
