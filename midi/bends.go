package midi

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

const (
	// A bend makes a note if it rests for shortestHold seconds, or sways about one pitch for shortestSway,
	// which is longer than a crest of any vibrato.
	shortestHold = 0.11
	shortestSway = 0.18
	// inTune is how far from a semitone a held bend may be. Quarter tones stay as they are written.
	inTune = 0.35

	// Past these limits, notes stay as they are written.
	maxBends      = 2_000_000
	maxBendVisits = 16_000_000
)

// bend is a position of a channel's pitch wheel, from -8192 to 8191.
type bend struct {
	tick          int64
	port, channel uint8
	value         int16
}

func (r *reader) keepBend(t *track, channel uint8, value int) {
	if len(r.bends) <= maxBends {
		r.bends = append(r.bends, bend{t.tick, t.port, channel, int16(value)})
	}
}

// bendPoint says that from a time on, a channel is bent by so many semitones.
type bendPoint struct{ at, semitones float64 }

// curve is the whole of a channel's bending. It starts before the file does.
type curve []bendPoint

// curves returns the bending of each channel of each port that has any, at the ranges in force.
func (r *reader) curves() (curves [portCount][channelCount]curve) {
	isOffCentre := func(b bend) bool { return b.value != 0 }
	if len(r.bends) > maxBends || !slices.ContainsFunc(r.bends, isOffCentre) {
		return curves
	}
	var byChannel [portCount * channelCount][]bend
	for _, b := range r.bends {
		list := &byChannel[b.port*channelCount+b.channel]
		*list = append(*list, b)
	}
	for _, bends := range &byChannel {
		if slices.ContainsFunc(bends, isOffCentre) {
			curves[bends[0].port][bends[0].channel] = r.curveOf(bends)
		}
	}
	return curves
}

func (r *reader) curveOf(bends []bend) curve {
	const fullBend, centsASemitone = 8192, 100
	slices.SortStableFunc(bends, func(a, b bend) int { return cmp.Compare(a.tick, b.tick) })
	history := r.voices.port(bends[0].port).channels[bends[0].channel].history
	c := append(make(curve, 0, len(bends)+len(history)), bendPoint{at: -1})
	value, now := 0.0, history[0].voice
	for len(bends)+len(history) > 0 {
		var tick int64
		if len(bends) == 0 || len(history) > 0 && history[0].tick <= bends[0].tick {
			if history[0].resets != now.resets {
				value = 0
			}
			tick, now, history = history[0].tick, history[0].voice, history[1:]
		} else {
			tick, value, bends = bends[0].tick, float64(bends[0].value), bends[1:]
		}
		c = c.with(bendPoint{r.clock.seconds(tick), value / fullBend * float64(now.bendCents) / centsASemitone})
	}
	return c
}

func (c curve) with(p bendPoint) curve {
	if c[len(c)-1].at == p.at {
		c = c[:len(c)-1]
	}
	if c[len(c)-1].semitones == p.semitones {
		return c
	}
	return append(c, p)
}

// plus adds the bending of an MPE zone to that of one of its channels.
func (c curve) plus(other curve) curve {
	if c == nil || other == nil {
		return append(c, other...)
	}
	sum := curve{{at: -1}}
	for len(c)+len(other) > 2 {
		if len(c) == 1 || len(other) > 1 && other[1].at < c[1].at {
			c, other = other, c
		}
		c = c[1:]
		sum = sum.with(bendPoint{c[0].at, c[0].semitones + other[0].semitones})
	}
	return sum
}

// bent returns the notes that are heard, in order, or nil if they are the written ones.
func (r *reader) bent(written []Note, c curve) []Note {
	var heard []Note
	for i, n := range written {
		c = c[sort.Search(len(c), func(j int) bool { return c[j].at > n.Start })-1:]
		r.holds = r.holds[:0]
		if r.bendVisits < maxBendVisits && len(r.notes)+r.bentNotes < MaxNotes {
			r.findHolds(n, c)
		}
		if len(r.holds) == 0 || len(r.holds) == 1 && r.holds[0].Pitch == n.Pitch {
			if heard != nil {
				heard = append(heard, n)
			}
			continue
		}
		if heard == nil {
			heard = append(make([]Note, 0, len(written)+len(written)/4), written[:i]...)
		}
		heard, r.bentNotes = append(heard, r.holds...), r.bentNotes+len(r.holds)-1
	}
	sortNotes(heard)
	return heard
}

// stay is a time in which the bend keeps nearest to one semitone.
type stay struct {
	semitone     float64
	start, end   float64
	area         float64 // under the curve
	longestRest  float64
	rises, falls bool
}

func (s *stay) isHold(noteLength float64) bool {
	length := s.end - s.start
	steady := s.longestRest >= min(shortestHold, 0.7*noteLength) || s.rises && s.falls && length >= shortestSway
	return steady && math.Abs(s.area-s.semitone*length) <= inTune*length
}

// findHolds fills r.holds with a note for each pitch that is held while a key is down. The first takes in a scoop
// up to it, and the last a fall from it. c starts with the bend at the note's start.
func (r *reader) findHolds(n Note, c curve) {
	left := n.Start // when the last hold ended
	leastBent := math.Inf(1)
	for i := 0; i == 0 || i < len(c) && c[i].at < n.End; {
		s := stay{semitone: math.Round(c[i].semitones), start: max(c[i].at, n.Start)}
		for first := i; i == first || i < len(c) && c[i].at < n.End && math.Round(c[i].semitones) == s.semitone; i++ {
			if s.end = n.End; i+1 < len(c) {
				s.end = min(n.End, c[i+1].at)
			}
			rest := s.end - max(c[i].at, n.Start)
			s.area, s.longestRest = s.area+rest*c[i].semitones, max(s.longestRest, rest)
			if i > first {
				s.rises, s.falls = s.rises || c[i].semitones > c[i-1].semitones, s.falls || c[i].semitones < c[i-1].semitones
			}
			if whole := math.Trunc(c[i].semitones + math.Copysign(inTune, c[i].semitones)); math.Abs(whole) < math.Abs(leastBent) {
				leastBent = whole
			}
			r.bendVisits++
		}
		if s.isHold(n.End - n.Start) {
			r.addHold(n, s.semitone, left)
			left = s.end
		}
	}
	if len(r.holds) == 0 {
		r.addHold(n, leastBent, n.Start)
	}
}

func (r *reader) addHold(n Note, semitones, start float64) {
	pitch := float64(n.Pitch) + semitones
	if pitch < 0 || pitch >= pitchCount {
		return
	}
	if last := len(r.holds) - 1; last >= 0 {
		if r.holds[last].Pitch == uint8(pitch) {
			return
		}
		r.holds[last].End, n.Start = start, start
	}
	n.Pitch = uint8(pitch)
	r.holds = append(r.holds, n)
}
