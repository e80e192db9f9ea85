package similar

import "melodyfind/internal/store/catalog"

// Pieces tells which of the files that a search has found are versions of one piece. It serves one goroutine.
type Pieces struct {
	*searcher
	glimpses map[Found]*changed
	scores   map[int]*score
	same     map[[2]Found]bool
}

// Found is a searched file, and the line that held the query.
type Found struct{ File, Line int }

// NewPieces returns a Pieces that has seen no file.
func NewPieces(c *catalog.Catalog) *Pieces {
	return &Pieces{newSearcher(c), map[Found]*changed{}, map[int]*score{}, map[[2]Found]bool{}}
}

// Same reports whether two files are what a Search would call versions. Few pairs need a verdict.
func (p *Pieces) Same(a, b Found) bool {
	if a.File > b.File {
		a, b = b, a
	}
	same, known := p.same[[2]Found{a, b}]
	if !known {
		if same = a.File == b.File; !same && shareMoreThanAQuery(p.glimpse(a), p.glimpse(b)) {
			verdict, _ := p.compare(p.whole(a.File), p.whole(b.File)).verdict()
			same = verdict.Relation >= Version
		}
		p.same[[2]Found{a, b}] = same
	}
	return same
}

// shareMoreThanAQuery reports many figures in one key and tempo. All matches of a query have a few.
func shareMoreThanAQuery(a, b *changed) bool {
	const few, many, share = 3, 10, 1.0 / 16
	enough := min(max(share*float32(min(len(a.distinctFigures()), len(b.distinctFigures()))), few), many)
	return shareFigures(a, b).support >= enough
}

// glimpse reads only a file's melody, and the line that matched, which serves where the melody was traced wrongly.
func (p *Pieces) glimpse(at Found) *changed {
	if p.glimpses[at] == nil {
		s := &changed{}
		for line := range p.catalog.Lines(at.File) {
			if p.reader.OpenLine(at.File, line); line == at.Line || p.reader.IsMelody() {
				pitches, onsets := p.reader.Passage(0, p.reader.Len())
				s.addChanges(line, catalog.Notes{Pitches: pitches, Onsets: onsets})
			}
		}
		p.glimpses[at] = s
	}
	return p.glimpses[at]
}

func (p *Pieces) whole(file int) *score {
	if p.scores[file] == nil {
		p.scores[file] = p.readScore(file)
	}
	return p.scores[file]
}
