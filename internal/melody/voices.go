package melody

import (
	"math"
	"math/bits"

	"melodyfind/internal/support/num"
)

// voiceReach is how many later notes of its part a note may lead to.
const voiceReach = 14

// linkVoices gives each note the ones in its part that most plainly come before and after it: near in pitch,
// and starting about when the other ends.
func (r *Reading) linkVoices() {
	const unlinked = 0x7f << 56 // above every cost
	bestBefore := resized(r.room.keys[0], len(r.notes))
	for i := range bestBefore {
		bestBefore[i] = unlinked | uint64(i)
	}
	for p := range r.parts {
		part := &r.parts[p]
		compareMates(r.notes[part.first:part.end])
		for i := part.first; i < part.end; i++ {
			from, best := &r.notes[i], unlinked|uint64(i)
			next := part.first + int(part.chords[from.ownChord+1].first)
			for j := next; j < min(next+voiceReach, part.end); j++ {
				to := &r.notes[j]
				gap := to.start - from.end
				cost := num.Abs(to.pitch-from.pitch)/4 + 3*squash(num.Abs(gap), 0.4) + (to.start - from.start)
				// The cost's bits and the note make one number, so that taking the least needs no branch.
				rank := uint64(math.Float32bits(cost)) << 32
				best, bestBefore[j] = min(best, rank|uint64(j)), min(bestBefore[j], rank|uint64(i))
				if gap > 0 && j >= next+2 && to.start-from.start > math.Float32frombits(uint32(best>>32)) {
					break
				}
			}
			from.before, from.after = int32(bestBefore[i]), int32(best)
		}
	}
	r.findFigures()
}

// cell is a figure in a hash table.
type cell struct {
	hash  uint32
	first int32 // plus one
}

// findFigures groups the notes that return with the same neighbours in the same rhythm, as those of a theme or a loop do.
func (r *Reading) findFigures() {
	width := bits.Len(uint(len(r.notes))) + 1
	r.room.cells = resized(r.room.cells, 1<<width)
	table := r.room.cells
	clear(table)
	for i := range r.notes {
		n := &r.notes[i]
		before, after := &r.notes[n.before], &r.notes[n.after]
		hash := uint64(n.part)<<48 | uint64(n.pitch)<<40 | uint64(before.pitch)<<32 | uint64(after.pitch)<<24 |
			uint64(r.notes[after.after].pitch)<<16 | timeClass(n.start-before.start)<<8 | timeClass(after.start-n.start)
		hash = (hash ^ hash>>31) * 0x9e3779b97f4a7c15
		at := hash >> (64 - width)
		for table[at].first != 0 && table[at].hash != uint32(hash>>8) {
			at = (at + 1) % uint64(len(table))
		}
		if table[at].first == 0 {
			table[at] = cell{uint32(hash >> 8), int32(i + 1)}
		}
		n.figure = table[at].first - 1
		r.notes[n.figure].repeats++
	}
}

func timeClass(seconds float32) uint64 { return uint64(1.5*log2(num.Abs(seconds)*20+1)) % 256 }
