package sung

import (
	"math"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
)

// guess lays a hum over a line: one note of the line falls at a time of the hum, at some tempo and in some key.
type guess struct {
	slot int
	time float32 // seconds into the hum
	pace float32 // seconds of the hum for each second of the line

	key, scale, drift float32 // see pitchOf
	cost              float32 // of the quick test
}

// How far a singer may squeeze or stretch intervals.
const minScale, maxScale = 0.6, 1.5

// pitchOf returns how a written pitch is expected to be sung, some seconds after the middle of the hum.
func (g *guess) pitchOf(written uint8, fromMiddle float32) float32 {
	return g.key + g.scale*float32(written) + g.drift*fromMiddle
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

// paceAt returns the pace at which the changes from a note on take as long as a window's.
func paceAt(line *catalog.Reader, note int, changes []search.Change) float32 {
	const steps, longest = 5, 1.3
	var sung, written float32
	for i := range min(len(changes)-1, steps) {
		next := line.NextChange(note)
		if next == line.Len() {
			break
		}
		sung += min(float32(changes[i+1].Onset-changes[i].Onset), longest)
		written += min(search.SecondsBetween(line.Onset(note), line.Onset(next)), longest)
		note = next
	}
	return sung / max(written, 0.001)
}

// written is a note of a line as a guess expects it in the hum.
type written struct {
	start float32 // seconds into the hum
	pitch uint8
}

// maxLaidOut bounds the notes on each side of a guess, against lines of absurdly quick ones.
const maxLaidOut = 160

// layOut appends the notes of the line that fall from one time to another, and then the end of the
// last of them. It opens that line, and returns the number of the first.
func (g *guess) layOut(into []written, line *catalog.Reader, from, to float32) (laid []written, first int) {
	anchor, perMillisecond := line.MoveTo(g.slot), g.pace/1000
	note, time, onset := anchor, g.time, line.Onset(anchor)
	for time > from && note > max(anchor-maxLaidOut, 0) {
		note--
		earlier := line.Onset(note)
		time, onset = time-heldTime(float32(onset-earlier)*perMillisecond), earlier
	}
	first = note
	for end := min(anchor+maxLaidOut, line.Len()); time < to && note < end; note++ {
		into = append(into, written{time, line.Pitch(note)})
		if note+1 < line.Len() {
			next := line.Onset(note + 1)
			time, onset = time+heldTime(float32(next-onset)*perMillisecond), next
		} else {
			time += heldTime(float32(line.Length(note)) * perMillisecond)
		}
	}
	return append(into, written{start: time}), first
}

// firstNote returns the note that sounds as the hum starts.
func (g *guess) firstNote(line *catalog.Reader) int {
	var end [1]written
	_, first := g.layOut(end[:0], line, 0, -math.MaxFloat32)
	return first
}
