package motif

import (
	"container/heap"
	"context"
)

// weakShare is the share of the best gain below which a motif is left out of a limited list.
const weakShare = 0.3

// choose takes candidates one at a time, each time the one that adds most to those already taken.
// A gain hardly ever rises as motifs are taken, so a candidate is weighed again only when it comes to the front.
func (s *search) choose(ctx context.Context, top int) ([]*candidate, error) {
	known := newEchoes(s.surface)
	var chosen []*candidate
	weakest := 0.0
	// Passagework waits until all that is melodic has had its turn.
	for _, melodic := range []bool{true, false} {
		waiting := newQueue(s.candidates, melodic)
		for len(waiting) > 0 && waiting[0].gain > weakest && (top == 0 || len(chosen) < top) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			c := heap.Pop(&waiting).(*candidate)
			c.gain = c.salience * known.novelty(c)
			switch {
			case c.gain <= weakest:
			case len(waiting) > 0 && c.gain < waiting[0].gain:
				heap.Push(&waiting, c)
			default:
				known.add(c)
				chosen = append(chosen, c)
				if top > 0 {
					weakest = max(weakest, c.gain*weakShare)
				}
			}
		}
	}
	return chosen, nil
}

// queue is a heap of candidates, greatest gain first.
type queue []*candidate

func newQueue(candidates []*candidate, melodic bool) queue {
	var q queue
	for _, c := range candidates {
		if (c.kind == Melodic) == melodic {
			c.gain = c.salience
			q = append(q, c)
		}
	}
	heap.Init(&q)
	return q
}

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].gain > q[j].gain }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(c any)        { *q = append(*q, c.(*candidate)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
