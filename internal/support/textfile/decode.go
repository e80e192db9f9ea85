// Package textfile reads text however an editor, a shell or a spreadsheet saved it.
package textfile

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var ErrNotText = errors.New("not a text file")

const (
	byteOrderMark = "\uFEFF"
	dosEndOfFile  = "\x1a"
)

// Decode returns data as UTF-8 with LF line ends, no byte-order mark and no closing Ctrl-Z.
// It reads UTF-8 and UTF-16 with or without a mark, UTF-32 with one, and otherwise Windows-1252,
// which includes Latin-1. Anything with control codes in it is [ErrNotText].
func Decode(data []byte) (string, error) {
	if code := encodingOf(data); code != unicode.UTF8 || !utf8.Valid(data) {
		var err error
		if data, err = code.NewDecoder().Bytes(data); err != nil {
			return "", ErrNotText
		}
	}
	text := strings.TrimLeft(string(data), byteOrderMark)
	if strings.Contains(text, "\r") {
		text = WithLineFeeds(text)
	}
	if body, tail, _ := strings.Cut(text, dosEndOfFile); strings.Trim(tail, dosEndOfFile+"\n") == "" {
		text = body
	}
	if strings.ContainsFunc(text, isControlCode) {
		return "", ErrNotText
	}
	return text, nil
}

func encodingOf(data []byte) encoding.Encoding {
	switch head := string(data[:min(len(data), 4)]); {
	case head == "\xff\xfe\x00\x00" || head == "\x00\x00\xfe\xff": // the first starts as the mark of UTF-16 does
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case strings.HasPrefix(head, "\xff\xfe") || strings.HasPrefix(head, "\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	// In UTF-16 every ASCII character has a zero byte, always on the same side.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	pairs := len(data) / 2
	switch {
	case zeros[1]-zeros[0] > pairs/3:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0]-zeros[1] > pairs/3 && pairs > 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data) || bytes.HasPrefix(data, []byte(byteOrderMark)):
		return unicode.UTF8
	}
	return charmap.Windows1252
}

func isControlCode(r rune) bool {
	return r < ' ' && !strings.ContainsRune("\t\n\v\f", r)
}
