package motif

import (
	"container/heap"
	"context"
	"math"
	"slices"
)

// workLimit bounds the notes compared in gathering families. The best motifs come first, so a huge or
// endlessly repetitive score loses only its weakest.
const workLimit = 8_000_000

// weakShare is the share of the best gain below which a motif is left out of a limited list.
const weakShare = 0.005

// choose takes proposals one at a time, each time the one that adds most to those already taken.
// A gain never rises as motifs are taken, so a proposal is weighed again only when it comes to the front.
func (s *search) choose(ctx context.Context, proposals []*proposal, top int) ([]Motif, error) {
	var motifs []Motif
	told := coverage{make([]bool, len(s.sounds)), make([]bool, s.moments)}
	take := func(kind Kind, family []variant, inFugue bool) {
		s.cover(told, family)
		motifs = append(motifs, Motif{kind, s.occurrences(family, inFugue)})
	}
	if entries := slices.DeleteFunc(s.entries, func(v variant) bool { return len(v.sounds) < s.minNotes }); len(entries) > 1 && entries[0].first() == 0 {
		take(Melodic, entries, true)
	}
	weakest := 0.0
	// Passagework waits until all that is melodic has had its turn.
	for _, melodic := range []bool{true, false} {
		waiting := newQueue(proposals, melodic)
		for len(waiting) > 0 && waiting[0].gain > weakest && (top == 0 || len(motifs) < top) && s.work < workLimit {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			p := heap.Pop(&waiting).(*proposal)
			p.gain = p.salience * s.novelty(told, p.figure)
			switch {
			case p.gain <= weakest:
			case len(waiting) > 0 && p.gain < waiting[0].gain:
				heap.Push(&waiting, p)
			default:
				family := s.family(p.theme)
				if s.isNews(told, family) && (top == 0 || len(motifs) == 0 || s.beyondChance(family)) {
					take(p.kind, family, false)
					if top > 0 {
						weakest = max(weakest, p.gain*weakShare)
					}
				}
			}
		}
	}
	return motifs, ctx.Err()
}

// coverage is the sounds that are in the motifs chosen so far, and the moments during them.
type coverage struct {
	sounds, moments []bool
}

func (s *search) cover(told coverage, family []variant) {
	for _, v := range family {
		for _, id := range slices.Concat(v.ornamented, v.doubling) {
			told.sounds[id] = true
		}
		for moment := s.sounds[v.first()].moment; moment <= s.sounds[v.last()].moment; moment++ {
			told.moments[moment] = true
		}
	}
}

// isNews reports whether a family is heard twice or more, and mostly outside the chosen motifs.
func (s *search) isNews(told coverage, family []variant) bool {
	known, notes := 0.0, 0.0
	for _, v := range family {
		for _, id := range v.sounds {
			known, notes = known+oneIf(told.sounds[id]), notes+1
		}
	}
	return len(family) > 1 && known <= 0.65*notes
}

// beyondChance reports whether a family repeats more than any score of this size would by accident.
func (s *search) beyondChance(family []variant) bool {
	repeated := 0.0
	for _, v := range family[1:] {
		repeated += float64(len(v.sounds)-3) / (1 + v.cost)
	}
	return repeated >= math.Log2(float64(s.moments))/2
}

// novelty returns the share of a figure's salience that is news. One that lies mostly within chosen motifs has
// none, and one that only sounds along with them has little.
func (s *search) novelty(told coverage, f figure) float64 {
	const sharingCost, overlappingCost = 3, 1.5
	var sounds, moments float64
	for _, start := range f.starts {
		for _, n := range s.notes[start:][:f.length] {
			sounds += oneIf(told.sounds[n.sound])
			moments += oneIf(told.moments[s.sounds[n.sound].moment])
		}
	}
	notes := float64(f.length * len(f.starts))
	s.work += f.length * len(f.starts) / 16
	if 2*sounds > notes {
		return 0
	}
	return math.Exp(-(sharingCost*sounds + overlappingCost*moments) / notes)
}

// queue is a heap of proposals, greatest gain first.
type queue []*proposal

func newQueue(proposals []*proposal, melodic bool) queue {
	var q queue
	for _, p := range proposals {
		if (p.kind == Melodic) == melodic {
			p.gain = p.salience
			q = append(q, p)
		}
	}
	heap.Init(&q)
	return q
}

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].gain > q[j].gain }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(p any)        { *q = append(*q, p.(*proposal)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
