package draw

import (
	"strconv"

	"melodyfind/internal/motif"
)

const legendTop = margin + 2*textHeight

// legend lists the motifs. If the score is too long to take in at once, each has a timeline of the whole under it,
// and the form has one above them all.
type legend struct {
	top, entryHeight float64
	timeline         *roll
}

const timelineHeight = 8.0

func newLegend(rolls []roll, form []motif.Span) legend {
	if len(rolls) <= 2 {
		return legend{top: legendTop, entryHeight: textHeight}
	}
	whole := roll{box: box{x: rollLeft, width: rollWidth}, from: rolls[0].from, to: rolls[len(rolls)-1].to}
	l := legend{legendTop, textHeight + 1.5*timelineHeight, &whole}
	if len(form) > 0 {
		l.top += formHeight + 8
	}
	return l
}

func (c canvas) formLegend(l legend, form []motif.Span) {
	if l.timeline != nil && len(form) > 0 {
		c.text(margin, legendTop-1, smallFont, "Form")
		c.form(*l.timeline, legendTop-13, form)
	}
}

func (c canvas) motifLegend(l legend, motifs []Motif) {
	if len(motifs) == 0 {
		c.text(margin, l.top, bodyFont, "No motifs.")
	}
	for i, motif := range motifs {
		y := l.top + l.entryHeight*float64(i)
		c.band(box{margin, y - 11, rollLeft - margin - 8, 14}, i)
		c.text(rollLeft, y, bodyFont, motif.Label)
		if l.timeline == nil {
			continue
		}
		c.rect(box{rollLeft, y + 6, rollWidth, timelineHeight}, paint{fill: blackKey})
		for _, notes := range motif.Occurrences {
			c.rect(l.timeline.under(notes, y+6, timelineHeight), motifPaint(i))
		}
	}
}

// band is a box in a motif's paint, with its number if there is room.
func (c canvas) band(b box, motif int) {
	p, number := motifPaint(motif), strconv.Itoa(motif+1)
	c.rect(b, p)
	label := font{size: 10, colour: plainBlack, bold: true}
	if p.fill == blue || p.fill == vermilion || p.fill == plainBlack {
		label.colour = "white"
	}
	if b.width >= float64(3+6*len(number)) {
		c.text(b.x+2, b.y+b.height/2+3.5, label, number)
	}
}

// motifPaint goes through the colours filled, and then through them again hollow.
func motifPaint(motif int) paint {
	colours := []string{blue, vermilion, green, purple, orange, skyBlue, plainBlack}
	colour := colours[motif%len(colours)]
	if motif/len(colours)%2 == 1 {
		return paint{fill: "white", stroke: colour}
	}
	return paint{fill: colour}
}
