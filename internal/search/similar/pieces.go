package similar

import "melodyfind/internal/store/catalog"

// Pieces tells which of the files that a search has found are versions of one piece.
type Pieces struct {
	*searcher
	firsts []*tune // the melody of the best match of each piece
	count  int
	asked  int
}

// mostFolded bounds the work on a long list of matches. Those after it are each a piece.
const mostFolded = 200

// NewPieces returns a Pieces that has seen no file.
func NewPieces(c *catalog.Catalog) *Pieces { return &Pieces{searcher: newSearcher(c)} }

// Of returns the number of a file's piece, counting from 0 in the order in which they come.
// A file is compared only with the first of each piece, so that a medley cannot chain two.
func (p *Pieces) Of(file int) int {
	if p.asked++; p.asked <= mostFolded {
		t := p.readTune(file, melodyLine(p.catalog, p.reader, file))
		for piece, first := range p.firsts {
			if p.areOnePiece(first, t) {
				return piece
			}
		}
		p.firsts = append(p.firsts, t)
	}
	p.count++
	return p.count - 1
}

// areOnePiece aligns only tunes that have many grams in one frame. All matches of a query have a few.
func (p *Pieces) areOnePiece(a, b *tune) bool {
	p.anchors = anchorsOf(a, b, p.anchors[:0])
	enough := max(5, min(float32(min(len(a.grams), len(b.grams)))/12, 25))
	if float32(len(p.anchors)) < enough {
		return false
	}
	if _, support := likeliestFrame(p.anchors); support < enough {
		return false
	}
	l := p.liken(a, b)
	return l.isVersion()
}
