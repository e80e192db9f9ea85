package sketch

import (
	"math/bits"
	"sync"
)

// Next returns the first block that has sketches whose distance is below a bound, or else len(blocks).
// It sets a bit of near for each of them, and fills in their distances.
func (p *Probe) Next(blocks []Block, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32) {
	if len(blocks) == 0 {
		return 0, 0
	}
	return p.next(blocks, below, distances)
}

// pairCosts has the cost of each byte of a row, which holds two lanes. It is made when the portable kernel first runs.
type pairCosts struct {
	once sync.Once
	rows *[lanes / 2][levels * levels]uint16
}

func (c *pairCosts) fill(costs *[lanes][levels]uint8) {
	c.rows = new([lanes / 2][levels * levels]uint16)
	for row := range c.rows {
		for high, highCost := range costs[2*row+1] {
			pairs := (*[levels]uint16)(c.rows[row][high*levels:])
			for low, lowCost := range costs[2*row] {
				pairs[low] = uint16(lowCost) + uint16(highCost)
			}
		}
	}
}

// nextPortable sifts a block by its first four rows, which tell most, without a branch. Few seeds need the others.
func (p *Probe) nextPortable(blocks []Block, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32) {
	p.pairs.once.Do(func() { p.pairs.fill(&p.costs) })
	costs := p.pairs.rows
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
