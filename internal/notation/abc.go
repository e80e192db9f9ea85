package notation

import (
	"context"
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
	abcLoneNotes = regexp.MustCompile(`^[ |]*(?:[A-Ga-g][,']*[23468]?[ |][ |\]]*)+$`)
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

// areBarsOfABC tells "G2 B2 d2 B2 | A2 c2 B4", where each word could also be a name and an octave. Its numbers are lengths
// if they come with ABC's mix of cases, or if as octaves they would leap: then they fill the bars evenly, or skip the third.
func areBarsOfABC(lines []line) bool {
	text := joined(lines)
	if !abcLoneNotes.MatchString(text+" ") || !strings.ContainsAny(text, digits) {
		return false
	}
	even, before := false, 0.0
	for bar := range strings.SplitSeq(text, "|") {
		units := 0.0
		for word := range strings.FieldsSeq(strings.Trim(bar, "] ")) {
			units += number(strings.TrimLeft(word[1:], ",'"), 1)
		}
		even, before = even || units == before && units > 0, units
	}
	hasTwo, hasLong := strings.Contains(text, "2"), strings.ContainsAny(text, "468")
	return mixesCase(lines) && (even || hasTwo) || hasTwo && even && (hasLong || abcUnitNote.MatchString(text)) ||
		hasTwo && hasLong && strings.Contains(text, "|") && !strings.Contains(text, "3") && abcCapital.MatchString(text)
}

func readABC(ctx context.Context, lines []line, h heading) (Reading, error) {
	if h.metre != "" && len(lines) > 0 {
		lines[0].Text = "[L:1/8][M:" + h.metre + "]" + lines[0].Text
	}
	score, err := abc.ReadTyped(ctx, lines)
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
	return Reading{Notes: top, Timed: true, Notation: "ABC", Guessed: make([]bool, len(top)), Doubts: score.Warnings}, nil
}
