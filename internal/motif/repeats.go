package motif

import (
	"cmp"
	"math"
	"slices"
)

// stretch is the notes of the melody from one position up to another.
type stretch struct {
	from, to int
}

func (r stretch) notes() int { return r.to - r.from }

// pair is a note of the melody, and the one that stands for it in a return.
type pair struct {
	here, there int
}

// seed is a pair from which two passages are compared.
type seed struct {
	pair
	length int // of the shape that they share
}

// repeat is a stretch of the melody that returns later, with few changes.
type repeat struct {
	first, second stretch
}

// repeats finds long repeats in the melody. The tree tells where two passages have some notes alike, and from
// there they are compared both ways for as long as they mostly agree.
type repeats struct {
	*surface
	melody stretch
	work   int
}

const (
	seedNotes = 6
	// mostCompared bounds the notes compared in looking for sections.
	mostCompared = 3_000_000
)

func (r *repeats) all() (found []repeat) {
	seeds := r.seeds()
	waiting := make([][]int, r.melody.notes()) // for each note, the partners with which it is yet to be compared
	for _, seed := range seeds {
		waiting[seed.here-r.melody.from] = append(waiting[seed.here-r.melody.from], seed.there)
	}
	visit := func(p pair) {
		if i := slices.Index(waiting[p.here-r.melody.from], p.there); i >= 0 {
			waiting[p.here-r.melody.from][i] = none
		}
	}
	for _, seed := range seeds {
		if r.work > mostCompared/2 {
			break
		}
		if !slices.Contains(waiting[seed.here-r.melody.from], seed.there) {
			continue
		}
		first, _ := r.compare(seed.pair, -1, r.melody, visit)
		last, _ := r.compare(seed.pair, 1, r.melody, visit)
		if last.here-first.here >= fewestInSection {
			found = append(found, repeat{stretch{first.here, last.here + 1}, stretch{first.there, last.there + 1}})
		}
	}
	return found
}

// seeds pairs each note with the next few at which the same notes start, longest match first.
func (r *repeats) seeds() (all []seed) {
	const partners = 4
	var alike []int
	flush := func() {
		slices.Sort(alike)
		for i, a := range alike {
			for _, b := range alike[i+1 : min(i+1+partners, len(alike))] {
				startsHere := !r.literal(a-1, b-1, 2)
				if b-a >= fewestInSection && startsHere && r.literal(a, b, seedNotes) {
					all = append(all, seed{pair{a, b}, r.lca.Of(r.place(a), r.place(b)).Length()})
				}
			}
		}
		alike = alike[:0]
	}
	for leaf := range r.notes {
		at := r.position(r.tree.Leaf(leaf))
		if at < r.melody.from || at+seedNotes > r.melody.to {
			continue
		}
		if len(alike) > 0 && r.lca.Of(r.place(alike[0]), r.place(at)).Length() < 2*seedNotes-2 {
			flush()
		}
		alike = append(alike, at)
	}
	flush()
	slices.SortStableFunc(all, func(a, b seed) int { return cmp.Compare(b.length, a.length) })
	return all
}

// literal reports whether two passages have the same intervals and rhythm.
func (r *repeats) literal(a, b, length int) bool {
	for i := range length - 1 {
		if !r.sameStep(a+i, b+i) || r.interval(a+i) != r.interval(b+i) {
			return false
		}
	}
	return true
}

// compare goes one way from a pair of notes, with the first of them kept within a stretch. It returns the pair
// up to which the two passages agree best, and how many notes agree by then.
func (r *repeats) compare(from pair, direction int, within stretch, visit func(pair)) (best pair, agreeing int) {
	const missCost, giveUp = 1.0, 14
	shift := int(r.notes[from.there].pitch) - int(r.notes[from.here].pitch)
	inTune := func(p pair) bool { return (int(r.notes[p.there].pitch)-int(r.notes[p.here].pitch)-shift)%12 == 0 }
	inside := func(p pair) bool {
		return within.from <= p.here && p.here < within.to && r.melody.from <= p.there && p.there < r.melody.to
	}
	var score, highest float64
	best, timed, agreed := from, from, 0
	for at := (pair{from.here + direction, from.there + direction}); inside(at) && score > highest-giveUp; r.work++ {
		here := math.Abs(r.notes[at.here].start - r.notes[timed.here].start)
		there := math.Abs(r.notes[at.there].start - r.notes[timed.there].start)
		next := pair{at.here + direction, at.there + direction}
		// A pause or a slowing down does not matter if the same notes go on after it.
		resumes := at.here == timed.here+direction && at.there == timed.there+direction && score == highest &&
			max(here, there) < 2.5*min(here, there) && inTune(at) && inside(next) && inTune(next)
		switch {
		case !resumes && here < there-0.04-0.1*min(here, 1):
			at.here, score = next.here, score-missCost
		case !resumes && there < here-0.04-0.1*min(here, 1):
			at.there, score = next.there, score-missCost
		case inTune(at):
			visit(at)
			agreed++
			if score++; score >= highest {
				best, highest, agreeing = at, score, agreed
			}
			timed, at = at, next
		default:
			timed, at, score = at, next, score-2*missCost
		}
	}
	return best, agreeing
}

// reprise is a return of a stretch.
type reprise struct {
	stretch
	of                 stretch // the notes that return
	share              float64 // of the notes that agree
	transposed, varied bool
	section            int // once the form is chosen
}

// reprises returns where a stretch is heard with at least a share of its notes, itself included. They may overlap.
func (r *repeats) reprises(of stretch, share float64) (found []reprise) {
	fragments := min(max(of.notes()/16, 8), 40)
	reached := make([]int, r.melody.notes()) // for each note, 1 more than the last that it stood for
	visit := func(p pair) { reached[p.there-r.melody.from] = p.here + 1 }
	r.work += len(reached) / 16
	line := r.tree.Sequence(int(r.notes[of.from].voice))
	length := min(of.notes(), seedNotes+of.notes()/32, 2*seedNotes)
	for here := of.from; here+length <= of.to; here += max(of.notes()/fragments, 2) {
		for place := range r.tree.Places(r.tree.Find(line[here-r.melody.from:][:length])) {
			seed := pair{here, r.position(place)}
			if r.work++; r.work > mostCompared {
				return found
			}
			if !r.inOneVoice(here, seed.there) || reached[seed.there-r.melody.from] == here+1 || !r.literal(here, seed.there, length) {
				continue
			}
			first, before := r.compare(seed, -1, of, visit)
			last, after := r.compare(seed, 1, of, visit)
			e := reprise{stretch: stretch{first.there, last.there + 1}, of: stretch{first.here, last.here + 1}}
			e.transposed = r.notes[here].pitch%12 != r.notes[seed.there].pitch%12
			if e.share = float64(before+1+after) / float64(max(of.notes(), e.notes())); e.share >= share {
				found = append(found, e)
			}
		}
	}
	return found
}

// variedReprises also joins up parts of a stretch that return in their order, each in a key of its own,
// as an exposition does in its recapitulation.
func (r *repeats) variedReprises(of stretch) []reprise {
	const leastPart, mostParts = 0.04, 300
	parts := r.reprises(of, max(leastPart, fewestInSection/float64(of.notes())))
	slices.SortStableFunc(parts, func(a, b reprise) int { return cmp.Compare(b.share, a.share) })
	parts = parts[:min(len(parts), mostParts)]
	slices.SortStableFunc(parts, func(a, b reprise) int { return a.from - b.from })
	chains := slices.Clone(parts) // the best that ends with each part
	for i, part := range parts {
		for _, before := range chains[:i] {
			skipped, added := part.of.from-before.of.to, part.from-before.to
			if min(skipped, added) >= -seedNotes && abs(skipped-added) <= of.notes()/4 && part.to > before.to && before.share+part.share > chains[i].share {
				chains[i] = reprise{stretch{before.from, part.to}, stretch{before.of.from, part.of.to}, before.share + part.share, before.transposed, true, none}
			}
		}
	}
	for i := range chains {
		chains[i].varied = true
	}
	return slices.DeleteFunc(chains, func(e reprise) bool { return e.share < variedReturn })
}
