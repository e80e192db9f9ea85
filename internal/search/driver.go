package search

import (
	"cmp"
	"context"
	"iter"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
)

// Engine is what one kind of query brings to a search: its windows and quick test, its alignment, and its ranking.
// G is its kind of guess. Rounds count from 0.
type Engine[G any] interface {
	// Propose looks up the windows of a round, and gives the driver each guess that passes the quick test.
	Propose(ctx context.Context, round int) error
	// ProposeEcho does the same for a guess that is moved to where its file repeats the passage.
	ProposeEcho(g G, echo int)
	// Place says where a guess puts the query. It fails if that is not wanted.
	Place(g *G) (Place, bool)
	// Align aligns some guesses with care, and ranks the files of all rounds so far.
	Align(guesses []G, round int) []Match
}

// Place is the same for most guesses that put a query in the same passage, so that only the best is aligned.
type Place struct {
	Line, Shift, Start int
}

// Round is the effort of one attempt at a query, in files.
type Round struct {
	Echoed  int // have the repeats of their passages tried
	Aligned int
}

// Driver runs the rounds of one search, and keeps its guesses.
type Driver[G any] struct {
	Catalog *catalog.Catalog
	Options Options
	Within  *Scope
	Seeder  *tree.Seeder
	Line    *catalog.Reader // shared by all the stages
	Tried   RecentKeys

	guesses []kept[G]
	aligned map[Place]float32 // the cost of the guess that was aligned there
}

type kept[G any] struct {
	guess G
	slot  int
	cost  float32
}

// NewDriver returns a driver for one query.
func NewDriver[G any](c *catalog.Catalog, options Options) *Driver[G] {
	within := NewScope(c, options)
	return &Driver[G]{Catalog: c, Options: options, Within: within, Seeder: within.Seeder(c), Line: c.NewReader(), aligned: map[Place]float32{}}
}

// Run tries rounds until one gives a strong match. Most queries are plain to see, so the first should be cheap.
func (d *Driver[G]) Run(ctx context.Context, engine Engine[G], rounds []Round) (matches []Match, err error) {
	last := 0
	for i, round := range rounds {
		if err := engine.Propose(ctx, i); err != nil {
			return nil, err
		}
		last = i
		d.echoBest(engine, round.Echoed)
		if matches = engine.Align(d.shortlist(engine, round.Aligned), i); IsSure(matches) {
			break
		}
	}
	if d.Options.wantsMore(matches) {
		const allFiles, versions = 1000, 100
		files := min(cmp.Or(d.Options.Top, allFiles), allFiles)
		matches = extended(matches, engine.Align(d.shortlist(engine, len(matches)+files+versions), last))
	}
	return matches, ctx.Err()
}

// extended puts the files that only a longer ranking has below those of the first, which stays as it is.
func extended(matches, longer []Match) []Match {
	if len(matches) == 0 {
		return longer
	}
	has, last := map[int]bool{}, matches[len(matches)-1]
	for _, m := range matches {
		has[m.File] = true
	}
	for _, m := range longer {
		if !has[m.File] {
			m.Score, m.Odds, m.Chance = min(m.Score, last.Score), min(m.Odds, last.Odds), min(m.Chance, last.Chance)
			m.Confidence, m.Piece = ConfidenceOf(m.Chance), matches[len(matches)-1].Piece+1
			matches = append(matches, m)
		}
	}
	return matches
}

// Keep takes a guess, the slot of its seed, and its cost by the quick test, which must not be negative.
func (d *Driver[G]) Keep(g G, slot int, cost float32) {
	d.guesses = append(d.guesses, kept[G]{g, slot, cost})
}

// TakeBest drops all the guesses, and returns the cheapest few.
func (d *Driver[G]) TakeBest(most int) (best []G) {
	for k := range d.cheapestFirst() {
		if len(best) == most {
			break
		}
		best = append(best, k.guess)
	}
	d.guesses = d.guesses[:0]
	return best
}

func (d *Driver[G]) cheapestFirst() iter.Seq[*kept[G]] {
	return CheapestFirst(d.guesses, func(k *kept[G]) float32 { return k.cost })
}

// echoBest tries the best guesses of the best few files again wherever their files repeat the passages, as those
// places have no seeds of their own.
func (d *Driver[G]) echoBest(engine Engine[G], files int) {
	const mostGuesses, mostEchoes = 400, 32
	seen, tried := map[int]bool{}, 0
	for k := range d.cheapestFirst() {
		if seen[d.Catalog.FileAt(k.slot)] = true; len(seen) > files || tried == mostGuesses {
			return
		}
		tried++
		echoes := 0
		for echo := range d.Catalog.Tree().WithEchoes([]int{k.slot}) {
			if echoes++; echoes > mostEchoes {
				break
			} else if echo != k.slot {
				engine.ProposeEcho(k.guess, echo)
			}
		}
	}
}

// shortlist returns the cheapest guesses of some files, less those whose place has been aligned from one as good.
func (d *Driver[G]) shortlist(engine Engine[G], files int) (best []G) {
	room := NewShortlist(files)
	for k := range d.cheapestFirst() {
		place, wanted := engine.Place(&k.guess)
		if cost, done := d.aligned[place]; !wanted || done && cost <= k.cost {
			continue
		}
		admitted, full := room.Admit(d.Catalog.FileAt(k.slot))
		if full {
			break
		}
		if admitted {
			d.aligned[place], best = k.cost, append(best, k.guess)
		}
	}
	return best
}
