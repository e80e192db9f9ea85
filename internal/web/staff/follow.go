package staff

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sort"

	"melodyfind/midi"
)

// This file finds the beat of a melody from its notes alone, as a listener does. A beam search gives each note a place
// in the bar and a tempo. It prefers strong places, accents on them, and a tempo that changes slowly.

// beatPlaces divides a beat so that both its quarters and its sixths are places.
const beatPlaces = 12

// feel is a kind of bar, by the chance that a note starts at each place of a beat. That of place 0 is of a weak beat.
type feel struct {
	beats   int
	oddness float64 // nats a note; straight time is the commonest
	chances [beatPlaces]float64
}

var (
	straightChances = [beatPlaces]float64{0: 0.6, 3: 0.03, 4: 0.004, 6: 0.3, 8: 0.008, 9: 0.05}
	ternaryChances  = [beatPlaces]float64{0: 0.65, 2: 0.006, 4: 0.28, 6: 0.015, 8: 0.4, 10: 0.015}
	feels           = []feel{{4, 0, straightChances}, {3, 0, straightChances}, {4, 0.06, ternaryChances}, {3, 0.06, ternaryChances}}
)

// Costs are in nats.
const (
	shortestBeat, usualBeat, longestBeat = 0.28, 0.58, 1.3 // seconds
	tempoStep                            = 0.03            // tempos that differ by less count as one
	barsAhead                            = 6               // the longest wait for a note
	beamWidth, beamCost                  = 100, 7.0        // readings kept, and how much worse than the best they may be
	oddTempoCost                         = 0.35            // a note, at e times the usual tempo
	mostSilenceCost                      = 3.5             // for the places that pass without a note
	sameValueGain                        = 0.6             // for a note as long as the one before
	thinBeatGain                         = 2.0             // for a rare place, once a beat has had one: it is then divided finely
	accentGain                           = 1.5             // for a note one deviation heavier than the mean, on a downbeat
	// A note's length misses by about this share, and by these seconds.
	rubato, jitter = 0.06, 0.022
	// mostCost, for each note, is what notes at random times reach.
	mostCost = 2.1
)

// strength is 1 on a downbeat and 0 off the beat.
func strength(place, beat, bar int) float64 {
	switch {
	case place%beat != 0:
		return 0
	case place%bar == 0:
		return 1
	case 2*(place%bar) == bar:
		return 2.0 / 3
	}
	return 1.0 / 3
}

// step is a way from one place of the bar to a later one.
type step struct {
	places    int
	log, cost float64
}

// stepsFrom lists them up to some bars ahead, shortest first.
func (f feel) stepsFrom(from int) (steps []step) {
	const rare, strongChance = 0.04, 0.25 // the chance of a place that is seldom used, and what a downbeat adds
	silence := 0.0
	for to := from + 1; to <= from+barsAhead*f.beats*beatPlaces; to++ {
		chance := f.chances[to%beatPlaces]
		if strong := strength(to, beatPlaces, f.beats*beatPlaces); strong > 0.5 {
			chance += strongChance * strong
		}
		sameBeat := to/beatPlaces == from/beatPlaces
		if chance == 0 || sameBeat && f.chances == straightChances && from%beatPlaces != 0 && (from%3 == 0) != (to%3 == 0) {
			continue // a beat has quarters or thirds, but not both
		}
		cost := min(silence, mostSilenceCost) - math.Log(chance)
		if sameBeat && f.chances[from%beatPlaces] < rare {
			cost = max(cost-thinBeatGain*-math.Log(chance)/math.E, 0)
		}
		steps = append(steps, step{to - from, math.Log(float64(to-from) / beatPlaces), cost + f.oddness})
		silence -= math.Log(1 - chance)
	}
	return steps
}

// reading is one way to count the notes so far.
type reading struct {
	before       *reading
	place, value int     // of its last note, from the first bar line; and the places since the note before
	beat         float64 // the logarithm of its seconds
	late         float64 // seconds by which the last note is thought to have come late
	cost         float64
}

// follow returns the best reading of notes that start at some times, or nil.
func (f feel) follow(times, accents []float64) *reading {
	bar := f.beats * beatPlaces
	steps := make([][]step, bar)
	var beam []*reading
	var nexts []reading
	for place := range bar {
		if chance := f.chances[place%beatPlaces]; chance > 0 {
			steps[place] = f.stepsFrom(place)
			for beat := math.Log(shortestBeat); beat < math.Log(longestBeat); beat += 2 * tempoStep {
				beam = append(beam, &reading{place: place, beat: beat, cost: -math.Log(chance) - accentGain*accents[0]*strength(place, beatPlaces, bar)})
			}
		}
	}
	for i := 1; i < len(times) && len(beam) > 0; i++ {
		best, least := map[[2]int]*reading{}, math.Inf(1)
		for _, from := range beam {
			nexts = from.after(times[i]-times[i-1], steps[from.place%bar], nexts[:0])
			for _, next := range nexts {
				next.cost -= accentGain * accents[i] * strength(next.place, beatPlaces, bar)
				if least = min(least, next.cost); next.cost > least+beamCost {
					continue
				}
				if key := [2]int{next.place % bar, int(math.Floor(next.beat / tempoStep))}; best[key] == nil || next.cost < best[key].cost {
					best[key] = new(next)
				}
			}
		}
		beam = slices.SortedFunc(maps.Values(best), func(a, b *reading) int {
			return cmp.Or(cmp.Compare(a.cost, b.cost), a.place-b.place, cmp.Compare(a.beat, b.beat))
		})
		if i > 2 { // the first notes tell too little to give up any tempo
			beam = beam[:min(len(beam), beamWidth)]
		}
	}
	if len(beam) == 0 {
		return nil
	}
	return beam[0]
}

// after appends the readings in which the next note comes after some seconds.
func (r *reading) after(seconds float64, steps []step, readings []reading) []reading {
	const (
		widest     = 0.5  // the logarithm of the most that a note may be drawn out or hurried
		tempoShare = 0.3  // of a miss that is put down to a new tempo, if the note is a beat long
		lateShare  = 0.35 // and to this note alone
	)
	wait := max(seconds+r.late, seconds/2)
	beats, variance := math.Log(wait)-r.beat, rubato*rubato+jitter*jitter/(seconds*seconds)
	for _, s := range steps[sort.Search(len(steps), func(i int) bool { return steps[i].log > beats-widest }):] {
		off := beats - s.log
		if off < -widest {
			break
		}
		miss := 2.5 * math.Log1p(off*off/variance/4) // Student's t, which forgives a fermata
		trusted := min(max(off, -2*rubato), 2*rubato)
		beat := min(max(r.beat+tempoShare*trusted*min(1, wait/usualBeat), math.Log(shortestBeat)), math.Log(longestBeat))
		odd := beat - math.Log(usualBeat)
		next := reading{r, r.place + s.places, s.places, beat, lateShare * trusted * min(wait, usualBeat), r.cost + s.cost + miss + oddTempoCost*odd*odd}
		if s.places == r.value {
			next.cost -= sameValueGain
		}
		readings = append(readings, next)
	}
	return readings
}

// accentsAt says how much sound starts at each time, in deviations from the mean.
func accentsAt(times []float64, all []midi.Note) []float64 {
	const together, longest = 0.06, 1.5 // seconds
	accents, sum, squares := make([]float64, len(times)), 0.0, 0.0
	for i, time := range times {
		sound := min(times[min(i+1, len(times)-1)]-time, longest) + together
		from := sort.Search(len(all), func(j int) bool { return all[j].Start >= time-together })
		for j := from; j < len(all) && all[j].Start <= time+together; j++ {
			sound += min(all[j].End-all[j].Start, longest)
		}
		accents[i] = math.Log(sound)
		sum, squares = sum+accents[i], squares+accents[i]*accents[i]
	}
	mean := sum / float64(len(times))
	for i := range accents {
		accents[i] = (accents[i] - mean) / math.Sqrt(max(squares/float64(len(times))-mean*mean, 0.1))
	}
	return accents
}

// onsetsAround returns when the notes of a passage start, and some on either side as far as a long silence.
func onsetsAround(p Passage) (times []float64) {
	const context, silence = 16, 4.0
	for _, note := range p.Notes {
		times = append(times, note.Start)
	}
	follows := func(wait float64, most int) bool {
		return wait > ornamentSeconds && wait < silence && len(times) < len(p.Notes)+most
	}
	for _, note := range slices.Backward(p.Around) {
		if follows(times[0]-note.Start, context) {
			times = slices.Insert(times, 0, note.Start)
		}
	}
	for _, note := range p.Around {
		if follows(note.Start-times[len(times)-1], 2*context) {
			times = append(times, note.Start)
		}
	}
	return slices.Compact(times)
}

// writeOnFoundBeat writes a passage as it would be if it were played strictly, in bars of its own. Its ornaments must be folded.
func writeOnFoundBeat(p Passage) Staff {
	times := onsetsAround(p)
	accents := accentsAt(times, p.All)
	var best *reading
	var felt feel
	for _, f := range feels {
		if r := f.follow(times, accents); r != nil && (best == nil || r.cost < best.cost) {
			best, felt = r, f
		}
	}
	if best == nil || best.cost > mostCost*float64(len(times)) {
		return Staff{}
	}
	beats := make([]float64, len(times))
	for i, r := len(times)-1, best; r != nil; i, r = i-1, r.before {
		beats[i] = float64(r.place) / beatPlaces
	}
	strictly := func(time float64) float64 {
		i := sort.SearchFloat64s(times, time)
		if i == len(times) {
			return usualBeat * (beats[i-1] + (time-times[i-1])/math.Exp(best.beat))
		}
		if i == 0 {
			return usualBeat * beats[0]
		}
		return usualBeat * (beats[i] - (beats[i]-beats[i-1])*(times[i]-time)/(times[i]-times[i-1]))
	}
	strict := Passage{Bars: midi.Bars{{Length: usualBeat * float64(felt.beats), Number: 1, Beats: felt.beats}}}
	for _, note := range p.Notes {
		note.Start, note.End = strictly(note.Start), strictly(note.End)
		strict.Notes = append(strict.Notes, note)
	}
	strict.Around = strict.Notes
	written := writeOnBars(strict, pulse{0, leastSpread}, mostError)
	written.FoundBeat = true
	return written
}
