package sketch

// ready prepares whatever the kernels need besides the costs.
func (p *Probe) ready() *Probe { return p }

func (p *Probe) nextPortable(blocks []Block, below uint8, distances *[BlockSeeds]uint8) (block int, near uint32) {
	for block := range blocks {
		for seed := range BlockSeeds {
			sum := 0
			for row := range blocks[block] {
				pair := blocks[block][row][seed]
				sum += int(p.costs[2*row][pair%levels]) + int(p.costs[2*row+1][pair/levels])
			}
			if sum < int(below) {
				distances[seed], near = uint8(sum), near|1<<seed
			}
		}
		if near != 0 {
			return block, near
		}
	}
	return len(blocks), 0
}
