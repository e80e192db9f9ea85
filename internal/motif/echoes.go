package motif

import (
	"cmp"
	"math"
)

// echoes is what the motifs chosen so far have told: which notes are returns of one another, and which moments.
// This is what folds motifs. One that only overlaps, contains or lies within chosen ones links few notes that are
// not linked already, while a theme that also turns up outside a repeated section still has news.
type echoes struct {
	*surface
	ofSounds, ofMoments *partition
	heldBy              []lengths // for each sound
}

// lengths are those of the shortest and the longest chosen motif that hold a sound, or 0.
type lengths struct {
	shortest, longest int32
}

func newEchoes(s *surface) *echoes {
	return &echoes{s, newPartition(s.sounds), newPartition(len(s.moments)), make([]lengths, s.sounds)}
}

// leastNews is the share of new links below which a candidate is folded into the chosen motifs.
const leastNews = 0.15

// novelty returns the share of a candidate's salience that is news.
func (e *echoes) novelty(c *candidate) float64 {
	rivalled, outgrown := e.compareLengths(c)
	if rivalled > 0.5 {
		return 0 // another cut of a chosen motif
	}
	sounds, moments := e.newLinks(c)
	// That a whole section is played again at once is news, even if its themes are known.
	if c.running > 1 && outgrown > 0.9 {
		sounds, moments = max(sounds, 0.5), max(moments, 0.5)
	}
	if sounds < leastNews {
		return 0
	}
	// Another part that repeats in step with a chosen motif is mostly the same news.
	return math.Sqrt(sounds) * (0.25 + 0.75*min(moments/sounds, 1)) * (1 - rivalled)
}

// compareLengths returns the shares of a candidate's notes that lie in a chosen motif of about its own length,
// and that lie in none but far shorter ones.
func (e *echoes) compareLengths(c *candidate) (rivalled, outgrown float64) {
	const ratio = 1.7 // short of 2, so that a phrase is no rival of its two halves
	low, high := int32(float64(c.length)/ratio), int32(float64(c.length)*ratio)
	for _, start := range c.starts {
		for _, n := range e.notes[start : start+c.length] {
			held := e.heldBy[n.sound]
			rivalled += oneIf(low < held.shortest && held.shortest <= high || low < held.longest && held.longest <= high)
			outgrown += oneIf(held.longest <= low)
		}
	}
	notes := float64(c.length * len(c.starts))
	return rivalled / notes, outgrown / notes
}

// newLinks returns the shares of the links between a candidate's occurrences that are not yet known.
func (e *echoes) newLinks(c *candidate) (ofSounds, ofMoments float64) {
	var sounds, moments int
	for i := range c.length {
		e.ofSounds.newCount()
		e.ofMoments.newCount()
		for _, start := range c.starts {
			sounds += e.ofSounds.count(e.notes[start+i].sound)
			moments += e.ofMoments.count(e.notes[start+i].moment)
		}
	}
	links := float64(c.length * (len(c.starts) - 1))
	return float64(sounds-c.length) / links, float64(moments-c.length) / links
}

func (e *echoes) add(c *candidate) {
	length := int32(c.length)
	first := e.notes[c.starts[0]:][:c.length]
	for _, start := range c.starts {
		other := e.notes[start:][:c.length]
		for i := range first {
			held := &e.heldBy[other[i].sound]
			*held = lengths{min(cmp.Or(held.shortest, length), length), max(held.longest, length)}
			e.ofSounds.join(first[i].sound, other[i].sound)
			e.ofMoments.join(first[i].moment, other[i].moment)
			if i > 0 {
				e.joinMomentsBetween(first[i-1].moment, first[i].moment, other[i-1].moment, other[i].moment)
			}
		}
	}
}

// joinMomentsBetween links what other parts play between two notes of a motif, where it falls at the same time.
func (e *echoes) joinMomentsBetween(fromA, toA, fromB, toB int32) {
	for a, b := fromA+1, fromB+1; a < toA && b < toB; {
		switch ahead := (e.moments[a] - e.moments[fromA]) - (e.moments[b] - e.moments[fromB]); {
		case ahead > together:
			b++
		case ahead < -together:
			a++
		default:
			e.ofMoments.join(a, b)
			a, b = a+1, b+1
		}
	}
}

// partition is a union-find structure that can count how many different sets some members belong to.
type partition struct {
	parent    []int32
	countedIn []int
	counts    int
}

func newPartition(size int) *partition {
	p := &partition{parent: make([]int32, size), countedIn: make([]int, size)}
	for i := range p.parent {
		p.parent[i] = int32(i)
	}
	return p
}

func (p *partition) root(member int32) int32 {
	for p.parent[member] != member {
		p.parent[member] = p.parent[p.parent[member]]
		member = p.parent[member]
	}
	return member
}

func (p *partition) join(a, b int32) { p.parent[p.root(b)] = p.root(a) }

func (p *partition) newCount() { p.counts++ }

// count returns 1 for the first member of each set since newCount, and otherwise 0.
func (p *partition) count(member int32) int {
	root := p.root(member)
	if p.countedIn[root] == p.counts {
		return 0
	}
	p.countedIn[root] = p.counts
	return 1
}
