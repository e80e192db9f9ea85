package notation

import (
	"regexp"
	"slices"
	"strings"
)

// heading is what may stand before the notes: "1=G 3/4 ♩=90".
type heading struct {
	hasKey    bool
	key       int // semitones from C to the first degree, the shorter way round but up to G
	metre     string
	oneOctave bool    // holds all the plain notes
	tempo     float64 // beats a minute, or 0
}

const metrePattern = `(?:[1-9]|1[0-2])/(?:2|4|8|16)`

var (
	headingItem = regexp.MustCompile(`^(?:1 ?= ?([#♯b♭]?)([A-Ga-g])([#♯b♭]?)[调調]?|\(?(` + metrePattern + `)\)?(?:拍| time)?|(?:♩|(?i:bpm|tempo)) ?[=:] ?(\d{1,3}))(?:[ ,;:|]+|$)`)
	// metreChange matches a metre at the start of a later bar.
	metreChange = regexp.MustCompile(`(\| ?)\(?` + metrePattern + `\)? `)
	degreeValue = regexp.MustCompile(`(?:^|[^| ] |,)[#b]?[0-8]/\d`)
)

// cutHeading takes "3/4" for a metre, unless it is the third degree as a quarter note: then others have values too.
func cutHeading(lines []line) (h heading, body []line) {
	const mostItems = 4
	body = slices.Clone(lines)
	for range mostItems {
		if len(body) == 0 {
			break
		}
		m := headingItem.FindStringSubmatch(body[0].Text)
		if m == nil {
			break
		}
		rest := body[0].Text[len(m[0]):]
		if m[4] != "" && !h.hasKey && degreeValue.MatchString(rest+" "+joined(body[1:])) {
			break
		}
		switch {
		case m[2] != "":
			const fourthDown = -4
			h.hasKey, h.key = true, (newTone(majorScale[stepOf(m[2][0])], m[1]+m[3], "", "").pitch-fourthDown)%octave+fourthDown
		case m[4] != "":
			h.metre = m[4]
		default:
			h.tempo = number(m[5], 0)
		}
		if body[0].Text = rest; rest == "" {
			body = body[1:]
		}
	}
	if h.metre != "" {
		body = rewritten(body, func(text string) string { return strings.TrimSpace(metreChange.ReplaceAllString(text, "$1")) })
	}
	return h, body
}
