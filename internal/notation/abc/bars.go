package abc

import (
	"strings"

	"melodyfind/internal/formats/sheet"
)

const (
	maxPasses = 16
	maxOrder  = 500 // parts played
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
	label  byte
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

// spans returns the bars of the parts in an order, after any that come before the first part and before
// any that the order leaves out. If it names a part that is not there, the music is played as it is written.
func (v *voice) spans(order string) (spans []sheet.Span) {
	if order == "" || v.parts == nil {
		return nil
	}
	written := map[byte]sheet.Span{}
	var others []sheet.Span
	for i, p := range v.parts {
		span := sheet.Span{From: p.from, To: len(v.Bars)}
		if i+1 < len(v.parts) {
			span.To = v.parts[i+1].from
		}
		if _, twice := written[p.label]; twice || strings.IndexByte(order, p.label) < 0 {
			others = append(others, span)
		} else {
			written[p.label] = span
		}
	}
	spans = append(spans, sheet.Span{To: v.parts[0].from})
	for _, label := range []byte(order) {
		span, ok := written[label]
		if !ok {
			return nil
		}
		spans = append(spans, span)
	}
	return append(spans, others...)
}

// orderOf spells out "A2(BC)2" as "AABCBC". Anything else is a remark for the player, and gives no order.
func orderOf(text string) string {
	var order string
	var opened []int
	last := 0 // where the part or group that a number repeats starts
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case c >= 'A' && c <= 'Z':
			last, order = len(order), order+text[at:at+1]
		case c == '(':
			opened = append(opened, len(order))
		case c == ')' && len(opened) > 0:
			last, opened = opened[len(opened)-1], opened[:len(opened)-1]
		case c >= '1' && c <= '9':
			end := skip(text, at, digits)
			order, at = order[:last]+strings.Repeat(order[last:], int(min(number(text[at:end], 1), maxOrder))), end-1
		case c != '.' && c != ' ':
			return ""
		}
		if len(order) > maxOrder {
			return ""
		}
	}
	return order
}
