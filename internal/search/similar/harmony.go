package similar

import (
	"math"

	"melodyfind/internal/support/num"
)

// Two arrangements may share no line, as when one leaves out the voice, and still go through the same chords for as long.

const (
	stepSeconds = 1.3 // roughly, as a step is a bar times a power of two
	stepBits    = 9   // which bound the steps that are compared
	// unit is the length of a chord as a vector of integers, so that the product of two fits 16 bits. It is also a whole novelty.
	unit = 128
)

// harmony is the chords of a score, in steps of equal length in bars.
type harmony struct {
	times   []uint32 // the milliseconds at which each step starts, and the last ends
	chords  []chord
	novelty float32 // of them all
}

// chord is how much each pitch class sounds in one step, beyond what is usual in its score.
type chord struct {
	classes [12]int16
	novelty int64 // least in a loop
}

// harmony returns the chords of steps that last about some seconds, and how long they do.
func (s *score) harmony(seconds float64) (*harmony, float64) {
	first, _ := s.bars.At(s.all.At(0).Start)
	last, _ := s.bars.At(s.all.At(s.all.Len() - 1).Start)
	bar := max(s.bars.Start(last+2)-s.bars.Start(first+1), 0.01) / float64(last+1-first) // mean seconds
	steps := math.Exp2(math.Round(math.Log2(bar / seconds)))
	h := s.harmonies[steps]
	if h == nil {
		h = &harmony{times: s.stepTimes(first, steps)}
		h.chords, s.harmonies[steps] = chordsOf(s.classesBetween(h.times)), h
		h.markNovelty()
	}
	return h, bar / steps
}

func (s *score) stepTimes(first int, toEachBar float64) (times []uint32) {
	for end := s.all.Onsets[s.all.Len()-1]; len(times) < 1<<stepBits && (len(times) < 2 || times[len(times)-1] <= end); {
		bars, within := math.Modf(float64(len(times)) / toEachBar)
		start, next := s.bars.Start(first+int(bars)), s.bars.Start(first+int(bars)+1)
		times = append(times, uint32(1000*max(start+within*(next-start), 0)))
	}
	return times
}

// classesBetween returns how long each pitch class sounds in each step.
func (s *score) classesBetween(times []uint32) [][12]float32 {
	const shortest = 100 // milliseconds that a note is taken to sound
	sounding, step := make([][12]float32, len(times)-1), 0
	for i, onset := range s.all.Onsets {
		for step < len(sounding) && times[step+1] <= onset {
			step++
		}
		end := onset + max(uint32(s.all.Lengths[i]), shortest)
		for at := step; at < len(sounding) && times[at] < end; at++ {
			sounding[at][s.all.Pitches[i]%12] += float32(int(min(end, times[at+1])) - int(max(onset, times[at])))
		}
	}
	return sounding
}

// chordsOf takes away most of what is usual, or all that two scores in one key had in common would be their key.
func chordsOf(sounding [][12]float32) []chord {
	const usualShare = 0.75
	var usual [12]float32
	for i := range sounding {
		for class, time := range sounding[i] {
			sounding[i][class] = sqrt(time)
		}
		normalize(&sounding[i])
		for class, share := range sounding[i] {
			usual[class] += usualShare * share / float32(len(sounding))
		}
	}
	chords := make([]chord, len(sounding))
	for i, classes := range sounding {
		if classes == [12]float32{} {
			continue
		}
		for class := range classes {
			classes[class] -= usual[class]
		}
		normalize(&classes)
		for class, share := range classes {
			chords[i].classes[class] = int16(share * unit)
		}
	}
	return chords
}

func normalize(classes *[12]float32) {
	squares := float32(1e-6)
	for _, x := range classes {
		squares += x * x
	}
	scale := 1 / sqrt(squares)
	for class := range classes {
		classes[class] *= scale
	}
}

// markNovelty lowers the chords that go on as they did at some distance before, up to a minute.
func (h *harmony) markNovelty() {
	const ofLoop, memory = 0.1, 4
	var recent [48]float32 // how alike the last few were to those at each distance
	earlier := make([]packedChord, len(h.chords))
	for i := range h.chords {
		c, alike := &h.chords[i], float32(0)
		now := c.packed(0, false)
		for l := range min(len(recent), i) {
			recent[l] += (float32(product(&now, &earlier[i-1-l]))/(unit*unit) - recent[l]) / memory
			if recent[l] > alike {
				alike = recent[l]
			}
		}
		earlier[i], c.novelty = c.packed(0, true), int64(unit*(1-(1-ofLoop)*alike))
		h.novelty += float32(c.novelty) / unit
	}
}

// packedChord has four classes in each word.
type packedChord [3]int64

// packed moves a chord down by some semitones. Of two that are multiplied, one must be reversed.
func (c *chord) packed(shift uint8, reversed bool) (p packedChord) {
	for class := range uint8(12) {
		lane := class % 4
		if reversed {
			lane = 3 - lane
		}
		p[class/4] += int64(c.classes[(class+shift)%12]) << (16 * lane)
	}
	return p
}

// product takes three multiplications, as the top 16 bits of each are the sum of the products of four classes.
func product(a, b *packedChord) int64 { return (a[0]*b[0] + a[1]*b[1] + a[2]*b[2]) >> 48 }

// progression is the best stretch of chords that two scores share.
type progression struct {
	frame
	gain, novelty    float32 // the second is the geometric mean of both scores'
	a, b             span    // milliseconds
	sharedA, sharedB float32 // of each score's steps
}

func (p progression) swapped() progression {
	p.a, p.b, p.sharedA, p.sharedB = p.b, p.a, p.sharedB, p.sharedA
	return p
}

// Two chords that are the same fit by 1. In an alignment they pay what chance gives, and more for an uneven step.
const chordsByChance, unevenChords = 0.35, 0.3

// alignChords finds the best local alignment, in which either score may take two steps for one.
func alignChords(a, b *harmony, shift uint8) progression {
	// A cell has the steps at which its alignment starts in its low bits, and its gain above them.
	const startBits, whole = 2 * stepBits, 2 * unit * unit * unit
	byChance, uneven := int64(math.Round(chordsByChance*unit*unit)), int64(math.Round(unevenChords*whole))<<startBits
	type column struct {
		chord                 packedChord
		novelty, last, before int64 // and its cells in the last two rows
	}
	columns := make([]column, len(b.chords))
	for j, c := range b.chords {
		columns[j] = column{chord: c.packed(shift, true), novelty: c.novelty << startBits}
	}
	best, endA, endB := int64(0), 0, 0
	for i, c := range a.chords {
		ours, novelty := c.packed(0, false), c.novelty<<startBits
		var diagonal, skipping, behind int64
		for j := range columns {
			theirs := &columns[j]
			cell := max(diagonal, skipping-uneven, int64(i<<stepBits|j)) + (product(&ours, &theirs.chord)-byChance)*(novelty+theirs.novelty)
			diagonal, skipping, behind = theirs.last, max(theirs.before, behind), theirs.last
			if theirs.before, theirs.last = theirs.last, cell; cell > best {
				best, endA, endB = cell, i, j
			}
		}
	}
	startA, startB := int(best>>stepBits%(1<<stepBits)), int(best%(1<<stepBits))
	return progression{
		frame: frame{shift: shift}, gain: float32(best>>startBits) / whole, novelty: sqrt(a.novelty * b.novelty),
		a: span{int(a.times[startA]), int(a.times[endA+1])}, sharedA: float32(endA+1-startA) / float32(len(a.chords)),
		b: span{int(b.times[startB]), int(b.times[endB+1])}, sharedB: float32(endB+1-startB) / float32(len(b.chords)),
	}
}

// shareChords tries the key that the scores' pitches suggest, and that of their shared figures if there are enough.
func shareChords(a, b *score, figures common) progression {
	const enough = 4
	ours, step := a.harmony(stepSeconds)
	shifts, wanted := []uint8{likeliestShift(&a.classes, &b.classes)}, step
	if figures.support >= enough {
		shifts, wanted = append(shifts, figures.shift), step*math.Exp(float64(figures.tempo))
	}
	theirs, theirStep := b.harmony(wanted)
	best := alignChords(ours, theirs, shifts[0])
	if last := shifts[len(shifts)-1]; last != best.shift {
		if other := alignChords(ours, theirs, last); other.gain > best.gain {
			best = other
		}
	}
	best.tempo, best.gain = num.Log(float32(theirStep/step)), best.gain*varietyOf(ours, theirs, best.shift)
	return best
}

// varietyOf is about 1, and less for songs of three chords, whose alignments gain much by chance. It is the rate at which the chance
// of a gain falls, for a random walk whose steps are a sample of all the pairs of chords.
func varietyOf(a, b *harmony, shift uint8) float32 {
	const pairs, leastDrift, leastVariance, usual = 200, 0.05, 0.02, 2.5
	var fit num.Moments
	for i := range uint64(pairs) {
		ours, theirs := a.chords[int(i)*len(a.chords)/pairs].packed(0, false), b.chords[(i*goldenRatio>>32)*uint64(len(b.chords))>>32].packed(shift, true)
		fit.Add(1, float32(product(&ours, &theirs))/(unit*unit))
	}
	return max(chordsByChance-fit.Mean(), leastDrift) / (fit.Variance() + leastVariance) / usual
}
