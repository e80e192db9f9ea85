package draw

import (
	"bytes"
	"encoding/xml"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/motif"
	"melodyfind/midi"
)

type shape struct {
	X      float64 `xml:"x,attr"`
	Y      float64 `xml:"y,attr"`
	Width  float64 `xml:"width,attr"`
	Height float64 `xml:"height,attr"`
	Fill   string  `xml:"fill,attr"`
	Stroke string  `xml:"stroke,attr"`
	Data   string  `xml:"d,attr"`
}

type page struct {
	Height float64  `xml:"height,attr"`
	Title  string   `xml:"title"`
	Texts  []string `xml:"text"`
	Rects  []shape  `xml:"rect"`
	Paths  []shape  `xml:"path"`
}

// render parses a picture, and checks that all of it lies on the page.
func render[Picture MatchPicture | MotifPicture](t *testing.T, write func(io.Writer, Picture) error, picture Picture) (p page) {
	t.Helper()
	var svg bytes.Buffer
	require.NoError(t, write(&svg, picture))
	require.NoError(t, xml.Unmarshal(svg.Bytes(), &p))
	for _, r := range p.Rects {
		require.True(t, r.X >= 0 && r.Y >= 0 && r.X+r.Width <= pageWidth && r.Y+r.Height <= p.Height+1, "%+v", r)
	}
	return p
}

func (p page) count(fill, stroke string) (n int) {
	for _, r := range p.Rects {
		if r.Fill == fill && r.Stroke == stroke {
			n++
		}
	}
	return n
}

func quavers(count int) (notes []midi.Note) {
	for i := range count {
		notes = append(notes, midi.Note{Start: float64(i) / 4, End: float64(i+1) / 4, Pitch: uint8(60 + i*5%13)})
	}
	return notes
}

func TestMotifsDrawsEveryNoteOnceAndMarksOccurrences(t *testing.T) {
	notes := quavers(64)
	p := render(t, Motifs, MotifPicture{Notes: notes, Motifs: []Motif{{"the tune", [][]midi.Note{notes[:5], notes[20:25]}}}})
	assert.Equal(t, 64, p.count(faintNote, ""))
	assert.Equal(t, 10+2+1, p.count(blue, ""), "notes, bands and the legend")
	assert.Contains(t, p.Texts, "the tune")
}

func TestTheFormIsABandOfLetters(t *testing.T) {
	form := []motif.Span{{Label: "A", End: 4, Repeated: true}, {Label: "B", Start: 4, End: 12}, {Label: "A'", Start: 12, End: 16, Repeated: true}}
	p := render(t, Motifs, MotifPicture{Notes: quavers(64), Form: form})
	assert.Equal(t, 2, p.count(fainterNote, softInk))
	assert.Equal(t, 1, p.count("white", faintNote))
	assert.Subset(t, p.Texts, []string{"A", "B", "A'"})
}

func TestALongScoreWrapsIntoSystems(t *testing.T) {
	p := render(t, Motifs, MotifPicture{Notes: quavers(2400)})
	assert.Equal(t, 2400, p.count(faintNote, ""))
	assert.InDelta(t, 22, p.count("none", barLine), 4)
}

func TestOddScoresStayOnASmallPage(t *testing.T) {
	for name, picture := range map[string]MotifPicture{
		"no notes":     {},
		"an instant":   {Notes: []midi.Note{{Start: 2, End: 2, Pitch: 127}}},
		"long silence": {Notes: append(quavers(300), midi.Note{Start: 3e6, End: 3e6 + 1})},
		"tiny bars":    {Notes: quavers(300), Bars: midi.Bars{{Length: 1e-4, Number: 1, Beats: 1}}},
		"one huge bar": {Notes: quavers(300), Bars: midi.Bars{{Length: 1e4, Number: 1, Beats: 4}}},
	} {
		p := render(t, Motifs, picture)
		assert.GreaterOrEqual(t, p.count(faintNote, ""), len(picture.Notes), name)
		assert.Less(t, p.Height, 1500.0, name)
	}
}

func TestTheFirstFourteenMotifsLookDifferent(t *testing.T) {
	paints := map[paint]bool{}
	for motif := range 14 {
		paints[motifPaint(motif)] = true
	}
	assert.Len(t, paints, 14)
}

func TestTitlesStayText(t *testing.T) {
	const title, shown = "</title><script>&\"\x00\xff", "</title><script>&\"\ufffd\ufffd"
	assert.Equal(t, shown, render(t, Motifs, MotifPicture{Title: title}).Title)
	assert.Contains(t, render(t, Match, MatchPicture{Caption: title, Passage: quavers(1)}).Texts, shown)
}

func TestMatchBreaksTheTraceAndDrawsOnlyNearbyNotes(t *testing.T) {
	notes := quavers(400)
	p := render(t, Match, MatchPicture{
		Around: notes, Passage: notes[100:112],
		Trace: []Point{{25, 60}, {25.1, 60.2}, {25.2, 0}, {25.3, 64}, {25.4, 64}},
	})
	assert.Equal(t, 12+1, p.count(skyBlue, blue), "the passage and the legend")
	assert.Equal(t, 14+1, p.count(fainterNote, ""))
	trace := p.Paths[len(p.Paths)-2]
	assert.Equal(t, vermilion, trace.Stroke)
	assert.Equal(t, 2, strings.Count(trace.Data, "M"))
}

func TestMatchNeedsAPassage(t *testing.T) {
	assert.Error(t, Match(io.Discard, MatchPicture{}))
}
