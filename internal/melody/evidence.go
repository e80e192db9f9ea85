package melody

import (
	"math"
	"slices"
	"unsafe"

	"melodyfind/internal/support/num"
)

// firstLook is the inputs of the first network, in the order of its weights. They lie mostly between -1 and 1.
type firstLook struct {
	part          partEvidence
	own           ownClues
	inAll, inPart placeClues
	before, after voiceClues
	figure        figureClues
}

// These are filled in value by value. Copying a literal that has just been written stalls the processor.
type (
	ownClues    [13]float32
	placeClues  [10]float32
	voiceClues  [7]float32
	figureClues [14]float32
)

// inputsOf views a struct that holds nothing but float32 as the inputs of a network.
func inputsOf[T firstLook | context](evidence *T) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(evidence)), unsafe.Sizeof(*evidence)/4)
}

// shortGap is the seconds of silence after a note at which it is half detached.
const shortGap = 0.15

func (r *Reading) eachFirstEvidence(visit func(note int, evidence []float32)) {
	e, beats := new(firstLook), r.placeInBars()
	for p := range r.parts {
		part := &r.parts[p]
		e.part = part.evidence
		for i := part.first; i < part.end; i++ {
			n := &r.notes[i]
			before, after := &r.notes[n.before], &r.notes[n.after]
			r.ownEvidence(&e.own, n, part, beats[n.chord])
			r.figureEvidence(&e.figure, i, part)
			r.all.placeEvidence(&e.inAll, n, n.chord)
			part.placeEvidence(&e.inPart, n, n.ownChord)
			stepEvidence(&e.before, before, n, before.after == int32(i))
			stepEvidence(&e.after, n, after, after.before == int32(i))
			visit(i, inputsOf(e))
		}
	}
}

// beat says whether a chord falls on a bar line, a beat, or half a beat.
type beat struct{ onBar, onBeat, onHalf bool }

func (r *Reading) placeInBars() []beat {
	const slack = 0.1 // beats
	beats := make([]beat, len(r.all.chords)-1)
	for c := range beats {
		_, at := r.score.Bars.At(float64(r.all.chords[c].start) + legatoSeconds)
		within := at - float64(int(at))
		beats[c] = beat{at < 1+2*slack, within < 2*slack, within > 0.5-slack/2 && within < 0.5+1.5*slack}
	}
	return beats
}

// ownEvidence is register, length, loudness, metre and lyrics.
func (r *Reading) ownEvidence(e *ownClues, n *note, p *part, b beat) {
	length := pace(n.length())
	e[0], e[1], e[2], e[3] = (n.pitch-middlePitch)/15, (n.pitch-r.meanPitch)/15, squash(n.pitch-r.highPitch, 8), squash(n.pitch-p.meanPitch, 8)
	e[4], e[5], e[6], e[7] = 2*length, 2*(length-p.meanLength), squash(n.velocity-p.meanVelocity, 15), squash(n.velocity-r.meanVelocity, 20)
	e[8], e[9], e[10], e[11], e[12] = flag(b.onBar), flag(b.onBeat), flag(b.onHalf), p.syllableOn(n), flag(r.all.chords[n.chord].twice&n.key != 0)
}

// placeEvidence is where a note lies among those that sound with it and around it.
func (t *texture) placeEvidence(e *placeClues, n *note, chord int32) {
	c, height := &t.chords[chord], n.key.top()
	during, _ := t.during(n, chord)
	e[0], e[1] = squash(c.struck.above(n.key).count(), 1), squash(c.struck.below(n.key).count(), 2)
	e[2], e[3] = squash(height-c.struck.below(n.key).top(), 8), flag(c.struck&(n.key>>12) != 0)-flag(c.struck&(n.key<<12) != 0)
	e[4], e[5] = squash(c.held.above(n.key).count(), 1), squash((c.held&(n.key-n.key>>9)).count(), 1)
	e[6], e[7] = squash(during.above(n.key).count(), 1), squash((during&(n.key-n.key>>9)).count(), 1)
	e[8], e[9] = squash(c.nearby.above(n.key).count(), 3), squash(c.nearby.top()-height, 8)
}

// stepEvidence is how singable a step of a voice is.
func stepEvidence(e *voiceClues, from, to *note, mutual bool) {
	if from == to {
		*e = [...]float32{1, 0, 1, 1, 1, 0, 0}
		return
	}
	interval := num.Abs(to.pitch - from.pitch)
	e[0], e[1], e[2], e[3] = squash(interval, 4), flag(num.Abs(interval-1.5) < 1), 2*pace(to.start-from.start), squash(to.start-from.end, shortGap)
	e[4], e[5], e[6] = squash(to.start-from.end, 0.02), squash(to.velocity-from.velocity, 15), flag(mutual)
}

// mostMates is how many of the notes of its chord, or before or after it in its part, a note is compared with.
const mostMates = 8

// compareMates counts what goes with each note of a part. One hand strikes its notes as one, and the pedal lets them go as one.
// A melody leads or lags, and ends in its own time.
func compareMates(notes []note) {
	const asOne = 0.006 // seconds
	for i := range notes {
		n, later := &notes[i], notes[i+1:min(i+1+mostMates, len(notes))]
		struck, released, under, release := n.struckWith, n.releasedWith, uint8(0), n.release()
		for j := 0; j < len(later) && later[j].start <= n.end+2*asOne; j++ {
			other := &later[j]
			together, endsToo := num.Bit(other.start-n.start < asOne), num.Bit(num.Abs(other.end-n.end) < asOne)
			struck, released, other.struckWith, other.releasedWith = struck+together, released+endsToo, other.struckWith+together, other.releasedWith+endsToo
			under += num.Bit(other.start >= n.start+chordSpread) & num.Bit(other.start < release) & num.Bit(num.Abs(other.pitch-n.pitch) <= 2)
		}
		n.struckWith, n.releasedWith, n.underIt = struck, released, under
	}
}

// figureEvidence is what marks a note out as part of a block chord, a broken one, a loop or a theme.
func (r *Reading) figureEvidence(e *figureClues, number int, p *part) {
	n := &r.notes[number]
	var alike, loudest float32 = -1, 0
	mates := p.notesOf(n.ownChord)
	for _, i := range mates[:min(len(mates), mostMates)] {
		mate := &r.notes[i]
		alike += flag(mate.endsWith(n))
		loudest = greater(loudest, mate.velocity)
	}
	last := int32(len(p.chords) - 2)
	own, previous, next := &p.chords[n.ownChord], &p.chords[max(n.ownChord-1, 0)], &p.chords[min(n.ownChord+1, last)]
	again := uint8(0)
	nearby := p.chords[max(n.ownChord-6, 0) : min(n.ownChord+6, last)+1]
	for c := range nearby {
		again += num.Bit(nearby[c].struck&n.key != 0)
	}
	height := n.key.top()
	e[0], e[1], e[2], e[3] = squash(float32(n.struckWith), 1), squash(float32(n.releasedWith), 1), squash(float32(n.underIt), 1), squash(n.start-own.start, 0.01)
	e[4], e[5], e[6], e[7] = squash(greater(alike, 0), 1), squash(n.velocity-loudest, 10), float32(again)/5, log2(float32(r.notes[n.figure].repeats))/3
	e[8], e[9] = squash(height-previous.struck.top(), 6), squash(height-next.struck.top(), 6)
	e[10], e[11] = 2*pace(num.Abs(own.start-previous.start)), 2*pace(num.Abs(next.start-own.start))
	e[12], e[13] = squash(n.end-next.start, shortGap), flag(previous.struck == own.struck)+flag(next.struck == own.struck)
}

// A score has thousands of notes and each has dozens of these, so they are rough and quick.

// log2 is within 0.09 of the logarithm of a positive number.
func log2(x float32) float32 { return float32(int32(math.Float32bits(x))-127<<23) / (1 << 23) }

// logistic turns log odds into a chance, to within 0.002.
func logistic(odds float32) float32 {
	power := clamp(-odds*math.Log2E, 30) + 127
	whole := int32(power)
	fraction := power - float32(whole)
	return 1 / (1 + math.Float32frombits(uint32(whole)<<23)*(1+fraction*(0.66+0.34*fraction)))
}

func clamp(x, limit float32) float32 { return lesser(greater(x, -limit), limit) }

// lesser and greater leave out what min and max do for NaN. They choose between integers, which takes no branch.
func lesser(a, b float32) float32 { return either(a < b, a, b) }

func greater(a, b float32) float32 { return either(a > b, a, b) }

func either(first bool, a, b float32) float32 {
	chosen, other := math.Float32bits(b), math.Float32bits(a)
	if first {
		chosen = other
	}
	return math.Float32frombits(chosen)
}

// squash keeps a value between -1 and 1, and is a half at half.
func squash(x, half float32) float32 {
	return x / (math.Float32frombits(math.Float32bits(x)&^(1<<31)) + half)
}

// pace puts seconds on a scale from -1, for none, through 0 for an ordinary note, to 1.
func pace(seconds float32) float32 { return 2*squash(seconds, 0.3) - 1 }

func flag(condition bool) float32 { return either(condition, 1, 0) }

// resized returns room for some values, in the memory of a slice if they fit. They are not cleared.
func resized[T any](old []T, count int) []T { return slices.Grow(old[:0], count)[:count] }
