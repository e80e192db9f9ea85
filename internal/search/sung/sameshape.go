package sung

import (
	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

// minShapeChanges is the fewest changes of pitch whose shape alone says which tune a hum is.
const minShapeChanges = 8

// maxSameShape bounds the work on a hum of a plain scale or trill.
const maxSameShape = 2000

// sameShapeAsHeard finds the passages whose changes of pitch have exactly the shape of a hum's.
// Only a very clean one has any, but they count however far the intervals were stretched.
func sameShapeAsHeard(c *catalog.Catalog, within *search.Scope, heard search.Melody) (hits []search.Scored) {
	changes := heard.Changes()
	if len(changes.Notes) < minShapeChanges {
		return nil
	}
	notes, scorer := c.Slots(), search.NewShapeScorer(changes)
	var pitches []uint8
	var onsets []uint32
	seeds := c.Seeds(c.Tree.Find(scorer.Pitches))
	for _, seed := range seeds[:min(len(seeds), maxSameShape)] {
		if !within.HasSlot(seed.Slot) {
			continue
		}
		slot := int(seed.Slot)
		pitches, onsets = append(pitches[:0], notes.Pitches[slot]), append(onsets[:0], notes.Onsets[slot])
		for len(pitches) < len(changes.Notes) {
			slot = search.NextChange(&notes, slot)
			pitches, onsets = append(pitches, notes.Pitches[slot]), append(onsets, notes.Onsets[slot])
		}
		fit := &search.Alignment{Shift: float64(pitches[0]) - float64(changes.Notes[0].Pitch)}
		for i, onset := range onsets {
			fit.Anchors = append(fit.Anchors, search.Anchor{Query: changes.Notes[i].Start, Score: float64(onset) / 1000})
		}
		score := scorer.Score(pitches, onsets) * num.Ramp(scorer.Rhythm(onsets), 0.2, 0.75)
		hits = append(hits, search.Scored{Slot: seed.Slot, Notes: uint32(slot+1) - seed.Slot, Score: score, Isomorphic: true, Alignment: fit})
	}
	return hits
}
