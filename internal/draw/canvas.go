// Package draw makes the SVG pictures: a score's motifs on a piano roll, and a query over the passage it matched.
package draw

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/width"
)

// Measures are pixels.
const (
	pageWidth  = 1100.0
	margin     = 20.0
	rollLeft   = 56.0 // leaves room for note names
	rollWidth  = pageWidth - rollLeft - margin
	textHeight = 20.0
)

const (
	ink         = "#1a1a1a"
	softInk     = "#595959"
	faintNote   = "#b8b8b8"
	fainterNote = "#dcdcdc"
	barLine     = "#cfcfcf"
	blackKey    = "#f4f4f4"
)

// The colours of Okabe and Ito, which stay apart in every common kind of colour-blindness.
const (
	blue       = "#0072b2"
	vermilion  = "#d55e00"
	green      = "#009e73"
	purple     = "#cc79a7"
	orange     = "#e69f00"
	skyBlue    = "#56b4e9"
	plainBlack = "#000000"
)

type box struct {
	x, y, width, height float64
}

// paint is how a shape is filled and outlined. An empty stroke is no outline.
type paint struct {
	fill, stroke string
}

type font struct {
	size   float64
	colour string
	bold   bool
}

var (
	titleFont = font{size: 18, colour: ink, bold: true}
	bodyFont  = font{size: 13, colour: ink}
	smallFont = font{size: 10, colour: softInk}
)

// canvas writes SVG. A write error sticks, and close reports it.
type canvas struct {
	out *bufio.Writer
}

// newCanvas starts a page under a heading. It is white, so that it reads in a dark viewer too.
func newCanvas(w io.Writer, title string, height float64) canvas {
	if w == nil {
		w = noWriter{}
	}
	c := canvas{bufio.NewWriter(w)}
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" `+
		`role="img" font-family="Helvetica, Arial, sans-serif">`, pageWidth, height)
	c.printf("<title>%s</title>", escape(title))
	c.rect(box{0, 0, pageWidth, height}, paint{fill: "white"})
	c.text(margin, margin+12, titleFont, title)
	return c
}

type noWriter struct{}

func (noWriter) Write([]byte) (int, error) { return 0, errors.New("no writer was given") }

func (c canvas) close() error {
	c.printf("</svg>")
	return c.out.Flush()
}

func (c canvas) printf(format string, args ...any) {
	fmt.Fprintf(c.out, format, args...)
	c.out.WriteByte('\n')
}

func (c canvas) rect(b box, p paint) {
	outline := ""
	if p.stroke != "" {
		outline = fmt.Sprintf(` stroke="%s"`, p.stroke)
	}
	c.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"%s/>`,
		b.x, b.y, b.width, b.height, p.fill, outline)
}

// path strokes SVG path data.
func (c canvas) path(data, colour string, thickness float64) {
	c.printf(`<path d="%s" fill="none" stroke="%s" stroke-width="%g" stroke-linecap="round" stroke-linejoin="round"/>`,
		data, colour, thickness)
}

// text writes from x on a baseline at y, and stops at the edge of the page.
func (c canvas) text(x, y float64, f font, text string) {
	weight := ""
	if f.bold {
		weight = ` font-weight="bold"`
	}
	c.printf(`<text x="%.1f" y="%.1f" font-size="%g" fill="%s"%s>%s</text>`,
		x, y, f.size, f.colour, weight, escape(f.fit(text, pageWidth-x)))
}

// fit cuts text to about the room there is. The viewer chooses the font, so widths are a guess.
func (f font) fit(text string, room float64) string {
	for i, r := range text {
		advance := 0.56 * f.size
		if width.LookupRune(r).Kind() == width.EastAsianWide {
			advance = f.size
		}
		if room -= advance; room < 0 {
			return text[:i] + "…"
		}
	}
	return text
}

// escape also replaces what XML cannot hold at all, such as control codes and broken UTF-8.
func escape(text string) string {
	var safe strings.Builder
	xml.EscapeText(&safe, []byte(text))
	return safe.String()
}
