package abc

import (
	"html"
	"regexp"
	"strconv"
	"strings"

	"melodyfind/internal/formats/sheet"
)

var (
	ligatures = strings.NewReplacer(`\ss`, "ß", `\ae`, "æ", `\AE`, "Æ", `\oe`, "œ", `\OE`, "Œ", `\aa`, "å", `\AA`, "Å", `\&`, "&amp;", `\-`, "-")
	escape    = regexp.MustCompile(`\\(?:u[\da-fA-F]{4}|[0-3][0-7]{2}|[` + "`" + `'^~"=/cvHo;][A-Za-z])`)
	// accents has their names in HTML.
	accents = map[byte]string{
		'`': "grave", '\'': "acute", '^': "circ", '~': "tilde", '"': "uml", '=': "macr",
		'/': "slash", 'c': "cedil", 'v': "caron", 'H': "dblac", 'o': "ring", ';': "ogon",
	}
)

// unescaped turns \'e, \u00e9, \351 and &eacute; into é.
func unescaped(text string) string {
	return html.UnescapeString(escape.ReplaceAllStringFunc(ligatures.Replace(text), func(code string) string {
		if r, _, _, err := strconv.UnquoteChar(code, 0); err == nil && len(code) > len(`\'e`) {
			return string(r)
		}
		return "&" + code[2:] + accents[code[1]] + ";"
	}))
}

// verses is where a voice's next line of lyrics goes. Places are among the singable notes.
type verses struct {
	singable []int // the first note of each chord
	lineFrom int   // where the last line of music starts
	sungFrom int   // where the lyrics under it start
	sungTo   int   // where the music ended at the last lyrics
	verse    int   // how many lines of lyrics are under it
}

var (
	// lyricItem matches a syllable with any dash after it, or a sign.
	lyricItem   = regexp.MustCompile(`(?:\\.|[^-_*| \t\\])+-?|[-_*|]`)
	verseNumber = regexp.MustCompile(`^\d+[.)]~`)
)

// sing sets a w: field to the line of music above it, or if it is too long for that, to all that has no lyrics yet.
func (v *voice) sing(text string) {
	const maxVerses, spare = 50, 2 // a line often has a syllable or two too many
	items := lyricItem.FindAllString(verseNumber.ReplaceAllString(text, ""), -1)
	if v.verse++; v.verse == 1 {
		if v.sungFrom = v.lineFrom; len(items)-strings.Count(text, "|") > len(v.singable)-v.lineFrom+spare {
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
