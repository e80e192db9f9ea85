package midi

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
)

const (
	// maxTextBytes is more than any file name and any real title.
	maxTextBytes    = 1024
	shortestCutText = 8
)

// DecodeText turns text of unknown encoding into one line that is safe to print. It tells UTF-8,
// Shift-JIS and Windows-1252 (and so Latin-1) apart, drops control codes and direction overrides,
// and squeezes white space. It reads at most 1024 bytes.
func DecodeText(raw []byte) string {
	return clean(decode(raw[:min(len(raw), maxTextBytes)]))
}

func decode(raw []byte) string {
	if isUTF8(raw) {
		return string(raw)
	}
	if looksJapanese(raw) {
		// Editors cut names at a fixed length, often in the middle of a character.
		text, err := japanese.ShiftJIS.NewDecoder().Bytes(raw)
		if len(raw) >= shortestCutText {
			text = bytes.TrimSuffix(text, []byte(string(utf8.RuneError)))
		}
		if err == nil && !bytes.ContainsRune(text, utf8.RuneError) {
			return string(text)
		}
	}
	var text strings.Builder
	for _, b := range raw {
		text.WriteRune(charmap.Windows1252.DecodeByte(b))
	}
	return text.String()
}

// isUTF8 allows the last character to be cut short if an earlier one shows the encoding.
func isUTF8(raw []byte) bool {
	for multibyte := false; len(raw) > 0; {
		r, size := utf8.DecodeRune(raw)
		if r == utf8.RuneError && size == 1 {
			return multibyte && !utf8.FullRune(raw)
		}
		multibyte, raw = multibyte || size > 1, raw[size:]
	}
	return true
}

// looksJapanese weighs the two readings of bytes that may be valid in both encodings. Kana and
// common kanji start with a byte that in Windows-1252 is rare or punctuation, whereas an accented
// letter and its neighbour only ever form a rare kanji.
func looksJapanese(raw []byte) bool {
	const katakanaWord = 3 // half-width characters in a row; so many accented capitals are unheard of
	evidence, katakana, afterLetter := 0, 0, false
	for i := 0; i < len(raw); i++ {
		b := raw[i]
		if b >= 0xa1 && b <= 0xdf {
			if katakana++; katakana >= katakanaWord && b != raw[i-1] {
				evidence += 2
			}
			continue
		}
		if katakana = 0; b >= utf8.RuneSelf && i+1 < len(raw) {
			inWord := afterLetter || (isLetter(raw[i+1]) || raw[i+1] >= 0xe0) && i+2 < len(raw) && isLetter(raw[i+2]) // as in "It’s" or "“Hi"
			if b >= 0xe0 {
				evidence--
			} else if b <= 0x83 || !inWord {
				evidence += 2
			}
			i++
		}
		afterLetter = isLetter(b)
	}
	return evidence > 0
}

func isLetter(b byte) bool { return 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' }

func clean(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r == 0, unicode.IsSpace(r):
			return ' '
		case r >= ' ' && r <= '~':
			return r
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == '\ufeff', r == '\u200b', r == utf8.RuneError:
			return -1
		}
		return r
	}, text)
	return strings.Join(strings.Fields(text), " ")
}
