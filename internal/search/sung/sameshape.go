package sung

import (
	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
)

// minShapeChanges is the fewest changes of pitch whose shape alone says which melody a hum is.
const minShapeChanges = 8

// maxSameShape bounds the work on a hum of a plain scale or trill.
const maxSameShape = 2000

// sameShape finds the passages whose changes of pitch have exactly the shape of a hum's.
// Only a very clean one has any, but they count however far the intervals were stretched.
func sameShape(c *catalog.Catalog, within *search.Scope, heard search.Melody) (hits []search.Scored) {
	changes := heard.Changes()
	if len(changes.Notes) < minShapeChanges {
		return nil
	}
	line, telling := c.NewReader(), search.TellingChanges(c, heard)
	scorer := search.NewShapeScorer(changes, telling)
	shape := search.ShapePattern(scorer.Pitches)
	var seeds []int
	for slot := range c.Tree().Seeds(tree.ShapeOf(scorer.Pitches), sketch.Sieve{}) {
		if seeds = append(seeds, slot); len(seeds) == maxSameShape {
			break
		}
	}
	var pitches []uint8
	var onsets []uint32
	for slot := range c.Tree().WithEchoes(seeds) {
		if len(hits) == maxSameShape {
			break
		}
		first, last := line.MoveTo(slot), 0
		pitches, onsets = pitches[:0], onsets[:0]
		for note := first; note < line.Len() && len(pitches) < len(changes.Notes); note = line.NextChange(note) {
			pitches, onsets, last = append(pitches, line.Pitch(note)), append(onsets, line.Onset(note)), note
		}
		if !within.HasSlot(slot) || len(pitches) < len(changes.Notes) || !shape.Fits(pitches) {
			continue
		}
		fit := &search.Alignment{Shift: float64(pitches[0]) - float64(changes.Notes[0].Pitch)}
		for i, onset := range onsets {
			fit.Anchors = append(fit.Anchors, search.Anchor{Query: changes.Notes[i].Start, Score: float64(onset) / 1000})
		}
		// A shape counts only in something like the hum's rhythm, and for half at three times its tempo or a third.
		const otherRhythm, sameRhythm, nearTempo, farTempo, ofTune = 0.2, 0.75, 0.7, 1.2, 0.3
		tempo := num.Abs(num.Log(scorer.Pace(onsets)))
		score := scorer.Score(pitches, onsets, 1) * num.Ramp(scorer.Rhythm(onsets), otherRhythm, sameRhythm) *
			(1 - ofTune + ofTune*search.TuneOf(line, first, last+1)) * (1 - num.Ramp(tempo, nearTempo, farTempo)/2)
		// The fewest changes are as likely as not to have their shape by chance in a large collection.
		const eachChange, sure = 2, 10 // log odds
		odds := eachChange * (score*float32(telling) - minShapeChanges)
		if odds < sure || score <= search.MostOtherwise {
			score = scoreOf(odds)
		}
		hits = append(hits, search.Scored{Slot: slot, Notes: last + 1 - first, Score: score, Odds: odds, Isomorphic: true, Alignment: fit})
	}
	return hits
}
