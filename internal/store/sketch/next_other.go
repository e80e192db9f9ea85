//go:build !amd64 || purego

package sketch

// Next returns the first block that has sketches whose distance is below a bound, or else len(blocks).
// It sets a bit of near for each of them, and fills in their distances.
func (p *Probe) Next(blocks []Block, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32) {
	return p.nextPortable(blocks, below, distances)
}
