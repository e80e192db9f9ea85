package tracker

import (
	"math"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
)

const (
	lowestHertz, highestHertz = 55, 3600

	maxLag        = rate/lowestHertz + 1
	maxCandidates = 6

	// A peak counts if it is at least minPeak and comes after a fall to maxTrough. Rumble has ripples, but no such fall.
	minPeak, maxTrough = 0.12, 0.1

	// A sound that repeats after one period does so after two and three as well. So a peak loses a share of
	// its strength to each of the two highest before it, once they reach rivalFrom of its height.
	rivalFrom, firstRivalCost, secondRivalCost = 0.75, 0.38, 0.2

	// longLagCost is lost at the longest lag, where so few periods fit the window that noise can match by chance.
	longLagCost = 0.15
)

// correlation says how like itself a frame is after each lag, in samples.
type correlation [maxLag + 2]float32

// candidate is a pitch that a frame may have.
type candidate struct {
	pitch    float32 // MIDI note number
	strength float32 // 1 for a perfectly periodic sound, less for noise or a likely wrong octave
}

// candidates appends the strongest peaks of r to found, as many as it has room for.
func (r *correlation) candidates(found []candidate) []candidate {
	var first, second float32 // the highest peaks so far
	lag := 1
	for lag < maxLag && r[lag] > maxTrough {
		lag++
	}
	for lag++; lag <= maxLag; lag++ {
		if r[lag] < minPeak || r[lag] <= r[lag-1] || r[lag] < r[lag+1] {
			continue
		}
		offset, height := interpolate(r[lag-1], r[lag], r[lag+1])
		period := float32(lag) + offset
		if period*highestHertz < rate {
			continue
		}
		height = min(height, 1)
		firstRival, secondRival := num.Ramp(first/height, rivalFrom, 1), num.Ramp(second/height, rivalFrom, 1)
		strength := height * (1 - firstRivalCost*firstRival - secondRivalCost*secondRival)
		strength -= longLagCost * period * period / (maxLag * maxLag)
		found = keepStrongest(found, candidate{dsp.NoteNumber(rate / period), strength})
		first, second = max(first, height), max(second, min(first, height))
	}
	return found
}

// interpolate finds the top of a peak from three values about it. It fits a cosine,
// which stays exact for a whistle whose period is under three samples.
func interpolate(before, at, after float32) (offset, height float32) {
	cosine := (before + after) / (2 * at)
	if cosine > 0.7 || cosine <= -1 { // a parabola is as good on a broad peak, and cheaper
		offset = (after - before) / (2 * (2*at - before - after))
		return offset, at + (after-before)*offset/4
	}
	quadrature := (after - before) / (2 * dsp.Sqrt(1-cosine*cosine))
	return float32(math.Atan(float64(quadrature/at)) / math.Acos(float64(cosine))), dsp.Sqrt(at*at + quadrature*quadrature)
}

// keepStrongest adds c to found, in place of the weakest if there is no room.
func keepStrongest(found []candidate, c candidate) []candidate {
	if len(found) < cap(found) {
		return append(found, c)
	}
	weakest := 0
	for i := range found {
		if found[i].strength < found[weakest].strength {
			weakest = i
		}
	}
	if c.strength > found[weakest].strength {
		found[weakest] = c
	}
	return found
}
