//go:build !amd64 || purego

package sketch

// Next returns the index of the first seed whose distance is below a bound, or len(seeds).
func (p *Probe) Next(seeds []Seed, below int) int { return p.nextPortable(seeds, below) }
