package notation

import (
	"cmp"
	"regexp"
	"slices"
)

// heading is what may stand before the notes: "1=G 3/4 ♩=90". The tempo makes no difference to a search.
type heading struct {
	hasKey    bool
	key       int // semitones from C to the first degree, the shorter way round but up to G
	metre     string
	oneOctave bool // holds all the plain notes
}

const metrePattern = `(?:[1-9]|1[0-2])/(?:2|4|8|16)`

var (
	headingItem = regexp.MustCompile(`^(?:(?i:key:? ?)?1 ?= ?([#♯b♭]?)([A-Ga-g])([#♯b♭]?)[调調]?|\(?(` + metrePattern + `)\)?(?:拍| time)?|(?:♩|(?i:bpm|tempo)) ?[=:] ?\d{1,3})(?:[ ,;:|]+|$)`)
	// metreChange matches a metre at the start of a later bar.
	metreChange = regexp.MustCompile(`(\| ?)\(?` + metrePattern + `\)? `)
	degreeValue = regexp.MustCompile(`(?:^|[^| ] |,)[#b]?[0-8]/\d`)
)

// cutHeading takes "3/4" for a metre, unless it is the third degree as a quarter note: then others have values too.
func cutHeading(lines []line) (h heading, body []line) {
	const mostItems = 4
	body = slices.Clone(lines)
	for i := 0; i < mostItems && len(body) > 0; i++ {
		m := headingItem.FindStringSubmatch(body[0].Text)
		if m == nil || m[4] != "" && !h.hasKey && degreeValue.MatchString(joined(body)[len(m[0]):]) {
			break
		}
		if h.metre = cmp.Or(m[4], h.metre); m[2] != "" {
			const lowest = -4 // A flat
			h.hasKey, h.key = true, (newTone(majorScale[stepOf(m[2][0])], m[1]+m[3], "", "").pitch-lowest)%octave+lowest
		}
		if body[0].Text = body[0].Text[len(m[0]):]; body[0].Text == "" {
			body = body[1:]
		}
	}
	if h.metre != "" {
		body = rewritten(body, func(text string) string { return metreChange.ReplaceAllString(text, "$1") })
	}
	return h, body
}
