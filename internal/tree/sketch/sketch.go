// Package sketch sums up the intervals and rhythm of a few notes in sixteen lanes of four bits.
//
// Shape alone is a weak filter: a five-note shape occurs tens of thousands of times in a large collection.
// With a sketch of each occurrence kept in leaf order, the occurrences below a point of the tree are
// compared with a query in one pass over adjacent memory, by looking each lane up in a table of costs.
//
// Sketches are stored in index files, so a change to how they are made needs a new format version.
package sketch

import "math"

const (
	// Notes is the most notes that a sketch describes. Neighbouring notes always differ in pitch.
	Notes = 8
	// RepeatNotes is how many of them are marked if they are struck more than once.
	RepeatNotes = 4
	// tempoSteps is how many of the first steps set the tempo against which the rhythm is measured.
	tempoSteps = 3

	lanes, levels = 16, 16
	middle        = 128
)

// The lanes that tell most come first.
var (
	intervalLanes = [Notes - 1]int{0, 1, 2, 3, 8, 9, 12}
	rhythmLanes   = [...]int{4, 5, 6, 7, 10}
)

const tempoLane, repeatsLane, tuneLane, positionLane = 11, 13, 14, 15

// Step is the move from one note to the next, coded so that equal errors of a singer make equal distances.
type Step struct {
	Interval, Time uint8
}

// IntervalCode codes an interval in semitones. Wide leaps are sung less exactly than steps.
func IntervalCode(semitones float64) uint8 {
	const gain, knee = 32, 4
	size := min(gain*math.Log1p(math.Abs(semitones)/knee), middle-1)
	return uint8(math.Round(middle + math.Copysign(size, semitones)))
}

// TimeCode codes the seconds from one note to the next. Few people wait out a very long one.
func TimeCode(seconds float64) uint8 {
	const gain, blur, longest = 16, 0.1, 1.5
	return uint8(math.Round(middle + gain*math.Log(min(seconds, longest)+blur)))
}

// These save two logarithms a note.
var intervalCodes, timeCodes = func() (intervals [256]uint8, times [1501]uint8) {
	for i := range intervals {
		intervals[i] = IntervalCode(float64(int8(i)))
	}
	for i := range times {
		times[i] = TimeCode(float64(i) / 1000)
	}
	return intervals, times
}()

func StepOf(from, to uint8, milliseconds uint32) Step {
	return Step{intervalCodes[to-from], timeCodes[min(milliseconds, uint32(len(timeCodes)-1))]}
}

// band is the values that share one level of a lane.
type band struct{ low, high int }

func (b band) distance(value int) int { return max(b.low-value, value-b.high, 0) }

// scale is the bands of a lane's levels, in order.
type scale struct {
	bands [levels]band
	level [256]uint8 // of the band nearest to each value
}

func newScale(bandAt func(level int) band) *scale {
	s := &scale{}
	for level := range s.bands {
		s.bands[level] = bandAt(level)
	}
	for value, level := 0, 0; value < len(s.level); value++ {
		for level+1 < levels && s.bands[level+1].distance(value) < s.bands[level].distance(value) {
			level++
		}
		s.level[value] = uint8(level)
	}
	return s
}

var (
	intervalScale = newScale(func(level int) band {
		least := [...]float64{-127, -10, -7, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 8, 11}
		most := [...]float64{-11, -8, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 7, 10, 127}
		return band{int(IntervalCode(least[level])), int(IntervalCode(most[level]))}
	})
	rhythmScale = newScale(func(level int) band {
		offset := [...]int{-22, -17, -13, -10, -7, -4, -2, 0, 2, 4, 6, 9, 12, 16, 21, 27}[level]
		return band{middle + offset, middle + offset}
	})
	tempoScale    = newScale(func(level int) band { return band{91 + 3*level, 91 + 3*level} })
	positionScale = newScale(func(level int) band {
		firsts := [...]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 25, 33, 49, 256}
		return band{firsts[level], firsts[level+1] - 1}
	})
)

func tempoOf(steps []Step) int {
	return (int(steps[0].Time) + int(steps[1].Time) + int(steps[2].Time)) / tempoSteps
}

// Stretch is a few changes of pitch in a line.
type Stretch struct {
	Steps    []Step // from its first change on; those that a sketch has no room for are ignored
	Position int    // of the first change in its line
	Repeats  uint8  // bit i is set if change i is struck more than once
	Tune     uint8  // how much it is the tune, from 0 to 15
}

// Sketch holds lane i in bits 4i to 4i+3.
type Sketch uint64

// Of sketches a stretch. Lanes past its end are 0, which is near to little that is sung.
func Of(stretch Stretch) (s Sketch) {
	set := func(lane int, level uint8) { s |= Sketch(level%levels) << (4 * lane) }
	steps := stretch.Steps
	for i, step := range steps[:min(len(steps), len(intervalLanes))] {
		set(intervalLanes[i], intervalScale.level[step.Interval])
	}
	if len(steps) >= tempoSteps {
		tempo := tempoOf(steps)
		set(tempoLane, tempoScale.level[tempo])
		for i, step := range steps[:min(len(steps), len(rhythmLanes))] {
			set(rhythmLanes[i], rhythmScale.level[middle+int(step.Time)-tempo])
		}
	}
	set(repeatsLane, stretch.Repeats)
	set(tuneLane, stretch.Tune)
	set(positionLane, positionScale.level[min(stretch.Position, math.MaxUint8)])
	return s
}

const BlockSeeds = 32

// Block holds a sketch in each column. Row r has lane 2r in its low four bits, and lane 2r+1 in its high ones.
type Block [lanes / 2][BlockSeeds]uint8

func (b *Block) Set(column int, s Sketch) {
	for row := range b {
		b[row][column] = uint8(s >> (8 * row))
	}
}
