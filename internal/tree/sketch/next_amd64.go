//go:build !purego

package sketch

import "golang.org/x/sys/cpu"

func (p *Probe) next(blocks []Block, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32) {
	if !cpu.X86.HasAVX2 {
		return p.nextPortable(blocks, below, distances)
	}
	return nextAVX2(&p.costs, &blocks[0], len(blocks), below, distances)
}

//go:noescape
func nextAVX2(costs *[lanes][levels]uint8, blocks *Block, count int, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32)
