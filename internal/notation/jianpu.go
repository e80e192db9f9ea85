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
	jianpuNote  = regexp.MustCompile(`^([#♯b♭♮]?)([0-7])([',_\x{307}\x{323}\x{332}\x{333}]*)([.·•]?)`)
	jianpuText  = regexp.MustCompile(`^(?:[#♯b♭♮]?[0-7]|[-',_\x{307}\x{323}\x{332}\x{333}.·• |‖:()\[\]])+$`)
	jianpuHold  = regexp.MustCompile(`- ?(?:[-|]|$)`)
	jianpuPair  = regexp.MustCompile(`\d[^ |-]* +[#♯b♭]?\d`)
	jianpuGroup = regexp.MustCompile(`[^ |‖:()\[\]-]+|-`)
	jianpuBeats = regexp.MustCompile(`[^| ]:\.?\d`)
	jianpuMarks = strings.NewReplacer("'", "↑", ",", "↓")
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
	t := &transcript{notation: "jianpu"}
	t.setTempo(h.tempo)
	shared, marked, owed := groupsShareABeat(lines), false, 0.0
	for _, l := range lines {
		for _, group := range jianpuGroup.FindAllString(norm.NFD.String(l.Text), -1) {
			if group == "-" && len(t.events) > 0 {
				t.events[len(t.events)-1].beats++
				t.timed = true
				continue
			}
			events, hasMarks := jianpuEvents(strings.TrimLeft(group, "-"), h.key, shared, &owed)
			if events == nil && group != "-" {
				return Reading{}, l.Fault(group, errNotJianpu)
			}
			if err := cmp.Or(ctx.Err(), t.addAll(events)); err != nil {
				return Reading{}, l.Fault(group, err)
			}
			marked = marked || hasMarks
			t.timed = t.timed || slices.ContainsFunc(events, func(e event) bool { return e.rest || e.beats != 1 })
		}
	}
	if _, widest := t.leaps(); !marked {
		t.guessOctaves(widest >= seventh)
	}
	t.doubt("the numbers were read as degrees of a major scale, so that a minor one starts on 6")
	return t.reading(), nil
}

// groupsShareABeat tells "3 35 6", where underlines were lost, from "1155 665-", where groups are bars.
func groupsShareABeat(lines []line) bool {
	const mostInABeat = 4
	text, fewest, most := joined(lines), MaxNotes, 0
	for _, group := range strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '|' }) {
		if count := len(group) - len(strings.Map(withoutDigit, group)); count > 0 {
			fewest, most = min(fewest, count), max(most, count)
		}
	}
	return fewest == 1 && most <= mostInABeat && !strings.ContainsAny(text, "_\u0332\u0333")
}

func withoutDigit(r rune) rune {
	if r >= '0' && r <= '9' {
		return -1
	}
	return r
}

// jianpuEvents reads degrees that are run together. Where underlines were lost, the time that a dot adds is owed by the next note.
func jianpuEvents(group string, key int, shared bool, owed *float64) (events []event, marked bool) {
	beats, count := 1.0, len(group)-len(strings.Map(withoutDigit, group))
	if shared {
		beats /= float64(max(count, 1))
	}
	for group != "" && len(events) <= MaxNotes {
		m := jianpuNote.FindStringSubmatch(group)
		if m == nil {
			return nil, false
		}
		e := event{rest: m[2] == "0", beats: beats - *owed}
		if halves := strings.Count(m[3], "_") + strings.Count(m[3], "\u0332") + 2*strings.Count(m[3], "\u0333"); halves > 0 || e.beats <= 0 {
			e.beats = beats / float64(int(1)<<min(halves, 8))
		}
		if *owed = 0; m[4] != "" {
			if e.beats *= 1.5; shared {
				*owed = e.beats / 3
			}
		}
		if !e.rest {
			e.pitch = newTone(key+majorScale[m[2][0]-'1'], m[1], "", jianpuMarks.Replace(m[3])).pitch
		}
		events, marked, group = append(events, e), marked || strings.ContainsAny(m[3], "',\u0307\u0323"), group[len(m[0]):]
	}
	return events, marked
}
