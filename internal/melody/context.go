package melody

import (
	"math"

	"melodyfind/internal/support/num"
)

// context is the inputs of the later looks, in the order of the weights: a note, set against the melody as it stands.
type context struct {
	habits          [habitKinds]float32 // the mean chance of the other notes that have each
	leadIn, leadOn  float32             // a voice could step to it from a likely note, and on to one
	covered, gap    float32             // a higher note is struck with it; the silence after it
	odds, length    float32
	chordal, alone  float32 // its part
	named, singer   float32 // its part
	syllable        float32
	rival           rival
	heldOver, under float32 // the chances of what still sounds, and of what starts while it does

	nearAmount, nearPitch, nearVelocity float32 // see surroundings
	farAmount, farPitch, farLength      float32
	wholePitch                          float32

	partShareFar, partDensityFar float32 // how much of the melody its part has, and how much of its part is melody
	partShare, partDensity       float32

	before, after, secondBefore, secondAfter float32 // the chances in its voice
	figure, repeats                          float32 // the mean chance of the other notes of its figure, and their number
	stepIn, stepOn                           step
}

// rival is the likeliest note of another pitch in the same chord.
type rival struct{ chance, above, atOctave float32 }

// step lies between a note and the nearest likely one before or after it.
type step struct{ chance, interval, wait, gap, inPart float32 }

// fewNotes is added to a sum of chances, so that a mean over hardly any notes says little.
const fewNotes = 0.2

func (r *Reading) eachContext(visit func(note int, evidence []float32)) {
	s, c := newStanding(r), new(context)
	for p := range r.parts {
		part := &r.parts[p]
		if s.chancesIn(part) < hopeless {
			continue
		}
		if part.far == nil {
			part.far = part.spans(farSeconds)
		}
		for i := part.first; i < part.end; i++ {
			if r.chances[i] >= hopeless {
				s.describeNote(c, i, part)
				s.describeVoice(c, i, part)
				s.describeSurroundings(c, i, part, part.far[r.notes[i].ownChord])
				visit(i, inputsOf(c))
			}
		}
	}
}

func (s *standing) describeNote(c *context, i int, p *part) {
	n, chance := &s.notes[i], s.chances[i]
	for kind, class := range n.habits {
		h := s.habits[kind][class]
		c.habits[kind] = 2 * (h.chances - chance + fewNotes) / h.notes
	}
	c.odds, c.length, c.syllable = clamp(s.odds[i], 8)/3, 2*pace(n.length()), p.syllableOn(n)
	c.chordal, c.alone, c.named, c.singer = p.evidence.chordal, p.evidence.alone, p.evidence.named, p.evidence.singer
	repeats := float32(s.notes[n.figure].repeats)
	c.figure, c.repeats = (s.figures[n.figure]-chance)/(repeats-0.5), squash(repeats-1, 2)

	_, end := s.all.during(n, n.chord)
	c.covered, c.rival, c.heldOver = flag(s.all.chords[n.chord].struck.above(n.key) != 0), s.rivalOf(n), s.held[n.chord]
	c.under = squash(float32(s.inOrder[s.all.chords[end].first].chance-s.inOrder[s.all.chords[n.chord+1].first].chance), 1)
}

func (s *standing) rivalOf(n *note) rival {
	var chance, above float32
	mates := s.all.notesOf(n.chord)
	for _, j := range mates[:min(len(mates), 2*maxChords)] {
		pitch := s.notes[j].pitch
		likelier := num.Bit(pitch != n.pitch)&num.Bit(s.chances[j] > chance) != 0
		chance, above = either(likelier, s.chances[j], chance), either(likelier, pitch-n.pitch, above)
	}
	return rival{chance, chance * squash(above, 4), chance * flag(num.Abs(above) == 12)}
}

func (s *standing) describeVoice(c *context, i int, p *part) {
	const reach = 10 // notes of the part
	n := &s.notes[i]
	earlier, later := &s.notes[n.before], &s.notes[n.after]
	c.before, c.after, c.secondBefore, c.secondAfter = s.chances[n.before], s.chances[n.after], s.chances[earlier.before], s.chances[later.after]
	c.gap = squash(later.start-n.end, 0.05)
	s.step(&c.stepIn, s.before[n.chord], int32(i), s.before[n.chord])
	s.step(&c.stepOn, int32(i), s.after[n.chord], s.after[n.chord])
	own := p.notesOf(n.ownChord)
	first, last := int(own[0]), int(own[len(own)-1])
	c.leadIn = s.bestLead(min(max(i-reach, p.first), first), first, n, true)
	c.leadOn = s.bestLead(last+1, max(min(i+reach+1, p.end), last+1), n, false)
}

// bestLead weighs the steps between a note and some that come before it, or else after it.
func (s *standing) bestLead(from, to int, n *note, before bool) float32 {
	var best uint32 // positive numbers compare as their bits do, which is quicker
	others := s.notes[from:to]
	for j, chance := range s.chances[from:to] {
		first, second := n, &others[j]
		if before {
			first, second = second, first
		}
		best = max(best, math.Float32bits(chance/awkwardness(first, second))&-uint32(num.Bit(chance >= hopeless)))
	}
	return 2 * math.Float32frombits(best)
}

// awkwardness is 1 for a note that is struck again as it ends. A major third, or a fifth of a second, adds 1.
func awkwardness(from, to *note) float32 {
	interval := to.pitch - from.pitch
	return 1 + interval*interval/16 + 5*num.Abs(to.start-from.end)
}

// step takes two notes, and which of them is the likely one, or -1 if there is none.
func (s *standing) step(e *step, first, second, likely int32) {
	if likely < 0 {
		*e = step{wait: 2, gap: 1}
		return
	}
	from, to := &s.notes[first], &s.notes[second]
	e.chance, e.interval, e.wait = s.chances[likely], squash(to.pitch-from.pitch, 5), 2*pace(num.Abs(to.start-from.start))
	e.gap, e.inPart = squash(to.start-from.end, shortGap), flag(from.part == to.part)
}

func (s *standing) describeSurroundings(c *context, i int, p *part, inPart span) {
	chord := s.notes[i].chord
	near, far := s.around(i, s.inOrder, s.all.near[chord]), s.around(i, s.inOrder, s.all.far[chord])
	c.nearAmount, c.nearPitch, c.nearVelocity = squash(near.amount, 4), squash(near.pitch, 5), squash(near.velocity, 12)
	c.farAmount, c.farPitch, c.farLength = squash(far.amount, 15), squash(far.pitch, 5), 3*far.length
	c.wholePitch = squash(s.around(i, s.inOrder, span{0, int32(len(s.notes))}).pitch, 6)

	partFar, partWhole := s.around(i, s.inParts[p.first:], inPart).amount, float32(s.chancesIn(p))
	c.partShareFar, c.partDensityFar = partFar/(far.amount+fewNotes), 2*partFar/float32(inPart.to-inPart.from)
	c.partShare, c.partDensity = partWhole/s.bestPart, partWhole/float32(p.end-p.first)
}

// surroundings is how much melody there is in a span besides one note, and how far the note is from its means.
type surroundings struct{ amount, pitch, length, velocity float32 }

func (s *standing) around(i int, sums []totals, within span) surroundings {
	n, from, to := &s.notes[i], &sums[within.from], &sums[within.to]
	amount := to.chance - from.chance
	others := greater(float32(amount)-s.chances[i], 0)
	off := func(own float32, sum float64) float32 { return float32(float64(own)*amount-sum) / (others + fewNotes) }
	return surroundings{
		others, off(n.pitch, to.pitch-from.pitch), off(lesser(n.length(), 1), to.length-from.length), off(n.velocity, to.velocity-from.velocity),
	}
}
