package words

import (
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// appendFolded adds text in the form in which it is compared: in lower case, without accents, and with plain punctuation.
func appendFolded(folded []byte, text string) []byte {
	if !utf8.ValidString(text) {
		text = Decode([]byte(text))
	}
	for _, r := range text {
		switch {
		case r >= utf8.RuneSelf:
			folded = append(folded, foldedRune(r)...)
		case r >= 'A' && r <= 'Z':
			folded = append(folded, byte(r-'A'+'a'))
		case r == '`':
			folded = append(folded, '\'')
		default:
			folded = append(folded, byte(r))
		}
	}
	return folded
}

// foldedRunes remembers the characters that have been met, as Unicode's tables are slow.
var foldedRunes [1 << 16]atomic.Pointer[string]

func foldedRune(r rune) string {
	if int(r) >= len(foldedRunes) {
		return foldRune(r)
	}
	if known := foldedRunes[r].Load(); known != nil {
		return *known
	}
	folded := foldRune(r)
	foldedRunes[r].Store(&folded)
	return folded
}

// plainLetters spells those that Unicode does not take apart, as people do whose keyboards lack them.
var plainLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ħ", "h", "ŧ", "t", "ı", "i", "ð", "d", "þ", "th", "æ", "ae", "œ", "oe")

func foldRune(r rune) string {
	if r == '´' {
		return "'"
	}
	return plainLetters.Replace(strings.Map(func(r rune) rune {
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
	}, cases.Fold().String(norm.NFKD.String(string(r)))))
}
