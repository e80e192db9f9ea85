package staff

import (
	"math"
	"math/cmplx"
	"slices"

	"melodyfind/midi"
)

// pulse says how closely a line keeps to the beat of its file, in seconds.
type pulse struct{ lag, spread float64 }

const (
	// leastAgreement is far above what notes at random times reach, and below what a player with a metronome does.
	leastAgreement = 0.5
	mostLag        = 0.07
	leastSpread    = 0.008
	mostSpread     = 0.04
)

// findPulse looks for a division of the beat on which some notes agree. Each note is a unit
// vector that turns once a division; their mean is long if they agree, and points to how late they are.
func findPulse(p Passage, notes []midi.Note) (found pulse, ok bool) {
	phases, seconds := make([]float64, len(notes)), 0.0
	for i, note := range notes {
		b, phase, ok := placeOf(p, note.Start)
		if !ok {
			return found, false
		}
		phases[i], seconds = phase, seconds+b.length/float64(len(phases))
	}
	best := leastAgreement
	for _, division := range []float64{1, 2, 3, 4, 6, 8, 12} {
		var mean complex128
		for _, phase := range phases {
			mean += cmplx.Rect(1/float64(len(phases)), 2*math.Pi*division*phase)
		}
		agreement, angle := cmplx.Polar(mean)
		secondsPerRadian := seconds / division / (2 * math.Pi)
		// A finer division must do clearly better, as it leaves less room to tell late from early.
		if lag := angle * secondsPerRadian; agreement > best && math.Abs(lag) < mostLag && math.Abs(angle) < 2 {
			spread := math.Sqrt(max(0, -2*math.Log(agreement))) * secondsPerRadian
			found, ok, best = pulse{lag, min(max(spread, leastSpread), mostSpread)}, true, agreement+0.05
		}
	}
	return found, ok
}

// option is a way to divide a beat. Its cost, in squared spreads, is what it must gain over a plainer one.
type option struct {
	division int
	cost     float64
}

var (
	simpleOptions   = []option{{1, 0}, {2, 0.5}, {4, 3}, {3, 5}, {6, 18}, {8, 24}}
	compoundOptions = []option{{1, 0}, {3, 0.5}, {6, 3}, {2, 5}, {12, 24}}
)

// graceCost is for two notes that fall on one point, of which the first becomes a grace note.
const graceCost = 30

// span is a note in ticks. A grace note has no length.
type span struct{ from, to int }

// quantize sets the division of each beat, and moves the notes onto it. The distance is how far, on average.
func quantize(notes []midi.Note, beats []beat, p pulse, l lilt) (spans []span, distance float64) {
	phases := make([][]float64, len(beats))
	for _, note := range notes {
		at, phase := beatAt(beats, note.Start-p.lag)
		phases[at] = append(phases[at], phase)
	}
	for i := range beats {
		b := &beats[i]
		b.division = divide(*b, phases[i], p.spread, l)
		for _, phase := range phases[i] {
			point, off := nearest(l.points(*b, b.division), phase)
			distance += off * b.length / float64(len(notes))
			spans = append(spans, span{from: b.tick + point*b.ticks/b.division})
		}
	}
	end := beats[len(beats)-1].end()
	if spans[len(spans)-1].from >= end {
		return nil, 0
	}
	for i, note := range notes {
		next := end
		if i+1 < len(spans) {
			next = spans[i+1].from
		}
		spans[i].to = release(beats, spans[i].from, next, note.End-p.lag, i+1 == len(spans))
	}
	return spans, distance
}

func nearest(points []float64, phase float64) (point int, off float64) {
	for point+1 < len(points) && points[point+1]-phase <= phase-points[point] {
		point++
	}
	return point, math.Abs(phase - points[point])
}

func divide(b beat, phases []float64, spread float64, l lilt) int {
	options := simpleOptions
	if b.metre.isCompound() {
		options = compoundOptions
	}
	costs := make([]float64, len(options))
	for i, o := range options {
		costs[i] = o.cost
		if part := b.ticks / o.division; b.ticks%o.division != 0 || part < wholeTicks/64 {
			costs[i] = math.Inf(1)
		}
		points, previous := l.points(b, o.division), -1
		for j, phase := range phases {
			point, off := nearest(points, phase)
			costs[i] += math.Pow(off*b.length/spread, 2)
			if point == previous && phase != phases[j-1] {
				costs[i] += graceCost
			}
			previous = point
		}
	}
	return options[slices.Index(costs, slices.Min(costs))].division
}

// release returns where a note's value ends. Players let go early, so only a clear silence becomes a rest.
func release(beats []beat, from, next int, sounded float64, isLast bool) int {
	at, phase := beatAt(beats, sounded)
	b := beats[at]
	end := float64(b.tick) + phase*float64(b.ticks)
	if !isLast && (next-from <= b.ticks || end-float64(from) >= 0.75*float64(next-from)) {
		return next
	}
	step := b.ticks
	switch {
	case b.metre.isCompound() && b.division != 2:
		step /= 3
	case !b.isTriplet() && b.tick <= from+b.ticks:
		step /= 2
	}
	to := b.tick + step*int(math.Ceil(phase*float64(b.ticks)/float64(step)-0.25))
	if first := beatOfTick(beats, from); to <= from || !isLast && from == first.tick && to < first.end() && next >= first.end() {
		to = first.end() // a short note on the beat reads best as a whole beat
	}
	if next-to < step {
		return next
	}
	return to
}

// ornamentSeconds is shorter than the sixteenths of a quick reel.
const ornamentSeconds = 0.085

// withOrnamentsFolded starts up to three very short notes with the longer one that they lead to, which makes them grace notes.
func withOrnamentsFolded(p Passage) Passage {
	const longestOrnament = 3
	notes := slices.Clone(p.Notes)
	isShort := func(i int, seconds float64) bool {
		return i+1 < len(notes) && notes[i+1].Start-notes[i].Start < seconds
	}
	for first, main := 0, 0; first < len(notes); first = main + 1 {
		for main = first; isShort(main, ornamentSeconds); {
			main++
		}
		for i := first; i < main && main-first <= longestOrnament && !isShort(main, 2*ornamentSeconds); i++ {
			notes[i].Start = notes[main].Start
		}
	}
	p.Notes = notes
	return p
}

// lilt is the uneven way in which a player divides beats that are written evenly.
type lilt struct {
	swing  float64   // where the second half of a simple beat starts, or 0 if in the middle
	thirds []float64 // where the thirds of a compound beat start, or nil if evenly
	// inThrees says that a file in a simple metre has triplets throughout, as a jig in 2/4 does.
	inThrees bool
}

// liltOf looks at the notes of each beat that start off it.
func liltOf(p Passage, lag float64) (l lilt) {
	const (
		leastBeats  = 3
		usual       = 0.7 // the share of the divided beats that makes a habit
		earliest    = 0.57
		latest      = 0.72 // a dotted eighth and a sixteenth are at 0.75
		triplets    = 0.3  // the share of the beats in thirds that have all three, from which it is a jig and not swing
		plainlyLate = 0.46 // a second third that starts after this is a dotted figure
	)
	inner, compound := map[float64][]float64{}, false
	for _, note := range p.Around {
		if b, phase, ok := placeOf(p, note.Start-lag); ok && phase > onBeat && phase < 1-onBeat {
			inner[b.start], compound = append(inner[b.start], phase), b.metre.isCompound()
		}
	}
	var late, seconds, lasts []float64
	for _, phases := range inner {
		switch last := phases[len(phases)-1]; {
		case len(phases) == 1 && last > earliest && last < latest:
			late = append(late, last)
		case len(phases) == 2 && math.Abs(phases[0]-0.36) < plainlyLate-0.36 && math.Abs(last-0.68) < 0.065:
			seconds, lasts = append(seconds, phases[0]), append(lasts, last)
		}
	}
	inThirds := len(late) + len(seconds)
	if inThirds < leastBeats || !compound && float64(inThirds) < usual*float64(len(inner)) {
		return l
	}
	if !compound && float64(len(seconds)) < triplets*float64(inThirds) {
		return lilt{swing: median(late)}
	}
	if l.inThrees = !compound; len(seconds) >= leastBeats {
		l.thirds = []float64{0, median(seconds), median(lasts), 1}
	}
	return l
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// points returns where the parts of a beat start, and then 1.
func (l lilt) points(b beat, division int) (points []float64) {
	switch {
	case division == 2 && l.swing > 0 && !b.metre.isCompound():
		return []float64{0, l.swing, 1}
	case division == 3 && l.thirds != nil && b.metre.isCompound():
		return l.thirds
	}
	for i := range division + 1 {
		points = append(points, float64(i)/float64(division))
	}
	return points
}

// inCompoundTime turns each quarter note of the passage's metre into three eighths.
func inCompoundTime(p Passage) Passage {
	m := metreAt(p.Metres, p.Notes[0].Start, wholeBarAt(p.Bars, p.Notes[0].Start).Beats)
	if isSteady := !slices.ContainsFunc(p.Metres, func(other midi.Metre) bool {
		return other.Start > p.Notes[0].Start && other.Start <= p.Notes[len(p.Notes)-1].Start
	}); isSteady && m.unit <= 4 && m.barTicks() <= wholeTicks {
		p.Metres = []midi.Metre{{Beats: 3 * m.barTicks() / m.beatTicks(), Unit: 8}}
	}
	return p
}
