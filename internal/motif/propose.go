package motif

import (
	"cmp"
	"context"
	"math"
	"slices"

	"melodyfind/index"
)

// search is the state of one call of Motifs.
type search struct {
	*Finder
	*surface
	interest   interest
	minNotes   int
	candidates []*candidate
	gathered   map[window]bool // those that need not be looked up again
	claimedBy  []claim         // for each sound
	gatherings int
	work       int // notes compared so far
}

// window is some consecutive notes of one line.
type window struct {
	start, length int
}

// workLimit bounds the notes compared. Leads are followed best first, so a huge or
// endlessly repetitive score loses only its least promising ones.
const workLimit = 50_000_000

func newSearch(f *Finder, minNotes int) *search {
	s := &search{Finder: f, surface: newSurface(f.lines, f.bars), minNotes: minNotes, gathered: map[window]bool{}}
	for r := range f.runs(s.surface, 1) {
		if r.length > 3*r.period {
			s.markLoop(r)
		}
	}
	s.interest = s.weighNotes()
	s.claimedBy = make([]claim, s.sounds)
	return s
}

// lead is something in the tree that may turn out to be a motif: a maximal repeat, or else the figure of a run.
type lead struct {
	repeat  index.Locus
	figure  window
	promise float64
}

func (s *search) propose(ctx context.Context) error {
	for _, l := range s.leads() {
		if err := ctx.Err(); err != nil || s.work > workLimit {
			return err
		}
		if l.repeat.Count() > 0 {
			s.followRepeat(l.repeat)
		} else {
			s.gather(l.figure)
		}
	}
	return nil
}

func (s *search) leads() (leads []lead) {
	for r := range s.runs(s.surface, s.minNotes) {
		figure := window{s.figureStart(r), r.period}
		leads = append(leads, lead{figure: figure, promise: s.promise(figure, r.length/r.period)})
	}
	for repeat := range s.lca.Repeats(s.minNotes) {
		first, _ := repeat.Leaves()
		example := window{s.position(s.tree.Leaf(first)), repeat.Length()}
		leads = append(leads, lead{repeat: repeat, promise: s.promise(example, repeat.Count())})
	}
	slices.SortStableFunc(leads, func(a, b lead) int { return cmp.Compare(b.promise, a.promise) })
	return leads
}

// promise is a guess in constant time. It trusts the count little, since short shapes often recur by chance.
func (s *search) promise(w window, count int) float64 {
	return (1 + s.interest.of(w.start, w.length)) * math.Log(float64(count))
}

// followRepeat compares some of the occurrences of a maximal repeat, two by two. Each pair that parts company
// where the repeat ends suggests where a motif starts and stops.
func (s *search) followRepeat(repeat index.Locus) {
	const samples = 8
	first, _ := repeat.Leaves()
	length, count := repeat.Length(), min(repeat.Count(), samples)
	places := make([]index.Place, 0, samples)
	for i := range count {
		place := s.tree.Leaf(first + i*(repeat.Count()-1)/(count-1))
		for _, other := range places {
			a, b := s.position(other), s.position(place)
			// Those that overlap are a run, and those that loop throughout are made of one.
			if abs(a-b) >= length && !s.doubles(a, b, length) &&
				!s.mostlyLoops(a, length) && !s.mostlyLoops(b, length) && s.lca.Of(other, place).Length() == length {
				s.followPair(min(a, b), max(a, b), length)
			}
		}
		places = append(places, place)
	}
}

func (s *search) mostlyLoops(start, length int) bool {
	return s.interest.of(start, length) < float64(length)/10
}

func (s *search) followPair(a, b, length int) {
	s.work += length
	skip, kept := s.agreeingStretch(a, b, length)
	if kept >= s.minNotes {
		s.gather(s.cutToPhrase(a+skip, b+skip, kept))
	}
	if length >= tellingLength && 2*kept < length {
		s.gather(s.cutToPhrase(a, b, length))
	}
}

// agreeingStretch finds the part of two passages in which their rhythms agree best. A shape often runs on by
// chance for a note or two before and after a motif; its rhythm seldom does.
func (s *search) agreeingStretch(a, b, length int) (skip, kept int) {
	const missCost = 3
	from, sum, best := 0, 0, 0
	kept = 2
	for i := 1; i < length-1; i++ {
		if s.sameRhythm(a+i, b+i) {
			sum++
		} else if sum -= missCost; sum <= 0 {
			from, sum = i, 0
		}
		if sum > best {
			skip, kept, best = from, i+2-from, sum
		}
	}
	return skip, kept
}

// cutToPhrase gives up notes at either end of two like passages, if that brings them to clearer boundaries.
func (s *search) cutToPhrase(a, b, length int) window {
	const deepestCut, cutCost = 12, 0.1
	trim := func(edge, direction int) (best int) {
		bestFit := 0.0
		for cut := 0; cut <= min(length/3, length-s.minNotes, deepestCut); cut++ {
			at := edge + direction*cut
			fit := edgeFit((s.boundary(a+at)+s.boundary(b+at))/2) * float64(length-cut) / (1 + cutCost*float64(cut))
			// An outermost note that is reached by another interval has the shape by chance.
			if outermost := min(at, at+2*direction); !s.sameInterval(a+outermost, b+outermost) {
				fit /= 2
			}
			if fit > bestFit {
				best, bestFit = cut, fit
			}
		}
		return best
	}
	head := trim(0, 1)
	a, b, length = a+head, b+head, length-head
	return window{a, length - trim(length, -1)}
}

// edgeFit is what a motif gains by starting or ending at a boundary of some strength.
func edgeFit(boundary float64) float64 { return 1 + boundary }
