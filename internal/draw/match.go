package draw

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// MatchPicture is a query over the passage that it matched. The query has been moved to the score's time and key.
type MatchPicture struct {
	Title, Caption string
	Bars           midi.Bars
	Numbering      midi.Numbering
	Around         []midi.Note // all notes of the score; those near the passage are drawn faintly
	Passage        []midi.Note
	Trace          []Point      // a sung query
	Played         []pitch.Tone // a played or typed query
}

// Point is a moment of singing. A Pitch of 0 is a break.
type Point struct{ Time, Pitch float64 }

func Match(w io.Writer, m MatchPicture) error {
	if len(m.Passage) == 0 {
		return errors.New("there is no passage to draw")
	}
	r := m.roll()
	legend := r.y + r.height + 1.5*textHeight
	c := newCanvas(w, m.Title, legend+margin)
	c.text(margin, margin+12+textHeight, bodyFont, m.Caption)
	c.grid(r, m.Bars, m.Numbering)
	c.notes(r, m.Around, paint{fill: fainterNote})
	c.notes(r, m.Passage, paint{fill: skyBlue, stroke: blue})
	c.query(r, m)
	c.matchLegend(legend)
	return c.close()
}

// roll frames the passage and the query, with a little of what surrounds them.
func (m MatchPicture) roll() roll {
	keys := emptyCompass
	from, to := m.Passage[0].Start, m.Passage[0].End
	include := func(start, end, key float64) {
		from, to, keys = min(from, start), max(to, end), keys.with(key)
	}
	for _, note := range m.Passage {
		include(note.Start, note.End, float64(note.Pitch))
	}
	for _, tone := range m.Played {
		include(tone.Start, tone.End, tone.Pitch)
	}
	for _, point := range m.Trace {
		if point.Pitch > 0 {
			include(point.Time, point.Time, point.Pitch)
		}
	}
	keys = keys.padded(3)
	context := max((to-from)/12, 0.25)
	height := min(14*float64(keys.keys()), 480)
	return roll{box{rollLeft, margin + 3*textHeight, rollWidth, height}, keys, from - context, to + context}
}

// query is a line where the score is blocks, so that colour is not needed to tell them apart.
func (c canvas) query(r roll, m MatchPicture) {
	var data strings.Builder
	for i, point := range m.Trace {
		if point.Pitch <= 0 {
			continue
		}
		step := "L%.1f %.1f"
		if i == 0 || m.Trace[i-1].Pitch <= 0 {
			step = "M%.1f %.1fh0"
		}
		fmt.Fprintf(&data, step, r.xAt(point.Time), r.yAt(point.Pitch))
	}
	for _, tone := range m.Played {
		note := r.noteBox(tone.Start, tone.End, tone.Pitch)
		fmt.Fprintf(&data, "M%.1f %.1fv8m0 -4h%.1f", note.x+1, r.yAt(tone.Pitch)-4, max(note.width-4, 0))
	}
	if data.Len() > 0 {
		c.path(data.String(), vermilion, 2.5)
	}
}

func (c canvas) matchLegend(y float64) {
	const column, swatch = 190, 28
	c.path(fmt.Sprintf("M%.1f %.1fh%d", rollLeft, y-4, swatch), vermilion, 2.5)
	c.rect(box{rollLeft + column, y - 10, swatch, 12}, paint{fill: skyBlue, stroke: blue})
	c.rect(box{rollLeft + 2*column, y - 10, swatch, 12}, paint{fill: fainterNote})
	for i, label := range []string{"your query", "the passage found", "other notes"} {
		c.text(rollLeft+float64(i*column+swatch+8), y, bodyFont, label)
	}
}
