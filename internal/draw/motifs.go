package draw

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"melodyfind/internal/motif"
	"melodyfind/midi"
)

// MotifPicture is a whole score with its motifs.
type MotifPicture struct {
	Title     string
	Bars      midi.Bars
	Numbering midi.Numbering
	Notes     []midi.Note  // by start
	Motifs    []Motif      // numbered from 1
	Form      []motif.Span // by time
}

// Motif is one entry of the legend, and the notes of each place where it is heard.
type Motif struct {
	Label       string
	Occurrences [][]midi.Note
}

// system is one row of the picture. Under its roll, each motif that is heard there has a lane of numbered bands,
// which tells motifs apart without colour, and shows one that lies within another.
type system struct {
	roll
	notes []midi.Note
	lanes []int // indexes of motifs
}

const (
	laneHeight = 14.0
	systemGap  = 34.0
)

func Motifs(w io.Writer, m MotifPicture) error {
	rolls, seconds := m.breakIntoRolls()
	key := newLegend(rolls, m.Form)
	systems, bottom := m.layOut(rolls, seconds, key.top+key.entryHeight*float64(max(len(m.Motifs), 1)))
	c := newCanvas(w, m.Title, bottom+margin)
	c.formLegend(key, m.Form)
	c.motifLegend(key, m.Motifs)
	for _, s := range systems {
		c.system(s, m)
	}
	return c.close()
}

// layOut stacks the rolls from y down, each as tall as its notes need, and leaves out silent ones.
func (m MotifPicture) layOut(rolls []roll, seconds, y float64) (systems []system, bottom float64) {
	var held []midi.Note
	rest := m.Notes
	for _, r := range rolls {
		s := system{roll: r, notes: held}
		for len(rest) > 0 && rest[0].Start < r.to {
			s.notes, rest = append(s.notes, rest[0]), rest[1:]
		}
		s.compass, held = emptyCompass, nil
		for _, note := range s.notes {
			s.compass = s.compass.with(float64(note.Pitch))
			// A note that was never released is followed only into the next system.
			if note.End > r.to && note.Start >= r.from {
				held = append(held, note)
			}
		}
		if len(s.notes) == 0 {
			continue
		}
		s.compass = s.padded(1)
		keyHeight := min(max(170/float64(s.keys()), 3), 8)
		if len(m.Form) > 0 {
			y += formHeight + 2
		}
		s.box = box{rollLeft, y + systemGap/2, rollWidth * (r.to - r.from) / seconds, keyHeight * float64(s.keys())}
		for i, motif := range m.Motifs {
			if slices.ContainsFunc(motif.Occurrences, s.showsPassage) {
				s.lanes = append(s.lanes, i)
			}
		}
		y += s.height + laneHeight*float64(len(s.lanes)) + systemGap
		systems = append(systems, s)
	}
	return systems, y - systemGap/2
}

func (r roll) showsPassage(notes []midi.Note) bool {
	return r.shows(notes[0].Start, notes[len(notes)-1].End)
}

// under returns a box that is as wide as a passage.
func (r roll) under(notes []midi.Note, y, height float64) box {
	extent := r.noteBox(notes[0].Start, notes[len(notes)-1].End, 0)
	return box{extent.x, y, extent.width, height}
}

// breakIntoRolls cuts the score at bar lines, and returns the seconds that the full width of the page stands for.
func (m MotifPicture) breakIntoRolls() (rolls []roll, seconds float64) {
	const onsetsAcross, mostSystems = 110, 200
	if len(m.Notes) == 0 {
		return nil, 0
	}
	end, onsets := 0.0, 0
	for i, note := range m.Notes {
		end = max(end, note.End, note.Start+0.1)
		if i == 0 || note.Start-m.Notes[i-1].Start > 0.02 {
			onsets++
		}
	}
	first, _ := m.Bars.At(m.Notes[0].Start)
	last, _ := m.Bars.At(end - 0.01)
	from := min(m.Bars.Start(first), m.Notes[0].Start)
	systems := min(math.Ceil(float64(onsets)/onsetsAcross), mostSystems)
	// Whole groups of four bars, so that phrases line up from one system to the next.
	barsAcross := math.Ceil(float64(last-first+1) / systems)
	if systems > 1 && barsAcross > 4 {
		barsAcross = 4 * math.Round(barsAcross/4)
	}
	aim := (m.Bars.Start(last+1) - from) / float64(last-first+1) * barsAcross
	for from < end-0.01 {
		bar, _ := m.Bars.At(from + aim*1.02)
		to := m.Bars.Start(min(bar, last+1))
		if to < from+aim/2 && bar <= last || to <= from {
			to = from + aim
		}
		rolls = append(rolls, roll{from: from, to: to})
		from, seconds = to, max(seconds, to-from)
	}
	return rolls, seconds
}

func (c canvas) system(s system, m MotifPicture) {
	c.form(s.roll, s.y-formHeight-15, m.Form)
	c.grid(s.roll, m.Bars, m.Numbering)
	c.notes(s.roll, s.notes, paint{fill: faintNote})
	c.text(margin-4, s.y-4, smallFont, fmt.Sprintf("%d:%02d", int(s.from)/60, int(s.from)%60))
	// Where motifs share a note, the shortest gives it its colour.
	longestFirst := slices.SortedStableFunc(slices.Values(s.lanes), func(a, b int) int {
		return cmp.Compare(len(m.Motifs[b].Occurrences[0]), len(m.Motifs[a].Occurrences[0]))
	})
	for _, motif := range longestFirst {
		lane := s.y + s.height + 3 + laneHeight*float64(slices.Index(s.lanes, motif))
		reached := 0.0
		for _, notes := range m.Motifs[motif].Occurrences {
			if s.showsPassage(notes) {
				band := s.under(notes, lane, laneHeight-2)
				c.notes(s.roll, notes, motifPaint(motif))
				c.band(band, motif)
				// An entry in stretto starts before the last is over.
				if band.x < reached {
					c.path(fmt.Sprintf("M%.1f %.1fv%.1f", band.x, band.y, band.height), "white", 1.5)
				}
				reached = band.x + band.width
			}
		}
	}
}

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
