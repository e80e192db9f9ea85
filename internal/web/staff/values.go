package staff

import "slices"

// value is a length that one symbol can show.
type value struct {
	ticks, value int
	dotted       bool
}

// values runs from the longest to the shortest.
var values = func() (all []value) {
	for v := 1; v <= 64; v *= 2 {
		if v < 64 {
			all = append(all, value{wholeTicks / v * 3 / 2, v, true})
		}
		all = append(all, value{wholeTicks / v, v, false})
	}
	return all
}()

type writer struct {
	beats []beat
	bars  []Bar
}

func writeSpans(spans []span, beats []beat) []Bar {
	w := writer{beats: beats}
	first := beatOfTick(beats, spans[0].from)
	tick := first.tick
	if !first.isTriplet() && first.inBar+first.ticks == first.metre.barTicks() {
		tick = spans[0].from // an upbeat needs no rest before it
	}
	for note, s := range spans {
		w.write(Rest, tick, s.from)
		if s.to == s.from {
			w.add(beatOfTick(beats, s.from), Symbol{Note: note})
		}
		w.write(note, s.from, s.to)
		tick = s.to
	}
	last := beatOfTick(beats, tick-1)
	if last.isTriplet() {
		w.write(Rest, tick, last.end())
		tick = last.end()
	}
	w.bars[len(w.bars)-1].Open = last.inBar+tick-last.tick < last.metre.barTicks()
	return withSilencesJoined(w.bars)
}

func withSilencesJoined(bars []Bar) (joined []Bar) {
	isSilent := func(bar Bar) bool {
		return !slices.ContainsFunc(bar.Symbols, func(s Symbol) bool { return s.Note != Rest })
	}
	for i, bar := range bars {
		if i > 0 && isSilent(bar) && isSilent(bars[i-1]) && bar.Metre == bars[i-1].Metre {
			joined[len(joined)-1].Silent = max(joined[len(joined)-1].Silent, 1) + 1
		} else {
			joined = append(joined, bar)
		}
	}
	return joined
}

func (w *writer) add(b beat, s Symbol) {
	if len(w.bars) == 0 || w.bars[len(w.bars)-1].Number != b.bar {
		w.bars = append(w.bars, Bar{Number: b.bar, Metre: b.metre.String()})
	}
	s.Group = b.inBar / b.ticks
	if b.metre.unit >= 8 && !b.metre.isCompound() && !b.isTriplet() {
		s.Group = min(s.Group/2*2, (b.metre.beats-2)/2*2) // 7/8 is beamed 2+2+3
	}
	bar := &w.bars[len(w.bars)-1]
	bar.Symbols = append(bar.Symbols, s)
}

func (w *writer) write(note, from, to int) {
	for from < to {
		b := beatOfTick(w.beats, from)
		v, ticks, triplet := w.longest(b, from, to, note == Rest)
		from += ticks
		w.add(b, Symbol{Note: note, Value: v.value, Dotted: v.dotted, Triplet: triplet, Tied: note != Rest && from < to})
	}
}

// longest chooses the value that starts a length, and returns the ticks that it takes.
func (w *writer) longest(b beat, from, to int, isRest bool) (v value, ticks int, triplet bool) {
	for _, v = range values {
		switch {
		case b.isTriplet():
			if ticks = v.ticks * 2 / 3; !v.dotted && ticks <= min(to, b.end())-from {
				return v, ticks, true
			}
		case v.ticks <= to-from && w.reads(b, from, to, v, isRest):
			return v, v.ticks, false
		}
	}
	return v, min(to, b.end()) - from, b.isTriplet() // less than a 64th, which only odd metres leave
}

// reads reports whether a value at some place still lets a reader see the beat.
func (w *writer) reads(b beat, from, to int, v value, isRest bool) bool {
	into, end, bar := from-b.tick, from+v.ticks, b.metre.barTicks()
	if end <= b.end() {
		if b.metre.isCompound() {
			third := b.ticks / 3
			return !v.dotted || end == to || v.ticks%third == 0
		}
		return !v.dotted || end == to || end == b.end()
	}
	start := b.inBar + into
	if start+v.ticks > bar {
		return false
	}
	landing := beatOfTick(w.beats, end-1)
	if landing.bar != b.bar || end != landing.end() && (landing.isTriplet() || end != to || isRest || b.metre.isCompound()) {
		return false
	}
	hidesMiddle := bar%(2*b.ticks) == 0 && bar > 2*b.ticks && start > 0 && start < bar/2 && start+v.ticks > bar/2
	switch {
	case isRest:
		return into == 0 && !hidesMiddle && (v.ticks == bar || v.dotted == b.metre.isCompound())
	case into == 0:
		return true
	}
	return !b.metre.isCompound() && 2*into == b.ticks && !hidesMiddle && v.ticks >= b.ticks && v.ticks <= b.ticks*3/2
}
