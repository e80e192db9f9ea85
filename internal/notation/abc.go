package notation

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"melodyfind/internal/notation/abc"
)

var (
	abcWitness   = regexp.MustCompile(`^(X: *\d|[KLM]: *[A-Ha-gn\d]|T:)|(^| |\[)K: *[A-G]`)
	abcBareBody  = regexp.MustCompile(`^(?:[_^=]*[A-Ga-gzx]|[\d,'/<>|:()\[\]{}~. -]|"[^"]*"|![a-z]+!)+$`)
	abcBeats     = regexp.MustCompile(`:[\d.]`)
	abcOnlySign  = regexp.MustCompile(`[_^=][A-Ga-g]|[A-Ga-g][<>][A-Ga-g]|\(3[A-Ga-g]|\|:|:\||z|[A-Ga-g]/([^\d]|$)`)
	abcSmall     = regexp.MustCompile(`[ac-g]`)
	abcCapital   = regexp.MustCompile(`[A-G]`)
	abcLength    = regexp.MustCompile(`[A-Ga-g][,']*[23]`)
	abcUnitNote  = regexp.MustCompile(`[A-Ga-g]([A-Gac-g |]|$)`)
	abcLetterRun = regexp.MustCompile(`[A-Ga-g][A-Gac-g]|[A-Ga-g]\d[A-Ga-g]`)
	abcLoneNote  = regexp.MustCompile(`^[A-Ga-g][,']*([23468]?)$`)
)

func hasABCFields(lines []line) bool {
	return slices.ContainsFunc(lines, func(l line) bool { return strings.Contains(l.Text, ":") && abcWitness.MatchString(l.Text) })
}

// isBareABC recognizes bars that were copied without their header: by a sign that only ABC has, or by
// letters that are run together and either mix their case or have a length here and there.
func isBareABC(lines []line) bool {
	text := joined(lines)
	isOther := func(w word) bool {
		_, err := beatsOf(w.duration)
		return err != nil || nameOrNumber(w.name) == nil && !w.isRest()
	}
	if !abcBareBody.MatchString(text) || abcBeats.MatchString(text) || !slices.ContainsFunc(splitWords(lines), isOther) {
		return false
	}
	return abcOnlySign.MatchString(text) || abcLetterRun.MatchString(text) && (mixesCase(lines) || abcLength.MatchString(text) && abcUnitNote.MatchString(text))
}

// mixesCase overlooks the first letter of a line, which a phone makes a capital.
func mixesCase(lines []line) bool {
	return abcSmall.MatchString(joined(lines)) && abcCapital.MatchString(joined(rewritten(lines, func(text string) string { return text[1:] })))
}

// areBarsOfABC tells "G2 B2 d2 B2 | A2 c2 B4", where each word could also be a name and an octave.
// Its numbers are lengths if they fill bars of different notes evenly, or if they come with ABC's mix of cases.
func areBarsOfABC(lines []line) bool {
	var units, notes []int // of each bar
	numbers := map[string]bool{}
	for bar := range strings.FieldsFuncSeq(joined(lines), func(r rune) bool { return r == '|' || r == ']' }) {
		sum, words := 0, strings.Fields(bar)
		for _, word := range words {
			m := abcLoneNote.FindStringSubmatch(word)
			if m == nil {
				return false
			}
			sum, numbers[m[1]] = sum+int(number(m[1], 1)), true
		}
		if sum > 0 {
			units, notes = append(units, sum), append(notes, len(words))
		}
	}
	if len(units) == 0 || len(numbers) == 1 && numbers[""] {
		return false
	}
	// The first and last bars may be short.
	full, longest := 0, slices.Max(units)
	for i, sum := range units {
		if sum == longest {
			full++
		} else if i > 0 && i < len(units)-1 {
			full = -len(units)
		}
	}
	even, mixed := full > 1, mixesCase(lines)
	skipsAnOctave := (numbers["2"] && numbers["4"] && !numbers["3"] || numbers["6"] || numbers["8"]) && abcCapital.MatchString(joined(lines))
	return mixed && (even || numbers["2"] || numbers[""] && numbers["3"]) ||
		even && len(numbers) > 1 && (slices.Min(notes) < slices.Max(notes) && (numbers["2"] || numbers[""]) || numbers["2"] && numbers[""]) ||
		len(units) > 1 && skipsAnOctave && numbers["2"]
}

func readABC(ctx context.Context, lines []line, h heading) (Reading, error) {
	if h.metre != "" && len(lines) > 0 {
		lines[0].Text = fmt.Sprintf("[L:1/8][M:%s][Q:%g]%s", h.metre, h.tempo, lines[0].Text)
	}
	written, err := abc.ReadTyped(ctx, lines)
	if errors.Is(err, abc.ErrNoNotes) {
		return Reading{}, errNoNotes
	} else if err != nil {
		return Reading{}, err
	}
	score, err := written.Play(ctx, "")
	if err != nil || len(score.Parts) == 0 {
		return Reading{}, err
	}
	const rounding = 1e-6 // seconds
	top := score.Parts[0].Notes[:1]
	for _, n := range score.Parts[0].Notes[1:] {
		if last := &top[len(top)-1]; n.Start > last.End-rounding && n.Start > last.Start {
			last.End = min(last.End, n.Start)
			top = append(top, n)
		}
	}
	if len(top) > MaxNotes {
		return Reading{}, fmt.Errorf("the melody is over the limit of %d notes", MaxNotes)
	}
	return Reading{Notes: top, Timed: true, Notation: "ABC", Guessed: make([]bool, len(top)), Doubts: written.Warnings}, nil
}
