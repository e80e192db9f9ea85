//go:build !purego

package sketch

import "golang.org/x/sys/cpu"

// Next returns the index and distance of the first seed whose distance is below a bound, or else len(seeds).
func (p *Probe) Next(seeds []Seed, below int) (found, distance int) {
	if !cpu.X86.HasAVX2 || len(seeds) < 4 {
		return p.nextPortable(seeds, below)
	}
	whole := len(seeds) &^ 3
	if found, distance = nextAVX2(p, &seeds[0], whole, below); found < whole {
		return found, distance
	}
	found, distance = p.nextPortable(seeds[whole:], below)
	return whole + found, distance
}

// nextAVX2 takes four seeds at a time; count is a positive multiple of four.
//
//go:noescape
func nextAVX2(p *Probe, seeds *Seed, count, below int) (found, distance int)
