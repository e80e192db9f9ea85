package abc

import (
	"regexp"
	"slices"
	"strings"

	"melodyfind/internal/formats/sheet"
)

const (
	maxPasses = 16
	maxOrder  = 100 // parts played
)

// bars is how far a voice has come in its bars, repeats and parts.
type bars struct {
	bar          sheet.Bar // the one being written
	open, closed bool      // a repeat is open; one has been closed
	section      int       // the bar that a repeat with no opening sign goes back to, or 0 for the usual one
	parts        []part
}

// part is what follows a P: field in the body.
type part struct {
	label  rune
	serial int // from 1, since a label may come twice
	from   int // a voice's bar
}

// closeBar does nothing to an empty bar, whose signs then go to the next.
func (v *voice) closeBar() {
	if v.bar.Quarters = max(v.bar.Quarters, v.at); v.bar.Quarters > 0 {
		v.Bars = append(v.Bars, v.bar)
		v.bar = sheet.Bar{Endings: v.bar.Endings}
	}
	v.at, v.last.quarters, v.inOverlay, v.inChord = 0, 0, false, false
}

// barLine takes a repeat with no opening sign back to the last double bar, but the first one to the start, as abc2midi does.
func (v *voice) barLine(sign string) {
	v.closeBar()
	clear(v.accidentals)
	if len(sign) == 1 {
		return
	}
	v.bar.Endings = nil
	if colons := skip(sign, 0, ":"); colons > 0 && len(v.Bars) > 0 {
		if colons == len(sign) { // "::" is a colon for each side
			colons = 1
		}
		v.Bars[len(v.Bars)-1].Times = min(colons+1, maxPasses)
		if !v.open && v.section > 0 && v.section < len(v.Bars) && v.Bars[v.section].Endings == nil {
			v.Bars[v.section].Opens = true
		}
		v.open, v.closed, v.section = false, true, 0
	} else if v.closed {
		v.section = len(v.Bars)
	}
	if strings.HasSuffix(sign, ":") {
		v.bar.Opens, v.open = true, true
	}
}

// passesOf reads "1", "1,3" or "1-3".
func passesOf(text string) (passes []int) {
	for item := range strings.SplitSeq(text, ",") {
		first, last, _ := strings.Cut(item, "-")
		for pass := max(number(first, 1), 1); pass <= min(number(last, number(first, 0)), maxPasses) && len(passes) < maxPasses; pass++ {
			passes = append(passes, int(pass))
		}
	}
	return passes
}

// enter starts a part at the voice's first note or rest in it, wherever the P: field stood among the voices.
func (v *voice) enter(p part) {
	if p.serial == 0 || len(v.parts) > 0 && v.parts[len(v.parts)-1].serial == p.serial {
		return
	}
	v.closeBar()
	p.from, v.section = len(v.Bars), len(v.Bars)
	v.parts = append(v.parts, p)
}

// spans returns the bars of the parts in an order, after any that come before the first part.
// Unless the order and the labels agree, the music is played as it is written, so that none is lost.
func (v *voice) spans(order string) []sheet.Span {
	written, to := map[rune]sheet.Span{}, len(v.Bars)
	for _, p := range slices.Backward(v.parts) {
		written[p.label], to = sheet.Span{From: p.from, To: to}, p.from
	}
	spans, played := []sheet.Span{{To: to}}, map[rune]bool{}
	for _, label := range order {
		spans, played[label] = append(spans, written[label]), true
	}
	if len(played) != len(v.parts) || slices.ContainsFunc(v.parts, func(p part) bool { return !played[p.label] }) {
		return nil
	}
	return spans
}

// repeatedParts matches a part or a group of them, and how often it is played.
var repeatedParts = regexp.MustCompile(`\(([A-Z]*)\)(\d*)|([A-Z])(\d+)`)

// orderOf spells out "A2(BC)2" as "AABCBC". Anything else is a remark for the player, and gives no order.
func orderOf(text string) string {
	for text = strings.NewReplacer(".", "", " ", "").Replace(text); len(text) <= maxOrder && repeatedParts.MatchString(text); {
		m := repeatedParts.FindStringSubmatch(text)
		text = strings.Replace(text, m[0], strings.Repeat(m[1]+m[3], int(min(number(m[2]+m[4], 1), maxOrder))), 1)
	}
	if len(text) > maxOrder || strings.ContainsFunc(text, func(r rune) bool { return r < 'A' || r > 'Z' }) {
		return ""
	}
	return text
}
