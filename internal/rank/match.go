// Package rank finds the passages of a catalog that hold a query, best first.
//
// Every search starts in the tree. Exact and Contour read their answers off it. Sung and Played look up short
// windows of the query (seeds.go), take each hit as a guess at a place, key and tempo, and align the whole query
// there: quickly for thousands of guesses, then with care for the best.
package rank

import (
	"cmp"
	"errors"
	"slices"

	"melodyfind/internal/catalog"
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
	Isomorphic bool  // the best hit has exactly the query's shape
	Hits       []Hit // best first
	Fit        Fit   // of the best hit
}

// Hit is a passage of a searched line.
type Hit struct {
	Line, Note, Notes int
}

// scored is a hit as a search finds it.
type scored struct {
	slot, notes uint32
	score       float32
	isomorphic  bool
	fit         *Fit // nil if the query's notes pair one for one with the passage's
}

// thinning says which of a file's hits are reported.
type thinning bool

const (
	keepAll thinning = false
	// dropOverlaps keeps one hit for each stretch of time, and only those nearly as good as the best.
	dropOverlaps thinning = true
)

// rankFiles groups hits by file, and returns the best files. It reorders the hits.
func rankFiles(c *catalog.Catalog, hits []scored, options Options, thin thinning, confidence judge) []Match {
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
		slices.SortStableFunc(file.hits, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
		if thin == dropOverlaps {
			file.hits = withoutOverlaps(c.Slots(), file.hits)
		}
		best := file.hits[0]
		matches[i] = Match{File: file.file, Score: float64(best.score), Isomorphic: best.isomorphic}
		if best.fit != nil {
			matches[i].Fit = *best.fit
		}
		for _, hit := range file.hits {
			line := c.LineAt(int(hit.slot))
			matches[i].Hits = append(matches[i].Hits, Hit{line, int(hit.slot) - c.FirstSlot(line), int(hit.notes)})
		}
	}
	confidence(matches, scores)
	return matches
}

type fileHits struct {
	file int
	best float32
	hits []scored
}

// groupByFile relies on the slots of a file being adjacent.
func groupByFile(c *catalog.Catalog, hits []scored, atStart bool) (files []fileHits) {
	if atStart {
		notes := c.Slots()
		hits = slices.DeleteFunc(hits, func(hit scored) bool {
			// An alignment may have passed over a pickup or a wrong first note.
			late := notesBefore(&notes, int(hit.slot), 2)
			return late > 1 || late > 0 && (hit.fit == nil || hit.isomorphic)
		})
	}
	slices.SortFunc(hits, func(a, b scored) int {
		if a.slot != b.slot {
			return cmp.Compare(a.slot, b.slot)
		}
		return cmp.Compare(b.score, a.score)
	})
	for len(hits) > 0 {
		file := fileHits{file: c.FileOf(c.LineAt(int(hits[0].slot))), best: hits[0].score}
		endSlot, count := c.FirstSlot(c.FirstLine(file.file))+c.SlotsOf(file.file), 1
		for ; count < len(hits) && int(hits[count].slot) < endSlot; count++ {
			file.best = max(file.best, hits[count].score)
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

func withoutOverlaps(notes catalog.Notes, hits []scored) (kept []scored) {
	span := func(hit scored) (from, to int64) {
		return int64(notes.Onsets[hit.slot]), int64(notes.Onsets[hit.slot+hit.notes-1])
	}
	for i, hit := range hits {
		from, to := span(hit)
		better := slices.IndexFunc(kept, func(other scored) bool {
			otherFrom, otherTo := span(other)
			return 2*(min(to, otherTo)-max(from, otherFrom)) >= min(to-from, otherTo-otherFrom)
		})
		switch {
		case better < 0 && (i == 0 || hit.score >= nearlyAsGood*hits[0].score) && len(kept) < maxThinnedHits:
			kept = append(kept, hit)
		case better >= 0 && hit.isomorphic && !kept[better].isomorphic:
			// An alignment and the tree's exact search came to the same place, and the tree knows it best.
			hit.score = kept[better].score
			kept[better] = hit
		}
	}
	return kept
}
