// Package charset works out the encoding of short texts that do not state one: titles, lyrics and file names.
//
// Unicode shows itself by its structure. Other bytes are read in every known encoding, each reading
// is given a cost in bits by a small model of its languages (cost.go), and the cheapest wins.
package charset

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
)

// Encoding is a way to write text as bytes.
type Encoding struct {
	codec  encoding.Encoding
	script *script
	rarity float64 // in bits: how seldom music files use it
}

// The encodings that a format may name.
var (
	UTF8     = &Encoding{codec: unicode.UTF8}
	Western  = &Encoding{charmap.Windows1252, western, 0}
	DOS      = &Encoding{charmap.CodePage437, western, 7}
	ShiftJIS = &Encoding{japanese.ShiftJIS, japaneseText, 2}

	jis         = &Encoding{codec: japanese.ISO2022JP}
	utf16Big    = &Encoding{codec: unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}
	utf16Little = &Encoding{codec: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}
)

var legacy = []*Encoding{
	Western, ShiftJIS, DOS,
	{simplifiedchinese.GBK, simplified, 3},
	{traditionalchinese.Big5, traditional, 4},
	{korean.EUCKR, koreanText, 4},
	{japanese.EUCJP, japaneseText, 11},
	{charmap.Windows1251, cyrillic, 3},
	{charmap.KOI8U, cyrillic, 6},
	{charmap.CodePage866, cyrillic, 6},
	{charmap.ISO8859_5, cyrillic, 11},
	{charmap.MacintoshCyrillic, cyrillic, 9},
	{charmap.ISO8859_7, greek, 9},
	{charmap.Macintosh, western, 7},
	{charmap.Windows1250, central, 6},
	{charmap.ISO8859_2, central, 8},
	{charmap.CodePage852, central, 11},
	{charmap.CodePage850, western, 10},
	{charmap.Windows1254, turkish, 7},
	{charmap.Windows1253, greek, 7},
	{charmap.Windows1255, hebrew, 6},
	{charmap.Windows1256, arabic, 9},
	{charmap.Windows874, thai, 7},
}

const (
	// sureMargin is how many bits cheaper than any other a reading must be, to be believed.
	sureMargin = 3
	// nonsense is the cost for each byte beyond which even the best reading is no language.
	nonsense = 8.5
	// expectedBonus is how many bits speak for the encoding that the text's surroundings suggest.
	expectedBonus = 10
	maxSample     = 256 // bytes
)

// Detect returns the likeliest encoding of raw, and whether it can be trusted.
// expected, which may be nil, is the one that the format or the neighbouring texts suggest.
func Detect(raw []byte, expected *Encoding) (best *Encoding, sure bool) {
	if wide := detectUTF16(raw); wide != nil {
		return wide, true
	}
	if bytes.Contains(raw, []byte("\x1b$B")) { // the switch to kanji, in bytes that would pass for ASCII
		return jis, true
	}
	if IsUTF8(raw) {
		return UTF8, true
	}
	sample := tellingWords(raw)
	if len(sample) == 0 {
		return Western, true
	}
	var bestText string
	least, runnerUp := math.Inf(1), math.Inf(1)
	for _, e := range legacy { // Western is the first
		reading, _ := e.codec.NewDecoder().String(string(sample)) // bad bytes become U+FFFD, and never an error
		cost := e.rarity + e.script.cost(reading)
		if e == expected {
			cost -= expectedBonus
		}
		switch {
		case reading == bestText:
			least = min(least, cost)
		case cost < least:
			best, bestText, least, runnerUp = e, reading, cost, least
		case best != Western || !e.script.latin: // a near miss of that kind is at worst one wrong accent
			runnerUp = min(runnerUp, cost)
		}
	}
	margin := float64(sureMargin)
	if best == Western { // by far the commonest, and a lone accent is all that many titles have
		margin = 1
	}
	return best, runnerUp-least >= margin && least <= nonsense*float64(len(sample))+strangeBits/2
}

// Decode converts raw to UTF-8. Bytes that mean nothing in the encoding are dropped.
func (e *Encoding) Decode(raw []byte) string {
	if e == UTF8 && utf8.Valid(raw) {
		return string(raw)
	}
	text, _ := e.codec.NewDecoder().String(string(raw))
	return strings.ReplaceAll(text, string(utf8.RuneError), "")
}

// tellingWords returns the first words that are not ASCII. A copyright sign tells nothing, as
// programs write it in Windows-1252 whatever their user types.
func tellingWords(raw []byte) (sample []byte) {
	for word := range bytes.FieldsFuncSeq(raw, func(r rune) bool { return r <= ' ' }) {
		plain := bytes.TrimPrefix(word, []byte("\xa9"))
		if !slices.ContainsFunc(plain, func(b byte) bool { return b >= utf8.RuneSelf }) {
			continue
		}
		if len(sample) > 0 {
			sample = append(sample, ' ')
		}
		if sample = append(sample, word...); len(sample) >= maxSample {
			return sample[:maxSample]
		}
	}
	return sample
}

// IsUTF8 allows the last character to be cut short if an earlier one shows the encoding.
// Two bytes of another encoding pass for UTF-8 one time in ten, but then give letters that hardly anyone uses.
func IsUTF8(raw []byte) bool {
	usual, odd := 0, 0
	for len(raw) > 0 {
		if raw[0] < utf8.RuneSelf {
			raw = raw[1:]
			continue
		}
		r, size := utf8.DecodeRune(raw)
		switch {
		case r == utf8.RuneError && size == 1:
			return usual > 0 && !utf8.FullRune(raw)
		case r >= 0x250 && r < 0x2b9, r >= 0x700 && r < 0x780: // phonetic signs and Syriac
			odd++
		case size > 1:
			usual++
		}
		raw = raw[size:]
	}
	return odd <= usual
}

// IsUTF16 reports whether Detect would take raw for UTF-16.
func IsUTF16(raw []byte) bool { return detectUTF16(raw) != nil }

// detectUTF16 goes by a byte order mark, or else by every other byte being the page of an alphabet.
func detectUTF16(raw []byte) *Encoding {
	const lastAlphabetPage, fewestUnits = 6, 3
	switch {
	case bytes.HasPrefix(raw, []byte("\xfe\xff")):
		return utf16Big
	case bytes.HasPrefix(raw, []byte("\xff\xfe")):
		return utf16Little
	}
	big, little, units := 0, 0, 0
	for ; len(raw) >= 2 && raw[0]|raw[1] != 0; raw, units = raw[2:], units+1 {
		if raw[0] <= lastAlphabetPage {
			big++
		} else if raw[1] <= lastAlphabetPage {
			little++
		}
	}
	switch {
	case units < fewestUnits:
	case 4*big >= 3*units:
		return utf16Big
	case 4*little >= 3*units:
		return utf16Little
	}
	return nil
}
