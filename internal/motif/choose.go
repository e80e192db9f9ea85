package motif

import (
	"context"
	"math"
	"slices"
)

const (
	// workLimit bounds the notes compared in gathering families. The best proposals come first, so a huge or
	// endlessly repetitive score loses only its weakest.
	workLimit = 12_000_000
	// farWeaker is the log odds below the best at which a motif is left out of a limited list. A famous one sets the bar twice as low.
	farWeaker = 4
	// famousMotifs is how many are chosen for their fame, unless the score is a fugue. The rest are an analyst's.
	famousMotifs = 3
)

// candidate is a theme whose family has been gathered.
type candidate struct {
	kind           Kind
	family         []variant
	salience, fame float64 // the log odds that an analyst would mark it, and that the piece is known by it
}

// choice is the list of motifs as it grows.
type choice struct {
	*search
	motifs  []Motif
	told    []bool // by sound: it is in a motif
	weakest float64
}

// choose shortlists proposals and takes from those, for as long as there is room and news.
func (s *search) choose(ctx context.Context, proposals []proposal) ([]Motif, error) {
	c := choice{search: s, told: make([]bool, len(s.sounds)), weakest: math.Inf(-1)}
	if entries := slices.DeleteFunc(s.entries, func(v variant) bool { return len(v.sounds) < s.MinNotes }); len(entries) > 1 && entries[0].first() == 0 {
		c.take(Melodic, entries, true)
	}
	// Passagework waits until all that is melodic has had its turn.
	for _, melodic := range []bool{true, false} {
		waiting := slices.DeleteFunc(slices.Clone(proposals), func(p proposal) bool { return (p.kind == Melodic) != melodic })
		for taken := true; len(waiting) > 0 && !c.full() && (taken || s.Top == 0) && s.work < workLimit && ctx.Err() == nil; {
			var shortlist []candidate
			shortlist, waiting = c.shortlist(waiting)
			taken = c.takeFrom(shortlist)
		}
	}
	return c.motifs, ctx.Err()
}

func (c *choice) full() bool { return c.Top > 0 && len(c.motifs) >= c.Top }

func (c *choice) take(kind Kind, family []variant, inFugue bool) {
	for _, v := range family {
		for _, id := range slices.Concat(v.ornamented, v.doubling) {
			c.told[id] = true
		}
	}
	c.motifs = append(c.motifs, Motif{kind, c.occurrences(family, inFugue)})
}

// shortlist gathers the families of the first proposals, with a few ways to cut each passage, and leaves the rest waiting.
func (c *choice) shortlist(proposals []proposal) (shortlist []candidate, waiting []proposal) {
	const most, cutsTried = 90, 5
	tried, gathered := make([]float64, len(c.sounds)), 0
	for i, p := range proposals {
		if gathered == most || c.work > workLimit {
			return shortlist, append(waiting, proposals[i:]...)
		}
		var told, before float64
		for _, start := range p.starts {
			for _, n := range c.notes[start:][:p.length] {
				told, before = told+oneIf(c.told[n.sound]), before+tried[n.sound]
			}
		}
		c.work += p.length * len(p.starts) / 16
		switch notes := float64(p.length * len(p.starts)); {
		case 2*told > notes:
		case len(p.starts) == 1:
			shortlist = append(shortlist, c.candidate(p))
		case before >= cutsTried*notes:
			waiting = append(waiting, p)
		default:
			for _, start := range p.starts {
				for _, n := range c.notes[start:][:p.length] {
					tried[n.sound]++
				}
			}
			shortlist, gathered = append(shortlist, c.candidate(p)), gathered+1
		}
	}
	return shortlist, waiting
}

// takeFrom takes candidates one at a time, each time the one that adds most to those already taken.
func (c *choice) takeFrom(shortlist []candidate) (taken bool) {
	const toldEntry = 3 // an opening is famous only once
	for !c.full() {
		famous, best, most := len(c.motifs) < famousMotifs && c.entries == nil, none, math.Inf(-1)
		for i, other := range shortlist {
			stale, odds := c.staleness(other.family), other.salience
			if famous {
				odds = other.fame - toldEntry*oneIf(len(other.family) > 0 && c.told[other.family[0].first()])
			}
			if odds-stale > most && other.salience-stale > c.weakest && (c.Top == 0 || len(c.motifs) == 0 || c.beyondChance(other.family, famous)) {
				best, most = i, odds-stale
			}
		}
		if best == none {
			break
		}
		if c.Top > 0 {
			c.weakest = max(c.weakest, shortlist[best].salience-farWeaker-farWeaker*oneIf(famous))
		}
		c.take(shortlist[best].kind, shortlist[best].family, false)
		taken = true
	}
	return taken
}

// beyondChance reports whether a family repeats more than any score of this size would by accident.
// Half as much will do for one that stands out.
func (s *search) beyondChance(family []variant, famous bool) bool {
	repeated := 0.0
	for _, v := range family[1:] {
		repeated += float64(len(v.sounds)-3) / (1 + v.cost)
	}
	return repeated*(1+oneIf(famous)) >= math.Log2(float64(s.moments))/2
}

// staleness is what a family's log odds lose by the chosen motifs. It is no news if it lies mostly within them,
// or only carries them further.
func (c *choice) staleness(family []variant) float64 {
	const sharingCost = 6
	var notes, told float64
	for _, v := range family {
		sameHead := c.told[v.first()] && c.told[v.sounds[1]]
		for _, id := range v.sounds {
			notes, told = notes+1, told+oneIf(sameHead || c.told[id])
		}
	}
	if 2*told >= notes {
		return math.Inf(1)
	}
	return sharingCost * told / notes
}
