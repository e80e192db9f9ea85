package sketch

import (
	"cmp"
	"math"
)

// Probe is a stretch of a query, ready to be compared with sketches.
// A sketch's distance is the sum of its lanes' costs, and at most MaxDistance.
type Probe struct {
	costs [lanes][levels]uint8
	pairs pairCosts
}

// MaxDistance is the distance of a sketch that is ruled out.
const MaxDistance = math.MaxUint8

// Limits says how much each kind of mismatch may add to a distance. A limit of 0 ignores its kind.
type Limits struct {
	Interval uint8 // for each step; a semitone among small steps is about 6
	Time     uint8 // for each step, measured against the first three; twice as long is about 9
	Position uint8 // 2 for each change by which the places in their lines differ
	Tempo    uint8 // nothing up to a third faster or slower; about 6 at twice the speed
	Tune     uint8 // in full for a stretch that is not the tune at all, and in proportion for the others
}

const positionGain, tempoSlack = 2, 4

// NewProbe makes a probe of the steps of a query, from its change number position on.
func NewProbe(steps []Step, position int, limits Limits) *Probe {
	p := &Probe{}
	fill := func(lane int, s *scale, value, slack, gain int, limit uint8) {
		for level, band := range s.bands {
			p.costs[lane][level] = uint8(min(gain*max(band.distance(value)-slack, 0), int(limit)))
		}
	}
	for i, step := range steps[:min(len(steps), len(intervalLanes))] {
		fill(intervalLanes[i], intervalScale, int(step.Interval), 0, 1, limits.Interval)
	}
	if len(steps) >= tempoSteps {
		tempo := tempoOf(steps)
		fill(tempoLane, tempoScale, tempo, tempoSlack, 1, limits.Tempo)
		for i, step := range steps[:min(len(steps), len(rhythmLanes))] {
			fill(rhythmLanes[i], rhythmScale, middle+int(step.Time)-tempo, 0, 1, limits.Time)
		}
	}
	fill(positionLane, positionScale, min(position, math.MaxUint8), 0, positionGain, limits.Position)
	for tune := range levels {
		p.costs[tuneLane][tune] = uint8((int(limits.Tune)*(levels-1-tune) + levels/2) / (levels - 1))
	}
	return p
}

// Or returns a probe that takes, in each lane, the lesser cost of two. So an interval may be read in two ways.
func (p *Probe) Or(other *Probe) *Probe {
	either := &Probe{costs: p.costs}
	for lane := range either.costs {
		for level, cost := range other.costs[lane] {
			either.costs[lane][level] = min(either.costs[lane][level], cost)
		}
	}
	return either
}

// Sieve is what is known for certain of a stretch. Its zero value lets all pass.
type Sieve struct {
	Intervals        []int // semitones, from the first change on
	Directions       bool  // only the signs of the intervals are known
	EitherWay        uint8 // bit i is set if interval i may also go the other way, to the same note an octave off
	Repeated, Single uint8 // bit i is set if change i is struck more than once, or just once
}

// Probe returns a probe from which every stretch that fits the sieve has the distance 0, and few others do.
func (s Sieve) Probe() *Probe {
	p := &Probe{}
	for i, semitones := range s.Intervals[:min(len(s.Intervals), len(intervalLanes))] {
		wanted := int(intervalScale.level[intervalCodes[uint8(semitones)]])
		other := wanted
		if s.EitherWay>>i&1 == 1 {
			other = int(intervalScale.level[intervalCodes[uint8(semitones-12*cmp.Compare(semitones, 0))]])
		}
		for level := range levels {
			if sameWay := (level < levels/2) == (semitones < 0); level != wanted && level != other && !(s.Directions && sameWay) {
				p.costs[intervalLanes[i]][level] = MaxDistance
			}
		}
	}
	for repeats := range uint8(levels) {
		if (s.Repeated&^repeats|s.Single&repeats)%levels != 0 {
			p.costs[repeatsLane][repeats] = MaxDistance
		}
	}
	return p
}

// Distance compares the probe with one sketch.
func (p *Probe) Distance(s Sketch) uint8 {
	sum := 0
	for lane := range p.costs {
		sum += int(p.costs[lane][s>>(4*lane)%levels])
	}
	return uint8(min(sum, MaxDistance))
}
