package rank

import (
	"math"

	"melodyfind/internal/catalog"
)

// placement lays a hum over a line: one note of the line falls at a time of the hum, at some tempo and in some key.
type placement struct {
	slot uint32
	time float32 // seconds into the hum
	pace float32 // seconds of the hum for each second of the line

	key, scale, drift float32 // see pitchOf
	cost              float32 // of the rough alignment
}

// How far a singer may squeeze or stretch intervals.
const minScale, maxScale = 0.6, 1.5

// pitchOf returns how a written pitch is expected to be sung, some seconds after the middle of the hum.
func (p *placement) pitchOf(written uint8, fromMiddle float32) float32 {
	return p.key + p.scale*float32(written) + p.drift*fromMiddle
}

const maxHeld = 2.0

// heldTime is how long a singer is expected to give to a written time, in seconds. Few wait out long notes or rests.
func heldTime(written float32) float32 {
	const patience, shareBeyond = 1.0, 0.4
	if written <= patience {
		return written
	}
	return min(patience+shareBeyond*(written-patience), maxHeld)
}

// paceAt returns the pace at which the changes from a slot on take as long as a window's.
func paceAt(notes *catalog.Notes, slot int, changes []change) float32 {
	const steps, longest = 5, 1.3
	var sung, written float32
	for i := range min(len(changes)-1, steps) {
		next := nextChange(notes, slot)
		if notes.Onsets[next] == catalog.LineEnd {
			break
		}
		sung += min(float32(changes[i+1].onset-changes[i].onset), longest)
		written += min(secondsBetween(notes.Onsets[slot], notes.Onsets[next]), longest)
		slot = next
	}
	return sung / max(written, 0.001)
}

// written is a note of a line as a placement expects it in the hum.
type written struct {
	start float32 // seconds into the hum
	pitch uint8
}

// maxLaidOut bounds the notes on each side of a placement, against lines of absurdly quick ones.
const maxLaidOut = 160

// layOut appends the notes of the line that fall from one time to another, and then the end of the
// last of them. It returns the slot of the first.
func (p *placement) layOut(into []written, notes *catalog.Notes, from, to float32) (laid []written, first int) {
	onsets, perMillisecond := notes.Onsets, p.pace/1000
	slot, time := int(p.slot), p.time
	for time > from && slot > 0 && onsets[slot-1] != catalog.LineEnd && int(p.slot)-slot < maxLaidOut {
		slot--
		time -= heldTime(float32(onsets[slot+1]-onsets[slot]) * perMillisecond)
	}
	first = slot
	for ; time < to && onsets[slot] != catalog.LineEnd && slot-int(p.slot) < maxLaidOut; slot++ {
		into = append(into, written{time, notes.Pitches[slot]})
		if next := onsets[slot+1]; next != catalog.LineEnd {
			time += heldTime(float32(next-onsets[slot]) * perMillisecond)
		} else {
			time += heldTime(float32(notes.Lengths[slot]) * perMillisecond)
		}
	}
	return append(into, written{start: time}), first
}

// firstSlot returns the note that sounds as the hum starts.
func (p *placement) firstSlot(notes *catalog.Notes) int {
	var end [1]written
	_, first := p.layOut(end[:0], notes, 0, -math.MaxFloat32)
	return first
}
