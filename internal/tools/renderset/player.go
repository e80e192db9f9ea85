package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"melodyfind/midi"
)

// performed gives notes an uneven touch, a little louder at the top, and perhaps a pedal that is changed about once a second.
func performed(notes []midi.Note, pedal bool, random *rand.Rand) []midi.Note {
	notes, change := slices.Clone(notes), 0.5+0.8*random.Float64()
	var next [128]float64 // the start of the next note of each pitch
	for i, note := range slices.Backward(notes) {
		notes[i].Velocity = uint8(min(max(78+0.4*(float64(note.Pitch)-62)+11*random.NormFloat64(), 25), 120))
		if pedal {
			notes[i].End = max(note.End, (math.Floor(note.Start/change)+1)*change)
		}
		if next[note.Pitch] > note.Start {
			notes[i].End = min(notes[i].End, next[note.Pitch])
		}
		next[note.Pitch] = note.Start
	}
	return notes
}

// strummed accompanies a melody with the triads that suit it best, struck with its notes about twice a second.
func strummed(melody []midi.Note, random *rand.Rand) (notes []midi.Note) {
	const lowest, strings, beat, roll = 43, 6, 0.4, 0.008
	var starts []int
	for i, note := range melody {
		if len(starts) == 0 || note.Start-melody[starts[len(starts)-1]].Start >= beat {
			starts = append(starts, i)
		}
	}
	var chord triad
	for n := 0; n+1 < len(starts); n++ {
		if n%2 == 0 {
			chord = bestTriad(melody[starts[n]:starts[min(n+2, len(starts)-1)]], melody)
		}
		for key, struck := uint8(lowest), 0; struck < strings; key++ {
			if chord.has(key) {
				start := melody[starts[n]].Start + roll*float64(struck)
				notes = append(notes, midi.Note{Start: start, End: melody[starts[n+1]].Start, Pitch: key, Velocity: uint8(55 + random.IntN(24))})
				struck++
			}
		}
	}
	return notes
}

type triad struct{ root, third uint8 }

func (t triad) has(pitch uint8) bool {
	above := (pitch + 12 - t.root) % 12
	return above == 0 || above == t.third || above == 7
}

// bestTriad returns the one that holds most of a bar, and of those the one that holds most of the whole melody.
func bestTriad(bar, melody []midi.Note) (best triad) {
	share := func(t triad, notes []midi.Note) (held float64) {
		for _, note := range notes {
			if t.has(note.Pitch) {
				held += 1 / float64(len(notes))
			}
		}
		return held
	}
	most := -1.0
	for i := range uint8(24) {
		t := triad{root: i / 2, third: 3 + i%2}
		if fit := share(t, bar) + share(t, melody)/2; fit > most {
			best, most = t, fit
		}
	}
	return best
}
