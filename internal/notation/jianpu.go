package notation

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Jianpu is numbered notation: degrees with a rhythm. A dash holds a note for another beat, and 0 is a rest.

var errNotJianpu = errors.New("is not jianpu, which the text was taken for")

var (
	// jianpuNote has an accidental, a degree, marks for its octave and for halving it, and dots.
	jianpuNote     = regexp.MustCompile(`([#♯b♭♮]?)([0-7])([',_\x{307}\x{323}\x{332}\x{333}]*)([.·•]?)`)
	jianpuText     = regexp.MustCompile(`^(?:[#♯b♭♮]?[0-7]|[-',_\x{307}\x{323}\x{332}\x{333}.·• |‖:()\[\]])+$`)
	jianpuHold     = regexp.MustCompile(`- ?(?:[-|]|$)`)
	jianpuPair     = regexp.MustCompile(`\d[^ |-]* +[#♯b♭]?\d`)
	jianpuGroup    = regexp.MustCompile(`[^ |‖:()\[\]-]+|-`)
	jianpuSingle   = regexp.MustCompile(`(?:^|[ |])[^\d |]*\d[^\d |]*(?:[ |]|$)`)
	jianpuUnshared = regexp.MustCompile(`(?:\d[^\d |]*){5}|[_\x{332}\x{333}]`)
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

// readJianpu keeps plain degrees in one octave, as the notation does, unless a leap shows that its dots were lost in typing.
func readJianpu(ctx context.Context, h heading, lines []line) (Reading, error) {
	t, text := &transcript{notation: "jianpu"}, norm.NFD.String(joined(lines))
	t.setTempo(h.tempo)
	// Where underlines were lost, as in "3 35 6. 5", a group shares a beat, and the time that a dot adds is owed by the next note.
	// But the groups of "1155 665-" are bars.
	shared, owed := jianpuSingle.MatchString(text) && !jianpuUnshared.MatchString(text), 0.0
	for _, l := range lines {
		for _, group := range jianpuGroup.FindAllString(norm.NFD.String(l.Text), -1) {
			if group == "-" && len(t.events) > 0 {
				t.events[len(t.events)-1].beats++
			} else if group != "-" && !startsWithAny(group, digits+"#b") && !strings.ContainsAny(group, "♯♭♮") {
				return Reading{}, l.Fault(group, errNotJianpu)
			}
			notes := jianpuNote.FindAllStringSubmatch(group, MaxNotes+1)
			for _, m := range notes {
				e := event{rest: m[2] == "0", beats: 1 / float64(int(1)<<min(strings.Count(jianpuMarks.Replace(m[3]), "_"), 8))}
				if shared {
					e.beats = max(1/float64(len(notes))-owed, 0.5/float64(len(notes)))
				}
				if owed = 0; m[4] != "" {
					owed, e.beats = e.beats/2, e.beats*dotted(1)
				}
				if !e.rest {
					e.pitch = newTone(h.key+majorScale[m[2][0]-'1'], m[1], "", jianpuMarks.Replace(m[3])).pitch
				}
				if err := cmp.Or(ctx.Err(), t.add(e)); err != nil {
					return Reading{}, l.Fault(group, err)
				}
			}
		}
	}
	t.timed = slices.ContainsFunc(t.events, func(e event) bool { return e.rest || e.beats != 1 })
	if _, widest := t.leaps(); !strings.ContainsAny(text, "',\u0307\u0323") {
		t.guessOctaves(widest >= seventh)
	}
	t.doubt("the numbers were read as degrees of a major scale, so that a minor one starts on 6")
	return t.reading(), nil
}
