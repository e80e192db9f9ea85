package similar

import (
	"melodyfind/internal/store/catalog"
	"slices"
)

// Pieces tells which of the files that a search has found are versions of one piece.
type Pieces struct {
	*searcher
	firsts []found // the best match of each piece
	count  int
	asked  int
}

// found is a file's melody, and the line that held the query. The second serves where the melody was traced wrongly.
type found struct{ melody, matched *outline }

// mostFolded bounds the work on a long list of matches. Those after it are each a piece.
const mostFolded = 200

// NewPieces returns a Pieces that has seen no file.
func NewPieces(c *catalog.Catalog) *Pieces { return &Pieces{searcher: newSearcher(c)} }

// Of returns the number of a file's piece, counting from 0 in the order in which they come. The line is where the query matched.
// A file is compared only with the first of each piece, so that a medley cannot chain two.
func (p *Pieces) Of(file, line int) int {
	if p.asked++; p.asked <= mostFolded {
		f := found{melody: p.readOutline(file, melodyLine(p.catalog, p.reader, file))}
		if f.matched = f.melody; line != f.melody.line {
			f.matched = p.readOutline(file, line)
		}
		if piece := slices.IndexFunc(p.firsts, func(first found) bool { return p.areOnePiece(first, f) }); piece >= 0 {
			return piece
		}
		p.firsts = append(p.firsts, f)
	}
	p.count++
	return p.count - 1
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
