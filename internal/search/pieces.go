package search

import "slices"

// mostFolded bounds the work on a long list of matches. Those after it are each a piece.
const mostFolded = 200

// pieceFolder numbers the pieces of a ranking. A match is compared only with the first of each piece, so that
// a medley cannot chain two.
type pieceFolder struct {
	same   func(a, b *Match) bool
	most   int // pieces, after which no more matches are compared
	firsts []*Match
	seen   int
}

func (p *pieceFolder) number(match *Match) int {
	if p.seen++; p.same != nil && p.seen <= mostFolded && len(p.firsts) < p.most {
		if piece := slices.IndexFunc(p.firsts, func(first *Match) bool { return p.same(first, match) }); piece >= 0 {
			return piece
		}
	}
	p.firsts = append(p.firsts, match)
	return len(p.firsts) - 1
}

// Cut returns as much of a ranking as was asked for, with all its versions told. They share their piece's chance.
func (o Options) Cut(matches []Match) []Match {
	pieces := pieceFolder{same: o.Same, most: mostFolded}
	for i := range matches {
		if o.Top > 0 && i == o.Top && !o.Pieces {
			return matches[:i]
		}
		m := &matches[i]
		if m.Piece = pieces.number(m); o.Top > 0 && m.Piece == o.Top {
			return matches[:i]
		}
		m.Chance, m.Confidence = pieces.firsts[m.Piece].Chance, pieces.firsts[m.Piece].Confidence
	}
	return matches
}

// wantsMore reports whether a ranking is shorter than was asked for.
func (o Options) wantsMore(matches []Match) bool {
	if o.Pieces && len(matches) > 0 {
		return o.Top == 0 || matches[len(matches)-1].Piece < o.Top
	}
	return o.Top == 0 || len(matches) < o.Top
}
