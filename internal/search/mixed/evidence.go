package mixed

import (
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

const pitches, octave = 128, 12

type row []float32 // a value for each frame

// evidence says, for every pitch and frame of a sound, how much a score gains by having a note there.
// Its values are log likelihood ratios: a note that is heard counts for more the rarer its pitch is
// thereabouts, and one that is not heard costs a little. So being in the right key earns nothing.
type evidence struct {
	frames int
	struck [pitches]row // for a note that starts in a frame
	held   [pitches]row // for one that sounds through all the frames before; one longer
}

// trust says how to turn one way of hearing into evidence.
type trust struct {
	struck, held  float32 // the chance that a note of the right score is heard to start, and to sound
	looksInSecond float32 // frames of a held note are much alike, and count as this many
	ofBeat        float32 // how far a strike is discounted when all keys are struck, as any piece has notes on the beat
	keysInUse     float32 // about as many as a passage has
}

var (
	inChords = trust{struck: 0.7, held: 0.7, looksInSecond: 3, ofBeat: 0.5, keysInUse: 30}
	inLead   = trust{struck: 0.5, held: 0.8, looksInSecond: 4, ofBeat: 0.3, keysInUse: 12}
)

func (tr trust) evidence(strikes, sounding []chords.Frame) *evidence {
	e := &evidence{frames: len(sounding)}
	struck, held := surprisesOf(strikes, tr.ofBeat, tr.keysInUse), surprisesOf(sounding, 0, tr.keysInUse)
	for pitch := range pitches {
		e.struck[pitch], e.held[pitch] = make(row, e.frames), make(row, e.frames+1)
		struckKey, struckClass := struck.of(pitch)
		heldKey, heldClass := held.of(pitch)
		// The octave is often misheard, or not the score's, so the pitch class counts as much as the key.
		for t := range e.frames {
			e.struck[pitch][t] = num.Log(1 - tr.struck + tr.struck*(struckKey[t]+struckClass[t])/2)
			e.held[pitch][t+1] = e.held[pitch][t] + tr.looksInSecond*float32(chords.Step)*num.Log(1-tr.held+tr.held*(heldKey[t]+heldClass[t])/2)
		}
	}
	return e
}

// blend gives other evidence a share in this.
func (e *evidence) blend(other *evidence, share float32) *evidence {
	for pitch := range pitches {
		for t := range e.frames {
			e.struck[pitch][t] += share * (other.struck[pitch][t] - e.struck[pitch][t])
			e.held[pitch][t+1] += share * (other.held[pitch][t+1] - e.held[pitch][t+1])
		}
	}
	return e
}

// risesOf returns by how much each key of a lead grows about each frame.
func risesOf(lead []chords.Frame) []chords.Frame {
	const reach = 3 // frames either way
	rises := make([]chords.Frame, len(lead))
	for t := range rises {
		for key, after := range &lead[min(t+reach, len(lead)-1)] {
			rises[t][key] = max(after-lead[max(t-reach, 0)][key], 0)
		}
	}
	return rises
}

// surprises is the strength of each key and pitch class as a multiple of what is usual for it thereabouts.
type surprises struct {
	keys    [chords.Keys]row
	classes [octave]row
}

// of knows a pitch outside the range that is heard by its class alone.
func (s *surprises) of(pitch int) (key, class row) {
	class = s.classes[pitch%octave]
	if key := pitch - chords.LowestKey; key >= 0 && key < chords.Keys {
		return s.keys[key], class
	}
	return class, class
}

func surprisesOf(frames []chords.Frame, ofBeat, keysInUse float32) *surprises {
	s, busy := &surprises{}, make(row, len(frames))
	for class := range s.classes {
		s.classes[class] = make(row, len(frames))
	}
	var mean float32 = 1e-6
	for key := range s.keys {
		s.keys[key] = make(row, len(frames))
		for t := range frames {
			strength := frames[t][key]
			s.keys[key][t] = strength
			s.classes[(key+chords.LowestKey)%octave][t] += strength
			busy[t] += strength
			mean += strength / float32(len(frames))
		}
	}
	for t := range busy {
		busy[t] = 1 - ofBeat + ofBeat*busy[t]/mean
	}
	for _, r := range s.keys {
		r.overUsual(mean/keysInUse, busy)
	}
	for _, r := range s.classes {
		r.overUsual(mean/octave, busy)
	}
	return s
}

// overUsual divides by a blend of the row's own mean nearby and that of a typical row, so that a trace
// of a pitch that is otherwise never heard is no great surprise.
func (r row) overUsual(typical float32, busy row) {
	const reach, ofOwn = 200, 2.0 / 3 // frames either way
	sums := make(row, len(r)+1)
	for t, strength := range r {
		sums[t+1] = sums[t] + strength
	}
	for t := range r {
		from, to := max(t-reach, 0), min(t+reach+1, len(r))
		r[t] /= (ofOwn*(sums[to]-sums[from])/float32(to-from) + (1-ofOwn)*typical) * busy[t]
	}
}

// An alignment only asks whether a score's notes were heard. Comparing pitch classes also asks whether what was
// heard is in the score, from the first frame to the last, and does not mind the octave or the voicing.

const pooled = 3 // frames that are compared as one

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
