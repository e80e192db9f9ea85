package catalog

import (
	"math"
	"math/bits"

	"melodyfind/internal/store/sketch"
	"melodyfind/internal/support/parallel"
)

// change is one slot of a sequence of changes, with all that its sketch needs side by side in memory.
type change struct {
	slot     uint32      // of the same note in its line
	step     sketch.Step // to the next change
	position uint8       // in its sequence, saturating
	left     uint8       // steps to the end of its sequence, saturating
}

const minSpan = 1 << 10

// addSeeds sketches every suffix of every sequence of changes, in leaf order.
func (c *Catalog) addSeeds() {
	leaves, firstChange := c.Tree.Arrays().Leaves, uint32(c.Slots().Len())
	words := len(leaves)/64 + 1
	c.seedMarks, c.seedRanks = make([]uint64, words), make([]uint32, words)
	spans := parallel.Split(words, minSpan)
	parallel.Each(len(spans), func(s int) {
		for leaf := spans[s].From * 64; leaf < min(spans[s].To*64, len(leaves)); leaf++ {
			// Without a branch, which would be a coin toss: the difference wraps around if the leaf is a change.
			c.seedMarks[leaf/64] |= (uint64(firstChange) - 1 - uint64(leaves[leaf])) >> 63 << (leaf % 64)
		}
	})
	for word := 1; word < words; word++ {
		c.seedRanks[word] = c.seedRanks[word-1] + uint32(bits.OnesCount64(c.seedMarks[word-1]))
	}

	changes := c.describeChanges()
	c.seeds = make([]sketch.Seed, c.seedsBefore(len(leaves)))
	parallel.Each(len(spans), func(s int) {
		for word := spans[s].From; word < spans[s].To; word++ {
			seeds := c.seeds[c.seedRanks[word]:][:bits.OnesCount64(c.seedMarks[word])]
			var at [64]uint32
			var first [64]change
			// Fetched in a loop of their own, the cache misses of a word's leaves overlap.
			for i, marks := 0, c.seedMarks[word]; marks != 0; i, marks = i+1, marks&(marks-1) {
				at[i] = leaves[word*64+bits.TrailingZeros64(marks)] - firstChange
				first[i] = changes[at[i]]
			}
			for i := range seeds {
				seeds[i] = seedOf(first[i], changes[at[i]:])
			}
		}
	})
}

func seedOf(first change, from []change) sketch.Seed {
	var steps [sketch.Notes - 1]sketch.Step
	count := min(int(first.left), len(steps))
	for i := range count {
		steps[i] = from[i].step
	}
	return sketch.Seed{Sketch: sketch.Of(steps[:count], int(first.position)), Slot: first.slot}
}

func (c *Catalog) describeChanges() []change {
	starts, notes := c.Tree.Arrays().Starts[c.Lines():], c.Slots()
	changes := make([]change, starts[len(starts)-1]-starts[0])
	codes := newStepCodes()
	spans := parallel.Split(c.Lines(), 1)
	parallel.Each(len(spans), func(s int) {
		for line := spans[s].From; line < spans[s].To; line++ {
			sequence := changes[starts[line]-starts[0] : starts[line+1]-starts[0]-1]
			slot := c.FirstSlot(line)
			for i := range sequence {
				left := len(sequence) - 1 - i
				sequence[i] = change{slot: uint32(slot), position: saturate(i), left: saturate(left)}
				if left > 0 {
					from := slot
					for notes.Pitches[slot] == notes.Pitches[from] {
						slot++
					}
					sequence[i].step = codes.step(notes, from, slot)
				}
			}
		}
	})
	return changes
}

func saturate(n int) uint8 { return uint8(min(n, math.MaxUint8)) }

// stepCodes saves two logarithms a note.
type stepCodes struct {
	intervals [256]uint8  // by difference modulo 256
	times     [2048]uint8 // by milliseconds; the last stands for any longer time
}

func newStepCodes() *stepCodes {
	codes := &stepCodes{}
	for i := range codes.intervals {
		codes.intervals[i] = sketch.IntervalCode(float64(int8(i)))
	}
	for i := range codes.times {
		codes.times[i] = sketch.TimeCode(float64(i) / 1000)
	}
	return codes
}

func (s *stepCodes) step(notes Notes, from, to int) sketch.Step {
	return sketch.Step{
		Interval: s.intervals[notes.Pitches[to]-notes.Pitches[from]],
		Time:     s.times[min(notes.Onsets[to]-notes.Onsets[from], uint32(len(s.times)-1))],
	}
}
