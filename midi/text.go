package midi

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
)

// maxTextBytes is more than any file name and any real title.
const maxTextBytes = 1024

// DecodeText turns text of unknown encoding into one line that is safe to print. It tells UTF-8,
// Shift-JIS and Windows-1252 (and so Latin-1) apart, drops control codes and direction overrides,
// and squeezes white space. It reads at most 1024 bytes.
func DecodeText(raw []byte) string {
	if len(raw) > maxTextBytes {
		end := maxTextBytes
		for end > maxTextBytes-utf8.UTFMax && !utf8.RuneStart(raw[end]) {
			end--
		}
		raw = raw[:end]
	}
	return clean(decode(raw))
}

func decode(raw []byte) string {
	if utf8.Valid(raw) {
		return string(raw)
	}
	if looksJapanese(raw) {
		if text, err := japanese.ShiftJIS.NewDecoder().Bytes(raw); err == nil && !bytes.ContainsRune(text, utf8.RuneError) {
			return string(text)
		}
	}
	var text strings.Builder
	for _, b := range raw {
		text.WriteRune(charmap.Windows1252.DecodeByte(b))
	}
	return text.String()
}

// looksJapanese weighs the two readings of bytes that may be valid in both encodings. Kana and
// common kanji start with a byte that in Windows-1252 is rare or punctuation, whereas an accented
// letter and its neighbour only ever form a rare kanji.
func looksJapanese(raw []byte) bool {
	const katakanaWord = 3 // half-width characters in a row; as accented capitals that is unheard of
	evidence, katakana := 0, 0
	for i := 0; i < len(raw); i++ {
		b := raw[i]
		if b >= 0xa1 && b <= 0xdf {
			if katakana++; katakana >= katakanaWord && b != raw[i-1] {
				evidence += 2
			}
			continue
		}
		katakana = 0
		if b < utf8.RuneSelf || i+1 == len(raw) {
			continue
		}
		switch {
		case b >= 0xe0:
			evidence--
		case raw[i+1] >= utf8.RuneSelf, b <= 0x83, !touchesLatinLetter(raw, i):
			evidence += 2
		}
		i++
	}
	return evidence > 0
}

// touchesLatinLetter reports whether the two bytes at i could be part of a Western word, as in "It’s" or "Šárka".
func touchesLatinLetter(raw []byte, i int) bool {
	isLetter := func(j int) bool { return j >= 0 && j < len(raw) && raw[j]|0x20 >= 'a' && raw[j]|0x20 <= 'z' }
	return isLetter(i-1) || isLetter(i+2)
}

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
