package notation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var (
	// Theory books put a caret before, over or after a degree.
	degree      = regexp.MustCompile(`^\^?([#♯b♭♮]?)\^?(\d)[\x{302}^]?([#♯♭]|b$)?` + octaveSigns)
	bOctaveName = regexp.MustCompile(`^b\d$`)
)

// degrees reads "3 2 1 2", "1 2 b3" and "1155665" in the scale of C major. It returns nil for numbers that are more likely MIDI's.
func degrees(words []word) *spelling {
	if !areDegrees(words) {
		return nil
	}
	return &spelling{
		notation: "scale degrees",
		doubts:   []string{"the numbers were read as degrees of a major scale; for a minor one, write b3, b6 and b7"},
		tones:    degreeTones,
	}
}

func degreeTones(name string) []tone {
	return tonesOf(name, degree, func(match []string) tone {
		step := int(match[2][0]) - '1'
		if step < 0 {
			return tone{rest: true}
		}
		t := newTone(majorScale[step%7]+step/7*octave, match[1]+match[3], "", match[4])
		t.marked = t.marked || step >= 7
		return t
	})
}

func areDegrees(words []word) bool {
	var digits [10]bool
	single, pairs, runs := 0, 0, 0 // words of one digit, words that may be MIDI notes, and longer ones
	pastTwoOctaves := false        // so that they count no semitones
	for _, w := range words {
		if w.isRest() || bOctaveName.MatchString(w.name) {
			continue
		}
		count := 0
		for _, r := range w.name {
			if r >= '0' && r <= '9' {
				digits[r-'0'] = true
				count++
			}
		}
		switch {
		case count == 0 || !degree.MatchString(w.name):
			return false
		case count == 1:
			single++
		case count == 2 || count == 3 && (w.name <= "127" || strings.Contains(w.name, "0")):
			pairs, pastTwoOctaves = pairs+1, pastTwoOctaves || w.name > "24"
		default:
			runs++
		}
	}
	if pairs+runs == 0 {
		// "0 2 4 5 7 9" counts semitones. Those seldom include 1, and degrees seldom lack it.
		return single > 0 && (digits[1] || !digits[0] && !digits[9])
	}
	return !digits[8] && !digits[9] && (runs >= pairs || single+runs > 0 && (!digits[0] || single > pairs && pastTwoOctaves) && !mostlySingable(words))
}

// mostlySingable tells "62 64 65 675" and "55 57 62 5", MIDI notes with a slip, from "11 55 66 5".
func mostlySingable(words []word) bool {
	singable := 0
	for _, w := range words {
		if len(w.name) == 2 && w.name >= "45" {
			singable++
		}
	}
	return 3*singable >= 2*len(words)
}

// Jianpu is numbered notation: degrees with a rhythm. A dash holds a note for another beat, and 0 is a rest.

var (
	// jianpuNote has a degree, marks for its octave and for halving it, and dots.
	jianpuNote     = regexp.MustCompile(`([#♯b♭♮]?[0-7])([',_\x{307}\x{323}\x{332}\x{333}]*)([.·•]?)`)
	jianpuText     = regexp.MustCompile(`^(?:[#♯b♭♮]?[0-7]|[-',_\x{307}\x{323}\x{332}\x{333}.·• |‖:()\[\]])+$`)
	jianpuHold     = regexp.MustCompile(`- ?(?:[-|]|$)`)
	jianpuPair     = regexp.MustCompile(`\d[^ |-]* +[#♯b♭]?\d`)
	jianpuGroup    = regexp.MustCompile(`[^ |‖:()\[\]-]+|-`)
	jianpuSingle   = regexp.MustCompile(`(?:^|[ |])[^\d |]*\d[^\d |]*(?:[ |]|$)`)
	jianpuUnshared = regexp.MustCompile(`(?:\d[^\d |]*){5}|[_\x{332}\x{333}]`)
	jianpuSeventh  = regexp.MustCompile(`7\D*1|1\D*7`)
	jianpuBeats    = regexp.MustCompile(`[^| ]:\.?\d`)
	jianpuMarks    = strings.NewReplacer("'", "↑", ",", "↓", "\u0332", "_", "\u0333", "__")
)

// isJianpu recognizes degrees with something that a list of numbers would not have: a heading, a held note, or bars.
func isJianpu(h heading, lines []line) bool {
	text := joined(lines)
	if !jianpuText.MatchString(text) || jianpuBeats.MatchString(text) || strings.Contains(text, ",") && commasPartWords(text) {
		return false
	}
	// In "1 - 2 - 3" and "1-2-3 4-5" the dashes only part the notes.
	holds := jianpuHold.MatchString(text) ||
		strings.Contains(text, " - ") && (h.metre != "" || slices.ContainsFunc(lines, func(l line) bool { return jianpuPair.MatchString(l.Text) }))
	if strings.Contains(text, "-") && !holds {
		return false
	}
	return h.hasKey || (holds || h.metre != "" || strings.ContainsAny(text, "|‖_\u0332")) && !mostlySingable(splitWords(lines))
}

// readJianpu keeps plain degrees in one octave, as the notation does, unless a 7 beside a 1 shows that its dots were lost in typing.
func readJianpu(ctx context.Context, h heading, lines []line) (Reading, error) {
	var words []word
	text := norm.NFD.String(joined(lines))
	// Where underlines were lost, as in "3 35 6. 5", a group shares a beat, and the time that a dot adds is owed by the next note.
	// But the groups of "1155 665-" are bars.
	shared, beats, owed := jianpuSingle.MatchString(text) && !jianpuUnshared.MatchString(text), 0.0, 0.0
	for _, group := range jianpuGroup.FindAllString(text, -1) {
		if beats++; group == "-" && words != nil {
			words[len(words)-1].duration = fmt.Sprintf(":%f", beats)
		}
		if ctx.Err() != nil || len(words) > 2*MaxNotes {
			break // enough to be refused
		}
		notes := jianpuNote.FindAllStringSubmatch(group, MaxNotes+1)
		for _, m := range notes {
			marks := jianpuMarks.Replace(m[2])
			if beats = math.Pow(2, -float64(strings.Count(marks, "_"))); shared {
				beats = max(1/float64(len(notes))-owed, 0.5/float64(len(notes)))
			}
			if owed = 0; m[3] != "" {
				owed, beats = beats/2, beats*dotted(1)
			}
			w := word{text: group, name: m[1] + strings.ReplaceAll(marks, "_", "")}
			if words = append(words, w); beats != 1 {
				words[len(words)-1].duration = fmt.Sprintf(":%f", beats)
			}
		}
	}
	s := &spelling{"jianpu", []string{"the numbers were read as degrees of a major scale, so that a minor one starts on 6"}, degreeTones}
	h.oneOctave = !jianpuSeventh.MatchString(text)
	return s.read(words, s.spell(ctx, words), h)
}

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
