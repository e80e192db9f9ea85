package mixed

import (
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

// maxChord is the most notes of one chord that are listened for.
const maxChord = 12

// chord is the notes of a score that start together, as the recording would have them.
type chord struct {
	note    int32  // from which it was read
	onset   uint32 // of its first note
	size    int
	pitches [maxChord]uint8
	frames  [maxChord]uint8 // for how long each is listened to
}

// read takes the chord that starts with a note, going forwards or backwards by step, and returns the next note.
func (c *chord) read(notes *catalog.Reader, at, step int, g *guess) int {
	const (
		together          = 2     // frames
		shortest, longest = 4, 40 // frames; any note rings for a moment, and a long one may have died away
		mostRead          = 64    // notes, against scores that are solid with them
	)
	c.note, c.onset, c.size = int32(at), notes.Onset(at), 0
	origin, spread := int(c.onset), int(together/g.pace)
	for read := 0; at >= 0 && at < notes.Len() && (int(notes.Onset(at))-origin)*step <= spread; at, read = at+step, read+1 {
		if read == mostRead {
			return notes.Search(uint32(max(origin+step*spread+max(step, 0), 0))) + min(step, 0)
		}
		c.onset = min(c.onset, notes.Onset(at))
		if pitch := uint32(int32(notes.Pitch(at)) - g.shift); pitch < pitches && c.size < maxChord && !slices.Contains(c.pitches[:c.size], uint8(pitch)) {
			c.pitches[c.size], c.frames[c.size] = uint8(pitch), uint8(min(max(int(float32(notes.Length(at))*g.pace), shortest), longest))
			c.size++
		}
	}
	return at
}

// gains fills in what a chord earns in each frame from a first one on.
func (e *evidence) gains(into []float32, c *chord, first int) {
	const (
		toll    = 0.1  // for being free to take the best of several frames
		overlap = 0.15 // the notes of a chord are heard or missed together, so each further one says less
	)
	for i := range into {
		into[i] = -toll
	}
	weight := 1 / (1 + overlap*float32(c.size-1))
	for n, pitch := range c.pitches[:c.size] {
		struck, held, length := e.struck[pitch][first:][:len(into)], e.held[pitch][first:], int(c.frames[n])
		for i := range into {
			into[i] += weight * (struck[i] + held[min(i+length, len(held)-1)] - held[i])
		}
	}
}

// slackOf returns by how many frames a player usually misses a wait.
func slackOf(wait float32) float32 { return 1.7 + 0.13*num.Abs(wait) }

// timingCost is bounded, since one hesitation says little against a passage.
func timingCost(off, slack float32) float32 {
	const most, halfAt = 4, 2.5
	return most * num.Saturating(off, halfAt*slack)
}

// paceAfter takes up a part of the change of tempo that a chord shows by coming off frames later than expected.
func paceAfter(pace, wait, off float32) float32 {
	const memory = 70 // frames
	if wait < 0 {
		wait, off = -wait, -off
	}
	return pace * (1 + off/(2*wait+memory))
}
