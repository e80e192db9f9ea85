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

// ErrNotText reports binary content.
var ErrNotText = errors.New("not a text file")

const (
	byteOrderMark = "\uFEFF"
	dosEndOfFile  = "\x1a"
)

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

	// UTF-32 comes first because its little-endian mark starts with that of UTF-16.
	markedEncodings = []struct {
		mark     string
		encoding encoding.Encoding
	}{
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
		{byteOrderMark, unicode.UTF8},
	}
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
	for _, marked := range markedEncodings {
		if bytes.HasPrefix(data, []byte(marked.mark)) {
			return marked.encoding
		}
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
		return utf16LE
	case zeros[0]-zeros[1] > pairs/3 && pairs > 0:
		return utf16BE
	case utf8.Valid(data):
		return unicode.UTF8
	}
	return charmap.Windows1252
}

func isControlCode(r rune) bool {
	return r < ' ' && !strings.ContainsRune("\t\n\v\f", r)
}
