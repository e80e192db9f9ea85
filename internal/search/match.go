package search

import (
	"cmp"
	"errors"
	"slices"

	"melodyfind/internal/store/catalog"
)

// ErrTooShort is the error for a query that almost any tune would match.
var ErrTooShort = errors.New("too short to tell tunes apart")

// Options limits a search.
type Options struct {
	Top     int                 // the most files to return; 0 for all
	AtStart bool                // only passages that open their line
	Accept  func(file int) bool // nil for all files
}

// Match is a file that holds the query.
type Match struct {
	File       int
	Score      float64 // 0 to 1
	Confidence Confidence
	Isomorphic bool      // the best hit has exactly the query's shape
	Hits       []Hit     // best first
	Alignment  Alignment // of the best hit
}

// Hit is a passage of a searched line.
type Hit struct {
	Line, Note, Notes int
}

// Scored is a hit as a search finds it.
type Scored struct {
	Slot, Notes uint32
	Score       float32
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
func RankFiles(c *catalog.Catalog, hits []Scored, options Options, thin Thinning, confidence Judge) []Match {
	files := groupByFile(c, hits, options.AtStart)
	slices.SortStableFunc(files, func(a, b fileHits) int { return cmp.Compare(b.best, a.best) })
	scores := make([]float64, len(files))
	for i, file := range files {
		scores[i] = float64(file.best)
	}
	if options.Top > 0 && options.Top < len(files) {
		files = files[:options.Top]
	}
	matches := make([]Match, len(files))
	for i, file := range files {
		slices.SortStableFunc(file.hits, func(a, b Scored) int { return cmp.Compare(b.Score, a.Score) })
		if thin == DropOverlaps {
			file.hits = withoutOverlaps(c.Slots(), file.hits)
		}
		best := file.hits[0]
		matches[i] = Match{File: file.file, Score: float64(best.Score), Isomorphic: best.Isomorphic}
		if best.Alignment != nil {
			matches[i].Alignment = *best.Alignment
		}
		for _, hit := range file.hits {
			line := c.LineAt(int(hit.Slot))
			matches[i].Hits = append(matches[i].Hits, Hit{line, int(hit.Slot) - c.FirstSlot(line), int(hit.Notes)})
		}
	}
	confidence(matches, scores)
	return matches
}

type fileHits struct {
	file int
	best float32
	hits []Scored
}

// groupByFile relies on the slots of a file being adjacent.
func groupByFile(c *catalog.Catalog, hits []Scored, atStart bool) (files []fileHits) {
	if atStart {
		notes := c.Slots()
		hits = slices.DeleteFunc(hits, func(hit Scored) bool {
			// An alignment may have passed over a pickup or a wrong first note.
			late := NotesBefore(&notes, int(hit.Slot), 2)
			return late > 1 || late > 0 && (hit.Alignment == nil || hit.Isomorphic)
		})
	}
	slices.SortFunc(hits, func(a, b Scored) int {
		if a.Slot != b.Slot {
			return cmp.Compare(a.Slot, b.Slot)
		}
		return cmp.Compare(b.Score, a.Score)
	})
	for len(hits) > 0 {
		file := fileHits{file: c.FileOf(c.LineAt(int(hits[0].Slot))), best: hits[0].Score}
		endSlot, count := c.FirstSlot(c.FirstLine(file.file))+c.SlotsOf(file.file), 1
		for ; count < len(hits) && int(hits[count].Slot) < endSlot; count++ {
			file.best = max(file.best, hits[count].Score)
		}
		file.hits, hits = hits[:count], hits[count:]
		files = append(files, file)
	}
	return files
}

const (
	// nearlyAsGood is the share of the best hit's score that another needs to count as the same melody again.
	nearlyAsGood = 0.85
	// maxThinnedHits keeps an ostinato from filling the answer.
	maxThinnedHits = 100
)

func withoutOverlaps(notes catalog.Notes, hits []Scored) (kept []Scored) {
	span := func(hit Scored) (from, to int64) {
		return int64(notes.Onsets[hit.Slot]), int64(notes.Onsets[hit.Slot+hit.Notes-1])
	}
	for i, hit := range hits {
		from, to := span(hit)
		better := slices.IndexFunc(kept, func(other Scored) bool {
			otherFrom, otherTo := span(other)
			return 2*(min(to, otherTo)-max(from, otherFrom)) >= min(to-from, otherTo-otherFrom)
		})
		switch {
		case better < 0 && (i == 0 || hit.Score >= nearlyAsGood*hits[0].Score) && len(kept) < maxThinnedHits:
			kept = append(kept, hit)
		case better >= 0 && hit.Isomorphic && !kept[better].Isomorphic:
			// An alignment and the tree's exact search came to the same place, and the tree knows it best.
			hit.Score = kept[better].Score
			kept[better] = hit
		}
	}
	return kept
}
