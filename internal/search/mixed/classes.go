package mixed

import (
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/store/catalog"
)

// An alignment only asks whether a score's notes were heard. Comparing pitch classes also asks whether what was
// heard is in the score, from the first frame to the last, and does not mind the octave or the voicing.

// pooled is how many frames are compared as one.
const pooled = 3

// classRoll is the strength of each pitch class over time.
type classRoll [][octave]float32

type classComparer struct {
	heard, written classRoll
	trust          float32 // a few seconds are like many passages by chance
}

func newClassComparer(keys []chords.Frame) *classComparer {
	const enough = 8 // seconds
	size := (len(keys) + pooled - 1) / pooled
	c := &classComparer{heard: make(classRoll, size), written: make(classRoll, size), trust: dsp.Sqrt(min(float32(float64(len(keys))*chords.Step)/enough, 1))}
	for t := range keys {
		for key, strength := range &keys[t] {
			c.heard[t/pooled][(key+chords.LowestKey)%octave] += strength / pooled
		}
	}
	c.heard.standardize()
	return c
}

// likeness returns the correlation of the pitch classes that were heard with those of an aligned passage.
func (c *classComparer) likeness(notes *catalog.Reader, aligned alignment, g guess) (sum float32) {
	const ringing = 3 // frames after a note's end
	clear(c.written)
	var ch chord
	for _, p := range aligned.path {
		ch.read(notes, int(p.note), int(p.step), &g)
		for n, pitch := range ch.pitches[:ch.size] {
			end := (int(p.frame) + int(ch.frames[n]) + ringing + pooled/2) / pooled
			for t := (int(p.frame) + pooled/2) / pooled; t < min(end, len(c.written)); t++ {
				c.written[t][pitch%octave] = 1
			}
		}
	}
	c.written.standardize()
	for t := range c.written {
		for class, strength := range &c.written[t] {
			sum += strength * c.heard[t][class]
		}
	}
	return c.trust * sum
}

// standardize makes thick and thin moments count alike, takes out each class's mean, which the key alone
// would give, and scales the whole to a length of 1.
func (r classRoll) standardize() {
	const faint = 0.2 // the squared length of a moment that counts half
	var mean [octave]float32
	for t := range r {
		scale := 1 / dsp.Sqrt(dsp.Dot(r[t][:], r[t][:])+faint)
		for class := range mean {
			r[t][class] *= scale
			mean[class] += r[t][class]
		}
	}
	var squares float32
	perMoment := 1 / float32(len(r))
	for t := range r {
		for class := range mean {
			r[t][class] -= mean[class] * perMoment
		}
		squares += dsp.Dot(r[t][:], r[t][:])
	}
	scale := 1 / dsp.Sqrt(squares+1e-6)
	for t := range r {
		for class := range mean {
			r[t][class] *= scale
		}
	}
}
