package search

import (
	"cmp"
	"errors"
	"slices"
	"sort"

	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// ErrTooShort is the error for a query that almost any tune would match.
var ErrTooShort = errors.New("too short to tell tunes apart")

// Options limits a search. The first matches and their chances are the same whatever Top is.
type Options struct {
	Top     int                    // the most files that are wanted; 0 for all. A search may give more: see Cut
	Pieces  bool                   // Top counts pieces
	AtStart bool                   // only passages that open their line
	Accept  func(file int) bool    // nil for all files
	Same    func(a, b *Match) bool // whether two are versions of one piece; nil if none are
	// Pretended, if not 0, is the notes of a whole collection that the accepted files stand for.
	Pretended int
}

// Match is a file that holds the query.
type Match struct {
	File       int
	Score      float64 // 0 to 1
	Odds       float64
	Piece      int // from 0, in order of the best match of each
	Chance     float64
	Confidence Confidence
	Judge      Judge
	Isomorphic bool      // the best hit has exactly the query's shape
	Hits       []Hit     // best first
	Alignment  Alignment // of the best hit
}

// Hit is a passage of one of the lines of a file.
type Hit struct {
	Line, Note, Notes int
}

// Scored is a hit as a search finds it.
type Scored struct {
	Slot, Notes int
	Score       float32
	Odds        float32 // log odds that rise with the score, if the engine has any
	Isomorphic  bool
	Alignment   *Alignment // nil if the query's notes pair one for one with the passage's
}

// Thinning says which of a file's hits are reported.
type Thinning bool

const (
	KeepAll Thinning = false
	// DropOverlaps keeps one hit for each stretch of time, and only those nearly as good as the best.
	DropOverlaps Thinning = true
)

// RankFiles groups hits by file, and returns the best files. It reorders the hits.
func RankFiles(c *catalog.Catalog, hits []Scored, options Options, thin Thinning, judge Judge) []Match {
	line := c.NewReader()
	files := groupByFile(line, hits, options.AtStart)
	slices.SortFunc(files, func(a, b fileHits) int { return cmp.Or(cmp.Compare(b.best, a.best), a.file-b.file) })
	if options.Top > 0 && options.Top < len(files)-WeighedMatches { // that many more leave room for versions
		files = files[:options.Top+WeighedMatches]
	}
	matches := make([]Match, len(files))
	for i, file := range files {
		slices.SortStableFunc(file.hits, func(a, b Scored) int { return cmp.Compare(b.Score, a.Score) })
		if thin == DropOverlaps {
			file.hits = withoutOverlaps(line, file.hits)
		}
		best := file.hits[0]
		matches[i] = Match{File: file.file, Score: float64(best.Score), Odds: float64(best.Odds), Isomorphic: best.Isomorphic}
		if best.Alignment != nil {
			matches[i].Alignment = *best.Alignment
		}
		for _, hit := range file.hits {
			note := line.MoveTo(hit.Slot)
			matches[i].Hits = append(matches[i].Hits, Hit{line.Line(), note, hit.Notes})
		}
	}
	judge.Weigh(c, matches, options)
	return matches
}

type fileHits struct {
	file int
	best float32
	hits []Scored
}

// groupByFile relies on the slots of a file being adjacent.
func groupByFile(line *catalog.Reader, hits []Scored, atStart bool) (files []fileHits) {
	if atStart {
		hits = slices.DeleteFunc(hits, func(hit Scored) bool {
			// An alignment may have passed over a pickup or a wrong first note.
			late := line.MoveTo(hit.Slot)
			return late > 1 || late > 0 && (hit.Alignment == nil || hit.Isomorphic)
		})
	}
	slices.SortFunc(hits, func(a, b Scored) int {
		if a.Slot != b.Slot {
			return cmp.Compare(a.Slot, b.Slot)
		}
		return cmp.Compare(b.Score, a.Score)
	})
	for i, hit := range hits {
		line.MoveTo(hit.Slot)
		if file := line.File(); len(files) == 0 || files[len(files)-1].file != file {
			files = append(files, fileHits{file, hit.Score, hits[i:i]})
		}
		last := &files[len(files)-1]
		last.best, last.hits = max(last.best, hit.Score), last.hits[:len(last.hits)+1]
	}
	return files
}

func withoutOverlaps(line *catalog.Reader, hits []Scored) (kept []Scored) {
	const nearlyAsGood = 0.85  // the share of the best hit's score that another needs to count as the same melody again
	const maxThinnedHits = 100 // keeps an ostinato from filling the answer
	type span struct{ from, to int64 }
	var spans []span // of those kept
	for i, hit := range hits {
		note := line.MoveTo(hit.Slot)
		own := span{int64(line.Onset(note)), int64(line.Onset(note + hit.Notes - 1))}
		better := slices.IndexFunc(spans, func(other span) bool {
			return 2*(min(own.to, other.to)-max(own.from, other.from)) >= min(own.to-own.from, other.to-other.from)
		})
		switch {
		case better < 0 && (i == 0 || hit.Score >= nearlyAsGood*hits[0].Score) && len(kept) < maxThinnedHits:
			kept, spans = append(kept, hit), append(spans, own)
		case better >= 0 && hit.Isomorphic && !kept[better].Isomorphic:
			// An alignment and the tree's exact search came to the same place, and the tree knows it best.
			hit.Score = kept[better].Score
			kept[better], spans[better] = hit, own
		}
	}
	return kept
}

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

// Alignment moves a query to the time and key of the passage that it matched.
type Alignment struct {
	Shift   float64  // semitones to add to the query
	Anchors []Anchor // in order
}

// Anchor is one moment in the query and in the score, in seconds.
type Anchor struct {
	Query, Score float64
}

// OneForOne fits notes to a passage that has as many.
func OneForOne(query, passage []midi.Note) Alignment {
	var fit Alignment
	shifts := make([]float64, len(query))
	for i, note := range query {
		fit.Anchors = append(fit.Anchors, Anchor{note.Start, passage[i].Start})
		shifts[i] = float64(passage[i].Pitch) - float64(note.Pitch)
	}
	fit.Anchors = append(fit.Anchors, Anchor{query[len(query)-1].End, passage[len(query)-1].End})
	slices.Sort(shifts)
	fit.Shift = shifts[len(shifts)/2]
	return fit
}

// Time returns the time in the score of a time in the query. Beyond the anchors it goes on at their mean tempo.
func (f Alignment) Time(query float64) float64 {
	if len(f.Anchors) == 0 {
		return query
	}
	from, to := f.Anchors[0], f.Anchors[len(f.Anchors)-1]
	if next := sort.Search(len(f.Anchors), func(i int) bool { return f.Anchors[i].Query > query }); next > 0 && next < len(f.Anchors) {
		from, to = f.Anchors[next-1], f.Anchors[next]
	}
	if to.Query <= from.Query {
		return from.Score + query - from.Query
	}
	return from.Score + (query-from.Query)*(to.Score-from.Score)/(to.Query-from.Query)
}

// NearestNote returns which of some notes, one at least and in order, starts nearest to a time.
func NearestNote(notes []midi.Note, time float64) int {
	at := sort.Search(len(notes)-1, func(i int) bool { return notes[i].Start >= time })
	if at > 0 && time-notes[at-1].Start < notes[at].Start-time {
		return at - 1
	}
	return at
}
