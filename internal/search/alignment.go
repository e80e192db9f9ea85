package search

import (
	"slices"
	"sort"

	"melodyfind/midi"
)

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
