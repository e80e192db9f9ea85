// Package sketch sums up the intervals and rhythm of a few notes in twelve bytes.
//
// Shape alone is a weak filter: a five-note shape occurs tens of thousands of times in a large collection.
// With a sketch of each occurrence kept in leaf order, the occurrences below a point of the tree are
// compared with a query in one pass over adjacent memory, at under a nanosecond each.
//
// Sketches are stored in index files, so a change to how they are made needs a new format version.
package sketch

import "math"

const (
	// Notes is the most notes that a sketch describes. Neighbouring notes always differ in pitch.
	Notes = 7
	// tempoSteps is how many of the first steps set the tempo against which the rhythm is measured.
	tempoSteps = 3

	intervalLanes = Notes - 1
	rhythmLanes   = 5
	positionLane  = intervalLanes + rhythmLanes
	lanes         = positionLane + 1

	middle = 128
)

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

// Sketch is intervals, then times relative to the tempo, then the distance from the start of the line.
type Sketch [lanes]uint8

// Of sketches a stretch that starts at a line's note number position, given its steps from there on.
func Of(steps []Step, position int) (s Sketch) {
	s[positionLane] = uint8(min(position*positionGain, math.MaxUint8))
	if len(steps) < tempoSteps {
		return s
	}
	tempo := (int(steps[0].Time) + int(steps[1].Time) + int(steps[2].Time)) / tempoSteps
	for i, step := range steps[:min(len(steps), intervalLanes)] {
		s[i] = step.Interval
		if i < rhythmLanes {
			s[intervalLanes+i] = uint8(middle + int(step.Time) - tempo)
		}
	}
	return s
}

const positionGain = 2

// Seed is a sketch and where its first note is.
type Seed struct {
	Sketch Sketch
	Slot   uint32
}

// Probe is a stretch of a query, ready to be compared with seeds.
type Probe struct {
	// Both are as wide as a Seed. No lane adds more than its limit to a distance, so a limit of 0 ignores it.
	values, limits [16]uint8
}

// Limits says how much each kind of mismatch may add to a distance.
type Limits struct {
	Interval, Time, Position uint8
}

// NewProbe makes a probe of a stretch of a query, as Of does a sketch.
func NewProbe(steps []Step, position int, limits Limits) *Probe {
	p := &Probe{}
	s := Of(steps, position)
	copy(p.values[:], s[:])
	for i := range min(len(steps), intervalLanes) {
		p.limits[i] = limits.Interval
		if i < rhythmLanes {
			p.limits[intervalLanes+i] = limits.Time
		}
	}
	p.limits[positionLane] = limits.Position
	return p
}

// distance is the sum of the limited differences in each lane.
func (p *Probe) distance(s *Sketch) int {
	sum := 0
	for lane, value := range s {
		difference := int(value) - int(p.values[lane])
		sum += min(max(difference, -difference), int(p.limits[lane]))
	}
	return sum
}

func (p *Probe) nextPortable(seeds []Seed, below int) (found, distance int) {
	for i := range seeds {
		if distance := p.distance(&seeds[i].Sketch); distance < below {
			return i, distance
		}
	}
	return len(seeds), 0
}
