package sketch

import "math"

// Format1 is the sketch in index files of format 1: a byte for each of six intervals, five times and the position.
type Format1 [12]uint8

// Format1Probe holds the cost of every value of each byte.
type Format1Probe [len(Format1{})][256]uint8

// ForFormat1 returns the probe as far as those sketches can tell. One that was made from a Sieve lets all pass.
func (p *Probe) ForFormat1() *Format1Probe {
	const intervals, times = 6, 5
	p.format1Once.Do(func() {
		p.format1 = &Format1Probe{}
		fill := func(lane, wanted int, limit uint8) {
			for value := range p.format1[lane] {
				p.format1[lane][value] = uint8(min(max(value-wanted, wanted-value), int(limit)))
			}
		}
		for i := 0; len(p.steps) >= tempoSteps && i < min(len(p.steps), intervals); i++ {
			if fill(i, int(p.steps[i].Interval), p.limits.Interval); i < times {
				fill(intervals+i, middle+int(p.steps[i].Time)-tempoOf(p.steps), p.limits.Time)
			}
		}
		fill(intervals+times, min(p.position*positionGain, math.MaxUint8), p.limits.Position)
	})
	return p.format1
}

// Distance compares the probe with a sketch.
func (p *Format1Probe) Distance(s *Format1) int {
	return int(p[0][s[0]]) + int(p[1][s[1]]) + int(p[2][s[2]]) + int(p[3][s[3]]) + int(p[4][s[4]]) + int(p[5][s[5]]) +
		int(p[6][s[6]]) + int(p[7][s[7]]) + int(p[8][s[8]]) + int(p[9][s[9]]) + int(p[10][s[10]]) + int(p[11][s[11]])
}
