package words

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// gap is what comes between two syllables.
type gap uint8

const (
	unmarked gap = iota
	hyphen
	blank
	newLine
)

// piece is a lyric event without its markup.
type piece struct {
	before, after gap
	text          string
}

// joinable rewrites lyric events, in whichever convention, so that each holds a syllable and ends with
// the blank or line break that follows it. It works in place.
func joinable(events []Syllable) []Syllable {
	syllables, gaps := events[:0], make([]gap, 0, len(events))
	blanks := 0
	for _, e := range events {
		p := parsePiece(e.Text)
		blanks += one(p.before == blank || p.after == blank)
		if last := len(gaps) - 1; last >= 0 {
			if gaps[last] != hyphen || p.before != blank {
				gaps[last] = max(gaps[last], p.before)
			}
			if !strings.ContainsFunc(p.text, isSaid) { // punctuation belongs to the syllable before it
				if gaps[last] < blank && len(syllables[last].Text) < maxNameLength && strings.Trim(p.text, ".,;:!?)”。，、！？") == "" {
					syllables[last].Text += p.text
				}
				if p.after != hyphen || gaps[last] == unmarked {
					gaps[last] = max(gaps[last], p.after)
				}
			}
		}
		if strings.ContainsFunc(p.text, isSaid) {
			syllables, gaps = append(syllables, Syllable{e.Start, p.text}), append(gaps, p.after)
		}
	}
	// Where hardly any blank is written, every event that has no hyphen ends a word.
	blanksImplied := 10*blanks < len(gaps)
	for i, g := range gaps {
		switch {
		case g == newLine, i == len(gaps)-1:
			syllables[i].Text += "\n"
		case g == blank, g == unmarked && blanksImplied && !endsUnspaced(syllables[i].Text):
			syllables[i].Text += " "
		}
	}
	return syllables
}

// Spaced returns a syllable of sheet music with the blank that ends a word, or nothing if it is only a mark.
// The number that opens a verse is left out, and a hyphen that was typed joins as a real one does.
func Spaced(syllable string, joined bool) string {
	text := Name(syllableMarks.Replace(syllable))
	if rest := strings.TrimLeft(text, "0123456789"); rest != text && strings.HasPrefix(rest, ".") {
		text = rest[1:]
	}
	joined = joined || strings.HasSuffix(text, "-")
	switch text = strings.Trim(text, " -"); {
	case !strings.ContainsFunc(text, isSaid):
		return ""
	case joined, endsUnspaced(text) && !strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Hangul, r) }):
		return text
	}
	return text + " "
}

var syllableMarks = strings.NewReplacer("_", " ", "‿", " ", "\u00ad", "-")

func isSaid(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// endsUnspaced reports whether text ends in a script whose syllables are written without hyphens or blanks.
func endsUnspaced(text string) bool {
	r, _ := utf8.DecodeLastRuneInString(text)
	return r >= 0x3000 || unicode.Is(unicode.Thai, r)
}

// lyricMarkup matches a tag for the encoding, and the reading that follows a Japanese character.
var lyricMarkup = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\{[@#][^{}]*\}|[\[(][\p{Hiragana}\p{Katakana}ー]+[\])]`)
})

var lyricEscapes = strings.NewReplacer(`\r`, "\n", `\n`, "\n")

// parsePiece knows the marks of Soft Karaoke (/ and \), of Yamaha's XF (/ < > ^) and of the standard (line ends).
func parsePiece(text string) (p piece) {
	if strings.HasPrefix(text, "%") { // a chord symbol
		return p
	}
	if strings.ContainsAny(text, "{[(") {
		text = lyricMarkup().ReplaceAllString(text, "")
	}
	if strings.HasSuffix(text, `\r`) || strings.HasSuffix(text, `\n`) {
		text = lyricEscapes.Replace(text)
	}
	text = strings.TrimLeftFunc(text, p.before.take)
	text = strings.TrimRightFunc(text, p.after.take)
	if text == "" {
		p.after = p.before
	}
	p.text = Clean(strings.ReplaceAll(text, "_", " "))
	return p
}

// take notes what a character at the edge of an event says of the gap there, if it is a mark.
func (g *gap) take(r rune) (isMark bool) {
	switch r {
	case '\r', '\n', '/', '\\', '<':
		*g = newLine
	case '-', '=':
		if *g != newLine {
			*g = hyphen
		}
	case ' ', '\t', '^', '>', '\u3000', '\u00a0':
		if *g == unmarked {
			*g = blank
		}
	case 0, '_', '~', '\ufeff':
	default:
		return false
	}
	return true
}
