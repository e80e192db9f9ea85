//go:build !purego

package sketch

func (p *Probe) next(blocks []Block, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32) {
	return nextNEON(&p.costs, &blocks[0], len(blocks), below, distances)
}

//go:noescape
func nextNEON(costs *[lanes][levels]uint8, blocks *Block, count int, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32)
