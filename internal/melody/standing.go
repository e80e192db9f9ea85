package melody

// hopeless is the chance below which a note gets no further look.
const hopeless = 0.01

// nearSeconds is about a few notes either way, and farSeconds about a phrase.
const nearSeconds, farSeconds = 1.5, 7

// standing is how the notes stand after a look, summed up so that the next look takes constant time a note.
type standing struct {
	*Reading
	inOrder, inParts []totals  // before each note of the texture of all parts, and of Reading.notes
	held             []float32 // by chord: the best chance among the notes that are held over it
	before, after    []int32   // by chord: the nearest likely note in an earlier one and a later one, or -1
	figures          []float32 // by first note: the sum of the chances
	bestPart         float32   // the greatest sum of chances in one part
	habits           [habitKinds][256]habit
}

// totals are running sums over notes, each weighted by its chance of being the melody.
type totals struct{ chance, pitch, length, velocity float64 }

// habit is how much of the melody has some pitch, length, loudness or way of ending. Each score has its own.
type habit struct{ notes, chances float32 }

const habitKinds = 4

func newStanding(r *Reading) *standing {
	chords := len(r.all.chords) - 1
	s := &r.room.standing
	*s = standing{
		Reading: r, inOrder: resized(s.inOrder, len(r.notes)+1), inParts: resized(s.inParts, len(r.notes)+1),
		held: resized(s.held, chords), before: resized(s.before, chords), after: resized(s.after, chords), figures: resized(s.figures, len(r.notes)),
	}
	clear(s.held)
	clear(s.figures)
	if r.all.far == nil {
		r.all.near, r.all.far = r.all.spans(nearSeconds), r.all.spans(farSeconds)
		for i := range r.notes {
			n := &r.notes[i]
			gap := r.notes[n.after].start - n.end
			n.habits = [...]uint8{uint8(n.pitch), uint8(int(16 * log2(1+20*n.length()))), uint8(n.velocity), uint8(128 + 40*squash(gap, shortGap))}
		}
	}
	var inParts, inOrder totals
	for i := range r.notes {
		inParts, inOrder = inParts.with(&r.notes[i], r.chances[i]), inOrder.with(&r.notes[r.all.order[i]], r.chances[r.all.order[i]])
		s.inParts[i+1], s.inOrder[i+1] = inParts, inOrder
		s.count(&r.notes[i], r.chances[i])
	}
	for p := range r.parts {
		s.bestPart = greater(s.bestPart, float32(s.chancesIn(&r.parts[p])))
	}
	for chord, last := 0, int32(-1); chord < chords; chord++ {
		s.before[chord], last = last, s.likelyIn(int32(chord), last)
	}
	for chord, next := chords-1, int32(-1); chord >= 0; chord-- {
		s.after[chord], next = next, s.likelyIn(int32(chord), next)
	}
	return s
}

// count adds a note to its figure, its habits and the chords over which it is held.
func (s *standing) count(n *note, chance float32) {
	s.figures[n.figure] += chance
	for kind, class := range n.habits {
		s.habits[kind][class].notes++
		s.habits[kind][class].chances += chance
	}
	if chance >= 10*hopeless {
		_, end := s.all.during(n, n.chord)
		for chord := n.chord + 1; chord < end; chord++ {
			s.held[chord] = greater(s.held[chord], chance)
		}
	}
}

func (t totals) with(n *note, chance float32) totals {
	return totals{
		t.chance + float64(chance), t.pitch + float64(chance*n.pitch),
		t.length + float64(chance*min(n.end-n.start, 1)), t.velocity + float64(chance*n.velocity),
	}
}

func (s *standing) chancesIn(p *part) float64 {
	return s.inParts[p.end].chance - s.inParts[p.first].chance
}

// likelyIn returns the note of a chord that is most likely the melody, if any is likely at all.
func (s *standing) likelyIn(chord, otherwise int32) int32 {
	const likely = 0.35
	best := float32(likely)
	for _, i := range s.all.notesOf(chord) {
		if s.chances[i] > best {
			best, otherwise = s.chances[i], i
		}
	}
	return otherwise
}
