package search

import (
	"cmp"
	"context"
	"math"
	"slices"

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
	Align(guesses []G) []Match
}

// Place is the same for most guesses that put a query in the same passage, so that only the best is aligned.
type Place struct {
	Line, Shift, Start int
}

// Round is the effort of one attempt at a query.
type Round struct {
	Echoed  int // files that have the repeats of their passages tried
	Aligned int // files
	// The search ends here if its best match has this chance, or else the usual one, and this score.
	Chance, Score float64
}

// Driver runs the rounds of one search, and keeps its guesses.
type Driver[G any] struct {
	Catalog *catalog.Catalog
	Options Options
	Within  Scope
	Seeder  *tree.Seeder
	Line    *catalog.Reader // shared by all the stages
	Tried   RecentKeys

	guesses []kept[G]
	order   []uint64          // the cost of each guess, and then its place among them
	aligned map[Place]float32 // the cost of the guess that was aligned there
}

type kept[G any] struct {
	guess G
	slot  int
	cost  float32
}

// RecentKeys is a set that may forget. That only costs some work done twice, and it is far quicker than a map.
type RecentKeys [1 << recentBits]uint32

const recentBits = 17

// Add reports whether the key is new.
func (r *RecentKeys) Add(key uint64) bool {
	hash := (key ^ key>>29) * 0x9e3779b97f4a7c15
	cell, mark := &r[hash>>(64-recentBits)], uint32(hash>>16)|1
	isNew := *cell != mark
	*cell = mark
	return isNew
}

func NewDriver[G any](c *catalog.Catalog, options Options) *Driver[G] {
	within, seeder := NewScope(c, options), c.Tree().NewSeeder()
	if within != nil {
		seeder.Within = within.HasSlot
	}
	return &Driver[G]{Catalog: c, Options: options, Within: within, Seeder: seeder, Line: c.NewReader(), aligned: map[Place]float32{}}
}

// Run tries rounds until one gives a likely match. Most queries are plain to see, so the first should be cheap.
func (d *Driver[G]) Run(ctx context.Context, engine Engine[G], rounds []Round) (matches []Match, err error) {
	const usualChance = 0.85 // beyond which more guesses seldom find a better match
	for i, round := range rounds {
		if err := engine.Propose(ctx, i); err != nil {
			return nil, err
		}
		d.echoBest(engine, round.Echoed)
		matches = engine.Align(d.shortlist(engine, round.Aligned))
		if len(matches) > 0 && matches[0].Chance >= cmp.Or(round.Chance, usualChance) && matches[0].Score >= round.Score {
			break
		}
	}
	if d.Options.wantsMore(matches) {
		const allFiles, versions = 1000, 100
		files := min(cmp.Or(d.Options.Top, allFiles), allFiles)
		matches = extended(matches, engine.Align(d.shortlist(engine, len(matches)+files+versions)))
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

// EachNewSeed visits the nearest places for each window, less those that were found for one with the same opening.
func (d *Driver[G]) EachNewSeed(ctx context.Context, windows []Window, quota int, visit func(slot int, window []Change)) error {
	const ticks = 16 // in a second
	for _, w := range windows {
		if err := ctx.Err(); err != nil {
			return err
		}
		opening := uint64(w.Changes[0].Onset*ticks)<<12 ^ uint64(w.Changes[MinWindow-1].Onset*ticks)
		for slot := range d.Seeder.Find(w.Window, quota) {
			if d.Tried.Add(^(uint64(slot)<<24 ^ opening)) {
				visit(slot, w.Changes)
			}
		}
	}
	return nil
}

// Keep takes a guess, the slot of its seed, and its cost by the quick test. That must not be negative, so that
// costs compare as their bits do.
func (d *Driver[G]) Keep(g G, slot int, cost float32) {
	d.order = append(d.order, uint64(math.Float32bits(cost))<<32|uint64(len(d.guesses)))
	d.guesses = append(d.guesses, kept[G]{g, slot, cost})
}

// TakeBest drops all the guesses, and returns the cheapest few.
func (d *Driver[G]) TakeBest(most int) (best []G) {
	for k := range d.cheapestFirst {
		if len(best) == most {
			break
		}
		best = append(best, k.guess)
	}
	d.guesses, d.order = d.guesses[:0], d.order[:0]
	return best
}

// cheapestFirst yields the guesses that are kept when it starts.
func (d *Driver[G]) cheapestFirst(yield func(*kept[G]) bool) {
	slices.Sort(d.order)
	for _, key := range d.order {
		if !yield(&d.guesses[uint32(key)]) {
			return
		}
	}
}

// echoBest tries the best guesses of the best few files again wherever their files repeat the passages, as those
// places have no seeds of their own.
func (d *Driver[G]) echoBest(engine Engine[G], files int) {
	const mostGuesses, mostEchoes = 400, 32
	seen, tried := map[int]bool{}, 0
	for k := range d.cheapestFirst {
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
// It rations them by file, so that a song with many verses cannot crowd out the others.
func (d *Driver[G]) shortlist(engine Engine[G], files int) (best []G) {
	// The first few files are likely right, and all their occurrences are wanted.
	const leadingFiles, placesInLeadingFile, placesInFile = 3, 24, 3
	room := map[int]int{} // by file
	for k := range d.cheapestFirst {
		place, wanted := engine.Place(&k.guess)
		if cost, done := d.aligned[place]; !wanted || done && cost <= k.cost {
			continue
		}
		file := d.Catalog.FileAt(k.slot)
		if _, known := room[file]; !known && len(room) == files {
			break
		} else if !known && len(room) < leadingFiles {
			room[file] = placesInLeadingFile
		} else if !known {
			room[file] = placesInFile
		}
		if room[file]--; room[file] >= 0 {
			d.aligned[place], best = k.cost, append(best, k.guess)
		}
	}
	return best
}

// Scope is the part of a catalog that a search may report: a bit for each block of slots, or nil for all.
type Scope []uint64

// NewScope returns the lines of the files that the options accept. If only starts are wanted, it is the first block of each.
func NewScope(c *catalog.Catalog, options Options) Scope {
	if options.Accept == nil && !options.AtStart {
		return nil
	}
	s := make(Scope, c.Slots()/catalog.BlockNotes/64+1)
	for file := range c.Files() {
		if options.Accept != nil && !options.Accept(file) {
			continue
		}
		for first, notes := range c.LineSlots(c.Original(file)) {
			if options.AtStart {
				notes = 1
			}
			for block := first / catalog.BlockNotes; block*catalog.BlockNotes < first+notes; block++ {
				s[block/64] |= 1 << (block % 64)
			}
		}
	}
	return s
}

func (s Scope) HasSlot(slot int) bool {
	block := uint(slot) / catalog.BlockNotes
	return s == nil || s[block/64]>>(block%64)&1 == 1
}
