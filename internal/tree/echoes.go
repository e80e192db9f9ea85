package tree

import (
	"iter"
	"math/bits"
	"slices"

	"melodyfind/internal/support/num"
	"melodyfind/internal/tree/sketch"
	"melodyfind/pitch"
)

// Much of a score is its own verses, riffs and doubled parts again. A change of pitch is an echo of an earlier one in its
// file if the notes go on from both in the same way for Depth changes, or to the end of its line: by the same intervals,
// with the same repeats, in much the same rhythm, and no less as the melody at the earlier one. Only the others are seeds.

const (
	// openingChanges is how many at the start of a line are always seeds, and in the first tier.
	openingChanges = 4
	// timeSlack and tuneSlack are how far an echo may differ, in time codes and in degrees of tune.
	timeSlack, tuneSlack = 2, 2
	// leastTuneful is the least degree of tune of the other seeds in the first tier.
	leastTuneful = 4
	// maxRivals is how many earlier passages with the same pitches are tried for their rhythm.
	maxRivals = 4
)

// Echo says that some slots of a score, counted from its first, repeat earlier ones and have no seeds of their own.
type Echo struct {
	From, To, Slots uint32
}

// change is a note that differs in pitch from the one before it.
type change struct {
	slot     uint32
	struck   uint32 // times
	left     uint32 // changes after it in its line
	position uint32
	root     int32 // the seed that stands for it
	rival    int32 // the last earlier seed with the same hash, or -1
	pitch    uint8
	tune     uint8 // the mean of a sketch's worth from here
	step     sketch.Step
	interval uint8 // to the next, modulo 256; 0 at the end
}

func changesOf(lines []Line) []change {
	total := 0
	for _, line := range lines {
		total += len(line.Pitches)
	}
	changes := make([]change, 0, total)
	for _, line := range lines {
		first := len(changes)
		for from, to := 0, 0; from < len(line.Pitches); from = to {
			for to < len(line.Pitches) && line.Pitches[to] == line.Pitches[from] {
				to++
			}
			c := change{slot: uint32(line.Slot + from), struck: uint32(to - from), pitch: line.Pitches[from], tune: pitch.MaxTune}
			if line.Tunes != nil {
				c.tune = line.Tunes[from]
			}
			if to < len(line.Pitches) {
				c.interval, c.step = line.Pitches[to]-c.pitch, sketch.StepOf(c.pitch, line.Pitches[to], line.Onsets[to]-line.Onsets[from])
			}
			changes = append(changes, c)
		}
		spreadTune(changes[first:])
	}
	return changes
}

// spreadTune numbers the changes of a line, and gives each the mean tune of those that its sketch describes.
func spreadTune(line []change) {
	sum, end := 0, 0
	for i := range line {
		for ; end < min(i+sketch.Notes, len(line)); end++ {
			sum += int(line[end].tune)
		}
		c, own := &line[i], int(line[i].tune)
		c.position, c.left, c.tune = uint32(i), uint32(len(line)-1-i), uint8((sum+(end-i)/2)/(end-i))
		sum -= own
	}
}

// echoes reports whether a change may go without a seed, given an earlier one that has one.
func echoes(changes []change, at, root int) bool {
	steps := int(min(changes[at].left, Depth-1))
	if int(changes[root].left) < steps || changes[root].tune+tuneSlack < changes[at].tune {
		return false
	}
	ours, theirs := changes[at:at+steps+1], changes[root:root+steps+1]
	for i := range steps {
		a, b := &ours[i], &theirs[i]
		if a.interval != b.interval || a.struck != b.struck || a.step.Time-b.step.Time+timeSlack > 2*timeSlack {
			return false
		}
	}
	return steps == Depth-1 || ours[steps].struck == theirs[steps].struck
}

// findEchoes fills in the root of each change, and returns the runs of echoes.
func findEchoes(changes []change) (rows []Echo) {
	hashBits := bits.Len(uint(len(changes))) + 1
	latest := make([]int32, 1<<hashBits) // seeds, plus one
	source := -1                         // of the change before, if that is an echo
	for at := range changes {
		c := &changes[at]
		c.root, c.rival = int32(at), -1
		if source >= 0 && c.position > 0 && changes[source].left > 0 && echoes(changes, at, int(changes[source+1].root)) {
			source++
			c.root, rows[len(rows)-1].Slots = changes[source].root, c.slot+1-rows[len(rows)-1].To
			continue
		}
		if source = -1; c.left < Depth-1 {
			continue
		}
		hash := uint64(0)
		for i := range changes[at : at+Depth-1] {
			hash = bits.RotateLeft64(hash, 5) ^ uint64(changes[at+i].interval) ^ uint64(changes[at+i].struck)<<7
		}
		cell := &latest[(hash^hash>>31)*0x9e3779b97f4a7c15>>(64-hashBits)]
		for rival, tries := *cell-1, 0; rival >= 0 && tries < maxRivals && source < 0 && c.position >= openingChanges; tries++ {
			if echoes(changes, at, int(rival)) {
				source, c.root, rows = int(rival), rival, append(rows, Echo{changes[rival].slot, c.slot, 1})
			}
			rival = changes[rival].rival
		}
		if source < 0 {
			c.rival, *cell = *cell-1, int32(at+1)
		}
	}
	return rows
}

func sketchOf(from []change) sketch.Sketch {
	var steps [sketch.Notes - 1]sketch.Step
	count, repeats := min(int(from[0].left), len(steps)), uint8(0)
	for i := range count {
		steps[i] = from[i].step
	}
	for i := range min(count+1, sketch.RepeatNotes) {
		repeats |= num.Bit(from[i].struck > 1) << i
	}
	return sketch.Of(sketch.Stretch{Steps: steps[:count], Position: int(from[0].position), Repeats: repeats, Tune: from[0].tune})
}

// WithEchoes yields some slots and all their echoes, in order. It sorts the slots.
func (f *Forest) WithEchoes(slots []int) iter.Seq[int] {
	slices.Sort(slots)
	return func(yield func(int) bool) {
		var marks slotSet
		notes := f.NewNotes()
		for slots := slots; len(slots) > 0; {
			first, size, echoes := notes.EchoesAround(slots[0])
			marks = append(marks[:0], make(slotSet, size/64+1)...)
			for more := true; more; more = len(slots) > 0 && slots[0] < first+size {
				marks.add(slots[0] - first)
				slots = slots[1:]
			}
			for _, echo := range echoes {
				// An echo may overlap its source, and then marks what it goes on to read.
				end := int(echo.From + echo.Slots)
				for at := marks.next(int(echo.From), end); at < end; at = marks.next(at+1, end) {
					marks.add(at + int(echo.To-echo.From))
				}
			}
			for at := marks.next(0, size); at < size; at = marks.next(at+1, size) {
				if !yield(first + at) {
					return
				}
			}
		}
	}
}

// slotSet has a bit for each slot of a score.
type slotSet []uint64

func (s slotSet) add(slot int) { s[slot/64] |= 1 << (slot % 64) }

// next returns the first member from a slot on, or else a slot that is not before the end.
func (s slotSet) next(from, end int) int {
	for ; from < end; from = from | 63 + 1 {
		if rest := s[from/64] >> (from % 64); rest != 0 {
			return from + bits.TrailingZeros64(rest)
		}
	}
	return end
}
