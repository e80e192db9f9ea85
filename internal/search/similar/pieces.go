package similar

import (
	"slices"

	"melodyfind/internal/store/catalog"
)

// Pieces tells which of the files that a search has found are versions of one piece. It serves one goroutine.
type Pieces struct {
	*searcher
	read   map[Found]found
	same   map[[2]Found]bool
	firsts []Found // the best match of each piece
}

// Found is a searched file, and the line that held the query.
type Found struct{ File, Line int }

// found is a file's melody, and the line that held the query. The second serves where the melody was traced wrongly.
type found struct{ melody, matched *outline }

// NewPieces returns a Pieces that has seen no file.
func NewPieces(c *catalog.Catalog) *Pieces {
	return &Pieces{searcher: newSearcher(c), read: map[Found]found{}, same: map[[2]Found]bool{}}
}

// Of returns the number of a file's piece, counting from 0 in the order in which they come.
func (p *Pieces) Of(file, line int) int {
	const mostFolded = 200
	piece := slices.IndexFunc(p.firsts, func(first Found) bool { return len(p.read) < mostFolded && p.Same(first, Found{file, line}) })
	if piece < 0 {
		piece, p.firsts = len(p.firsts), append(p.firsts, Found{file, line})
	}
	return piece
}

// Same reports whether two files are one piece. It reads each file once, and compares each pair once.
func (p *Pieces) Same(a, b Found) bool {
	if a.File > b.File {
		a, b = b, a
	}
	same, known := p.same[[2]Found{a, b}]
	if !known {
		same = a.File == b.File || p.areOnePiece(p.readFound(a), p.readFound(b))
		p.same[[2]Found{a, b}] = same
	}
	return same
}

func (p *Pieces) readFound(at Found) found {
	f, known := p.read[at]
	if !known {
		f.melody = p.readOutline(at.File, melodyLine(p.catalog, p.reader, at.File))
		if f.matched = f.melody; at.Line != f.melody.line {
			f.matched = p.readOutline(at.File, at.Line)
		}
		p.read[at] = f
	}
	return f
}

func (p *Pieces) areOnePiece(a, b found) bool {
	// More than a loop has to agree in lines that may only accompany.
	const leastGainInParts = 20
	return p.areOneLine(a.melody, b.melody, 0) ||
		(a.matched != a.melody || b.matched != b.melody) && p.areOneLine(a.matched, b.matched, leastGainInParts)
}

// areOneLine aligns only outlines that have many grams in one frame. All matches of a query have a few.
func (p *Pieces) areOneLine(a, b *outline, leastGain float32) bool {
	p.anchors = anchorsOf(a, b, p.anchors[:0])
	enough := max(5, min(float32(min(len(a.grams), len(b.grams)))/12, 25))
	if float32(len(p.anchors)) < enough {
		return false
	}
	if _, support := likeliestFrame(p.anchors); support < enough {
		return false
	}
	l := p.liken(a, b)
	return l.gain >= leastGain && l.isVersion()
}
