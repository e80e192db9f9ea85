//go:build !amd64 || purego

package sketch

// Next returns the index and distance of the first seed whose distance is below a bound, or else len(seeds).
func (p *Probe) Next(seeds []Seed, below int) (found, distance int) {
	return p.nextPortable(seeds, below)
}
