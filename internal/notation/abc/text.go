package abc

import (
	"html"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"melodyfind/internal/formats/sheet"
)

var (
	escape = regexp.MustCompile(`\\(?:u[\da-fA-F]{4}|[0-3][0-7]{2}|ss|ae|AE|oe|OE|aa|AA|/[oOlL]|[` + "`" + `'^~"=.cuvH,;o][A-Za-z]|[\\%&oO-])`)
	// escapedLetters are not a letter and an accent.
	escapedLetters = map[string]string{
		"ss": "ß", "ae": "æ", "AE": "Æ", "oe": "œ", "OE": "Œ", "aa": "å", "AA": "Å", "oa": "å", "oA": "Å",
		"/o": "ø", "/O": "Ø", "/l": "ł", "/L": "Ł", "o": "ø", "O": "Ø", `\`: `\`, "%": "%", "&": "&", "-": "-",
	}
	accents = map[byte]string{
		'`': "\u0300", '\'': "\u0301", '^': "\u0302", '~': "\u0303", '=': "\u0304", 'u': "\u0306", '.': "\u0307",
		'"': "\u0308", 'H': "\u030b", 'v': "\u030c", 'c': "\u0327", ',': "\u0327", ';': "\u0328",
	}
)

// unescaped turns \'e, \u00e9, \351 and &eacute; into é.
func unescaped(text string) string {
	if !strings.ContainsAny(text, `\&`) {
		return text
	}
	return escape.ReplaceAllStringFunc(html.UnescapeString(text), func(code string) string {
		if letter, ok := escapedLetters[code[1:]]; ok {
			return letter
		} else if r, _, _, err := strconv.UnquoteChar(code, 0); err == nil && len(code) > 3 {
			return string(r)
		} else if code[1] == 'o' {
			return "ø" + code[2:]
		}
		return norm.NFC.String(code[2:] + accents[code[1]])
	})
}

// verses is where a voice's next line of lyrics goes. Places are among the singable notes.
type verses struct {
	singable []int // the first note of each chord
	lineFrom int   // where the last line of music starts
	sungFrom int   // where the lyrics under it start
	sungTo   int   // where the music ended at the last lyrics
	verse    int   // how many lines of lyrics are under it
}

func (v *verses) startLine(continued bool) {
	if !continued || v.verse > 0 {
		v.lineFrom, v.verse = len(v.singable), 0
	}
}

var (
	// lyricItem matches a syllable with any dash after it, or a sign.
	lyricItem   = regexp.MustCompile(`(?:\\.|[^-_*| \t\\])+-?|[-_*|]`)
	verseNumber = regexp.MustCompile(`^\d+[.)]~`)
)

// sing sets a w: field to the line of music above it, or if it is too long for that, to all that has no lyrics yet.
func (v *voice) sing(text string) {
	const maxVerses = 50
	items := lyricItem.FindAllString(verseNumber.ReplaceAllString(text, ""), -1)
	if v.verse++; v.verse == 1 {
		if v.sungFrom = v.lineFrom; len(items)-strings.Count(text, "|") > (len(v.singable)-v.lineFrom)*3/2 {
			v.sungFrom = v.sungTo
		}
		v.sungTo = len(v.singable)
	}
	notes, last := v.singable[v.sungFrom:], (*sheet.Syllable)(nil)
	at := 0
	for _, item := range items {
		switch {
		case at == len(notes) || v.verse > maxVerses:
			return
		case item == "|":
			for at > 0 && at < len(notes) && v.Notes[notes[at]].Bar == v.Notes[notes[at-1]].Bar {
				at++
			}
			continue
		case item == "-" && last != nil:
			last.Joined = true
		case !startsWithAny(item, "-_*"):
			n, joined := &v.Notes[notes[at]], strings.HasSuffix(item, "-") && !strings.HasSuffix(item, `\-`)
			if joined {
				item = item[:len(item)-1]
			}
			n.Lyrics = append(n.Lyrics, sheet.Syllable{Verse: v.verse, Text: strings.ReplaceAll(unescaped(item), "~", " "), Joined: joined})
			last = &n.Lyrics[len(n.Lyrics)-1]
		}
		at++
	}
}
