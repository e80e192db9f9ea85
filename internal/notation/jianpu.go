package notation

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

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
