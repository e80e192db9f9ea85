package draw

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"melodyfind/midi"
)

// MotifPicture is a whole score with its motifs.
type MotifPicture struct {
	Title  string
	Bars   midi.Bars
	Notes  []midi.Note // by start
	Motifs []Motif     // numbered from 1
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

// Motifs writes the picture as SVG.
func Motifs(w io.Writer, m MotifPicture) error {
	legend := margin + 2*textHeight
	systems, bottom := m.layOut(legend + textHeight*float64(max(len(m.Motifs), 1)))
	c := newCanvas(w, m.Title, bottom+margin)
	c.motifLegend(legend, m.Motifs)
	for _, s := range systems {
		c.system(s, m)
	}
	return c.close()
}

func (m MotifPicture) layOut(y float64) (systems []system, bottom float64) {
	var held []midi.Note
	rest := m.Notes
	rolls, seconds := m.breakIntoRolls()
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
	c.grid(s.roll, m.Bars)
	c.notes(s.roll, s.notes, paint{fill: faintNote})
	c.text(margin-4, s.y-4, smallFont, fmt.Sprintf("%d:%02d", int(s.from)/60, int(s.from)%60))
	// Where motifs share a note, the shortest gives it its colour.
	longestFirst := slices.SortedStableFunc(slices.Values(s.lanes), func(a, b int) int {
		return cmp.Compare(len(m.Motifs[b].Occurrences[0]), len(m.Motifs[a].Occurrences[0]))
	})
	for _, motif := range longestFirst {
		lane := s.y + s.height + 3 + laneHeight*float64(slices.Index(s.lanes, motif))
		for _, notes := range m.Motifs[motif].Occurrences {
			if s.showsPassage(notes) {
				c.notes(s.roll, notes, motifPaint(motif))
				extent := s.noteBox(notes[0].Start, notes[len(notes)-1].End, 0)
				c.band(box{extent.x, lane, extent.width, laneHeight - 2}, motif)
			}
		}
	}
}

func (c canvas) motifLegend(y float64, motifs []Motif) {
	if len(motifs) == 0 {
		c.text(margin, y, bodyFont, "No motifs.")
	}
	for i, motif := range motifs {
		c.band(box{margin, y - 11, rollLeft - margin - 8, 14}, i)
		c.text(rollLeft, y, bodyFont, motif.Label)
		y += textHeight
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
