package melody

import "melodyfind/internal/support/num"

const contextClues = 47

// hopeless is the chance below which a note gets no further look.
const hopeless = 0.01

// totals are running sums over notes, each weighted by its chance of being the tune.
type totals struct{ chance, pitch, length, velocity float64 }

// context is how the notes stand after a look.
type context struct {
	*Reading
	inOrder, inParts []totals // before each note of the texture of all parts, and of Reading.notes
	near, far        []span
	held             []float32 // by chord: the best chance among the notes that are held over it
	before, after    []int32   // by chord: the nearest likely note in an earlier one and a later one, or -1
	figures          []float32 // by first note: the sum of the chances
	bestPart         float32
	habits           [4][256]habit
}

const nearSeconds, farSeconds = 1.5, 7

func (r *Reading) eachContext(visit func(note int, evidence []float32)) {
	c := newContext(r)
	evidence := new([contextClues]float32)
	for p := range r.parts {
		part := &r.parts[p]
		if c.inParts[part.end].chance-c.inParts[part.first].chance < hopeless {
			continue
		}
		spans := part.spans(farSeconds)
		for i := part.first; i < part.end; i++ {
			if r.chances[i] >= hopeless {
				*evidence = c.evidence(i, part, spans[r.notes[i].ownChord])
				visit(i, evidence[:])
			}
		}
	}
}

func newContext(r *Reading) *context {
	chords := len(r.all.chords) - 1
	c := &context{
		Reading: r, inOrder: make([]totals, len(r.notes)+1), inParts: make([]totals, len(r.notes)+1),
		near: r.all.spans(nearSeconds), far: r.all.spans(farSeconds),
		held: make([]float32, chords), before: make([]int32, chords), after: make([]int32, chords), figures: make([]float32, len(r.notes)),
	}
	for i := range r.notes {
		c.inParts[i+1], c.inOrder[i+1] = c.with(c.inParts[i], int32(i)), c.with(c.inOrder[i], r.all.order[i])
		n, chance := &r.notes[i], r.chances[i]
		c.figures[n.figure] += chance
		for kind, class := range r.classesOf(n) {
			c.habits[kind][class].notes++
			c.habits[kind][class].chances += chance
		}
		if chance >= 10*hopeless {
			_, end := r.all.during(n, n.chord)
			for chord := n.chord + 1; chord < end; chord++ {
				c.held[chord] = greater(c.held[chord], chance)
			}
		}
	}
	for _, part := range r.parts {
		c.bestPart = greater(c.bestPart, float32(c.inParts[part.end].chance-c.inParts[part.first].chance))
	}
	for chord, last := 0, int32(-1); chord < chords; chord++ {
		c.before[chord], last = last, c.likelyIn(int32(chord), last)
	}
	for chord, next := chords-1, int32(-1); chord >= 0; chord-- {
		c.after[chord], next = next, c.likelyIn(int32(chord), next)
	}
	return c
}

// habit is how much of the tune has some pitch, length, loudness or way of ending. Each score has its own.
type habit struct{ notes, chances float32 }

func (r *Reading) classesOf(n *note) [4]uint8 {
	gap := r.notes[n.after].start - n.end
	return [...]uint8{uint8(n.pitch), uint8(int(16 * log2(1+20*n.length()))), uint8(n.velocity), uint8(128 + 40*squash(gap, 0.15))}
}

// support returns the best chance among the notes just before a note, and just after it, that a voice could step to.
func (c *context) support(i int, p *part) (before, after float32) {
	const reach = 10
	n := &c.notes[i]
	for j := max(i-reach, p.first); j < min(i+reach+1, p.end); j++ {
		other := &c.notes[j]
		if c.chances[j] < hopeless || other.ownChord == n.ownChord {
			continue
		}
		interval := num.Abs(other.pitch - n.pitch)
		if j < i {
			before = greater(before, c.chances[j]/(1+interval*interval/16+5*num.Abs(n.start-other.end)))
		} else {
			after = greater(after, c.chances[j]/(1+interval*interval/16+5*num.Abs(other.start-n.end)))
		}
	}
	return before, after
}

func (c *context) with(t totals, i int32) totals {
	n, chance := &c.notes[i], c.chances[i]
	return totals{
		t.chance + float64(chance), t.pitch + float64(chance*n.pitch),
		t.length + float64(chance*lesser(n.length(), 1)), t.velocity + float64(chance*n.velocity),
	}
}

// likelyIn returns the note of a chord that is most likely the tune, if any is likely at all.
func (c *context) likelyIn(chord, otherwise int32) int32 {
	best := float32(0.35)
	for _, i := range c.all.notesOf(chord) {
		if c.chances[i] > best {
			best, otherwise = c.chances[i], i
		}
	}
	return otherwise
}

// tuneAround is how much tune there is in a span besides one note, and how far the note is from its means.
type tuneAround struct{ amount, pitch, length, velocity float32 }

func (c *context) around(i int, sums []totals, s span) tuneAround {
	const prior = 0.2
	n, from, to := &c.notes[i], &sums[s.from], &sums[s.to]
	amount := to.chance - from.chance
	others := greater(float32(amount)-c.chances[i], 0)
	off := func(own float32, sum float64) float32 { return float32(float64(own)*amount-sum) / (others + prior) }
	return tuneAround{
		others, off(n.pitch, to.pitch-from.pitch), off(lesser(n.length(), 1), to.length-from.length), off(n.velocity, to.velocity-from.velocity),
	}
}

func (c *context) evidence(i int, p *part, inPart span) [contextClues]float32 {
	n, chance := &c.notes[i], c.chances[i]
	_, end := c.all.during(n, n.chord)
	first, next := c.all.chords[n.chord].first, c.all.chords[n.chord+1].first
	var rival, rivalAbove float32
	for _, j := range c.all.order[first:min(next, first+2*maxChords)] {
		if pitch := c.notes[j].pitch; pitch != n.pitch && c.chances[j] > rival {
			rival, rivalAbove = c.chances[j], pitch-n.pitch
		}
	}
	near, far := c.around(i, c.inOrder, c.near[n.chord]), c.around(i, c.inOrder, c.far[n.chord])
	whole := c.around(i, c.inOrder, span{0, int32(len(c.notes))})
	ownFar := c.around(i, c.inParts[p.first:], inPart)
	ownWhole := float32(c.inParts[p.end].chance - c.inParts[p.first].chance)
	before, after := c.likelyStep(n, c.before[n.chord], false), c.likelyStep(n, c.after[n.chord], true)
	repeats := float32(c.notes[n.figure].repeats)
	earlier, later := &c.notes[n.before], &c.notes[n.after]
	var habits [4]float32
	for kind, class := range c.classesOf(n) {
		h := c.habits[kind][class]
		habits[kind] = 2 * (h.chances - chance + 0.2) / h.notes
	}
	leadIn, leadOn := c.support(i, p)
	return [...]float32{
		habits[0], habits[1], habits[2], habits[3], 2 * leadIn, 2 * leadOn,
		flag(c.all.chords[n.chord].struck.above(n.key) != 0), squash(later.start-n.end, 0.05),
		clamp(c.odds[i], 8) / 3, 2 * pace(n.length()), p.evidence[0], p.evidence[2],
		p.evidence[nameClue], p.evidence[lyricsClue], p.sungOn(n),
		rival, rival * squash(rivalAbove, 4), rival * flag(num.Abs(rivalAbove) == 12), c.held[n.chord],
		squash(float32(c.inOrder[c.all.chords[end].first].chance-c.inOrder[next].chance), 1),
		squash(near.amount, 4), squash(near.pitch, 5), squash(near.velocity, 12),
		squash(far.amount, 15), squash(far.pitch, 5), 3 * far.length, squash(whole.pitch, 6),
		ownFar.amount / (far.amount + 0.2), 2 * ownFar.amount / float32(inPart.to-inPart.from), ownWhole / c.bestPart, ownWhole / float32(p.end-p.first),
		c.chances[n.before], c.chances[n.after], c.chances[earlier.before], c.chances[later.after],
		(c.figures[n.figure] - chance) / (repeats - 0.5), squash(repeats-1, 2),
		before[0], before[1], before[2], before[3], before[4], after[0], after[1], after[2], after[3], after[4],
	}
}

// likelyStep describes the step between a note and the nearest likely one before or after it.
func (c *context) likelyStep(n *note, likely int32, isAfter bool) [5]float32 {
	if likely < 0 {
		return [...]float32{0, 0, 2, 1, 0}
	}
	from, to := &c.notes[likely], n
	if isAfter {
		from, to = to, from
	}
	return [...]float32{
		c.chances[likely], squash(to.pitch-from.pitch, 5), 2 * pace(num.Abs(to.start-from.start)), squash(to.start-from.end, 0.15), flag(from.part == to.part),
	}
}
