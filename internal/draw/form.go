package draw

import "melodyfind/internal/motif"

const formHeight = 16.0

// form draws a band of the spans that are on a roll. It is grey, as the colours belong to the motifs,
// and hollow where the music is heard only once.
func (c canvas) form(r roll, y float64, form []motif.Span) {
	for _, span := range form {
		if !r.shows(span.Start, span.End) {
			continue
		}
		b := r.noteBox(span.Start, span.End, 0)
		b = box{b.x, y, max(b.width-2, 1), formHeight}
		p, f, label := paint{fill: fainterNote, stroke: softInk}, font{size: 12, colour: ink, bold: true}, span.Label
		if !span.Repeated {
			p = paint{fill: "white", stroke: faintNote}
		}
		if !r.shows(span.Start, span.Start) {
			f, label = smallFont, "("+label+")"
		}
		c.rect(b, p)
		if b.width >= float64(4+7*len(label)) {
			c.text(b.x+3, y+formHeight-4, f, label)
		}
	}
}
