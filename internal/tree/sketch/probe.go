package sketch

import (
	"cmp"
	"math"
	"math/bits"
	"sync"
)

// Probe is a stretch of a query, ready to be compared with sketches.
// A sketch's distance is the sum of its lanes' costs, and at most MaxDistance.
type Probe struct {
	costs  [lanes][levels]uint8
	pairs  *[lanes / 2][levels * levels]uint16 // the cost of each byte of a row, which holds two lanes
	paired sync.Once                           // when the portable kernel first runs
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

// Next returns the first block that has sketches whose distance is below a bound, or else len(blocks).
// It sets a bit of near for each of them, and fills in their distances.
func (p *Probe) Next(blocks []Block, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32) {
	if len(blocks) == 0 {
		return 0, 0
	}
	return p.next(blocks, below, distances)
}

func (p *Probe) fillPairs() {
	p.pairs = new([lanes / 2][levels * levels]uint16)
	for row := range p.pairs {
		for high, highCost := range p.costs[2*row+1] {
			pairs := (*[levels]uint16)(p.pairs[row][high*levels:])
			for low, lowCost := range p.costs[2*row] {
				pairs[low] = uint16(lowCost) + uint16(highCost)
			}
		}
	}
}

// nextPortable sifts a block by its first four rows, which tell most, without a branch. Few seeds need the others.
func (p *Probe) nextPortable(blocks []Block, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32) {
	p.paired.Do(p.fillPairs)
	costs := p.pairs
	for block := range blocks {
		rows := &blocks[block]
		var sums [BlockSeeds]uint32
		var left uint32
		for seed := BlockSeeds - 1; seed >= 0; seed-- {
			sum := uint32(costs[0][rows[0][seed]] + costs[1][rows[1][seed]] + costs[2][rows[2][seed]] + costs[3][rows[3][seed]])
			sums[seed], left = sum, left<<1|(sum-uint32(below))>>31
		}
		for ; left != 0; left &= left - 1 {
			seed := bits.TrailingZeros32(left) % BlockSeeds
			sum := sums[seed] + uint32(costs[4][rows[4][seed]]+costs[5][rows[5][seed]]+costs[6][rows[6][seed]]+costs[7][rows[7][seed]])
			if sum < uint32(below) {
				distances[seed], near = uint8(sum), near|1<<seed
			}
		}
		if near != 0 {
			return block, near
		}
	}
	return len(blocks), 0
}
