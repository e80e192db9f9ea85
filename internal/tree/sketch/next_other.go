//go:build !(amd64 || arm64) || purego

package sketch

func (p *Probe) next(blocks []Block, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32) {
	return p.nextPortable(blocks, below, distances)
}
