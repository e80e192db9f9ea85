package melody

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/support/num"
)

// A line is traced as the ear follows one: through notes that are worth hearing and near each other in pitch,
// each ending about when the next starts.

// ear says what a path costs. A note on it is worth up to about 1.
type ear struct {
	leap    float32 // for each octave of a leap wider than a third
	overlap float32 // for a note that is held through the next
	gap     float32 // for a silence after a note
	restart float32 // for breaking off and going on anywhere
}

// lookBack is how many earlier candidates a note may follow from.
const lookBack = 16

type candidate struct {
	note, before int32
	total        float32 // of the best path that ends in it
}

// follow returns the best path through the notes. Those worth less than -restart are not tried.
func (r *Reading) follow(e ear, worth func(note int32) float32) (path []int) {
	r.room.tried = slices.Grow(r.room.tried[:0], len(r.notes))
	tried := r.room.tried
	best := int32(-1) // the best path so far that ends in an earlier chord
	for chord := range int32(len(r.all.chords) - 1) {
		from := int32(len(tried))
		for _, i := range r.all.notesOf(chord) {
			own := worth(i)
			if own <= -e.restart {
				continue
			}
			c := candidate{note: i, before: -1}
			if best >= 0 && tried[best].total > e.restart {
				c.total, c.before = tried[best].total-e.restart, best
			}
			for j := from - 1; j >= max(from-lookBack, 0); j-- {
				if tried[j].total > c.total {
					if through := tried[j].total - e.stepCost(&r.notes[tried[j].note], &r.notes[i]); through > c.total {
						c.total, c.before = through, j
					}
				}
			}
			c.total += own
			tried = append(tried, c)
		}
		for j := from; int(j) < len(tried); j++ {
			if best < 0 || tried[j].total > tried[best].total {
				best = j
			}
		}
	}
	for ; best >= 0; best = tried[best].before {
		path = append(path, int(tried[best].note))
	}
	slices.Reverse(path)
	return path
}

func (e ear) stepCost(from, to *note) float32 {
	wait := to.start - from.start
	cost := e.leap * greater(num.Abs(to.pitch-from.pitch)-4, 0) / 12 * (1 - squash(wait, 2))
	if held := from.release() - to.start; held > 0 {
		cost += e.overlap * held / (held + wait/2 + 0.05)
		if from.part != to.part { // a melody changes hands between its notes, not within one
			cost += e.restart
		}
	} else if silence := to.start - from.end; silence > 0 {
		cost += e.gap * squash(silence, 0.3)
	}
	if wait < 1.5*chordSpread {
		cost += e.overlap
	}
	return cost
}

// Melody returns the notes that are most likely the melody, by their numbers.
func (r *Reading) Melody() []int {
	const worthHearing = 0.38
	return r.follow(ear{leap: 0.5, overlap: 0.3, gap: 0.35, restart: 0.9}, func(i int32) float32 {
		if r.chances[i] < 3*hopeless {
			return -1
		}
		return r.chances[i] - worthHearing
	})
}

// Upper returns a fuller reading, which goes on where no note is clearly the melody: through
// introductions, passagework and counterpoint.
func (r *Reading) Upper() []int {
	return r.follow(ear{leap: 1, overlap: 0.9, gap: 0.4, restart: 2}, func(i int32) float32 {
		n := &r.notes[i]
		c := &r.all.chords[n.chord]
		if r.chances[i] < hopeless && c.struck.above(n.key) != 0 {
			return -2
		}
		worth := 0.5 + r.chances[i] - 0.3*(c.nearby.top()-n.key.top())/12
		switch sounding := c.struck | c.held; {
		case sounding == n.key:
			worth++
		case sounding.above(n.key) != 0:
			worth -= 0.3
		}
		return worth
	})
}

// Inner returns a smoother reading, which would rather go under other notes than leap.
func (r *Reading) Inner() []int {
	return r.follow(ear{leap: 1.5, overlap: 0.7, gap: 0.4, restart: 1.5}, func(i int32) float32 {
		if r.chances[i] < hopeless/2 {
			return -2
		}
		n := &r.notes[i]
		return float32(math.Sqrt(float64(r.chances[i]))) - 0.1 - 0.25*flag(r.all.chords[n.chord].struck.above(n.key) == 0)
	})
}

func (r *Reading) Bass() []int {
	return r.follow(ear{leap: 0.5, overlap: 0.3, restart: 1.5}, func(i int32) float32 {
		n := &r.notes[i]
		c := &r.all.chords[n.chord]
		if c.struck.below(n.key) != 0 {
			return -2
		}
		return 1 + flag(c.struck|c.held == n.key) - flag(c.held.below(n.key) != 0) - (n.key.top()-c.nearby.bottom())/12
	})
}

// Top returns the highest note of each chord of all parts together.
func (r *Reading) Top() []int {
	path := make([]int, len(r.all.chords)-1)
	for chord := range path {
		path[chord] = int(slices.MaxFunc(r.all.notesOf(int32(chord)), func(a, b int32) int { return cmp.Compare(r.notes[a].pitch, r.notes[b].pitch) }))
	}
	return path
}
