package pitch

import (
	"math"
	"slices"

	"melodyfind/midi"
)

// Key is a major or minor key.
type Key struct {
	Sharps int // in its signature; flats count below 0
	Minor  bool
}

// String names the key, as in "F# minor".
func (k Key) String() string {
	if k.Minor {
		return onFifths(k.tonic()).Class() + " minor"
	}
	return onFifths(k.tonic()).Class() + " major"
}

// Accidental returns what the signature does to a letter from 'A' to 'G': 1 for a sharp, -1 for a flat, else 0.
func (k Key) Accidental(letter byte) int {
	for place := k.Sharps - 1; place <= k.Sharps+5; place++ {
		if note := onFifths(place); note.Letter == letter {
			return note.Accidental
		}
	}
	return 0
}

// tonic returns its place on the line of fifths, where F is -1, C 0 and G 1.
func (k Key) tonic() int {
	if k.Minor {
		return k.Sharps + 3
	}
	return k.Sharps
}

// KeyOf returns the key that most of some notes are in. They should be in order of start.
// It has six sharps or flats at most.
func KeyOf(notes []midi.Note) Key {
	if len(notes) == 0 {
		return Key{}
	}
	_, home := followKeys(notes)
	return home
}

// HomeKey returns the key of a whole piece. That is not always the key of most notes, as a sonata is soon in its
// dominant: the keys in which it opens and closes count too, and so does its last bass note.
func HomeKey(notes []midi.Note) Key {
	const opening, closing, lastBass, lastChordSeconds = 0.25, 0.2, 0.2, 0.05 // beside 1 for all the notes
	if len(notes) == 0 {
		return Key{}
	}
	local, _ := followKeys(notes)
	var costs keyCosts
	for _, key := range local {
		costs[slices.Index(keys[:], key)] -= 1 / float64(len(local))
	}
	last := notes[len(notes)-1]
	bass := last.Pitch
	for _, note := range notes {
		if note.End > last.Start+lastChordSeconds {
			bass = min(bass, note.Pitch)
		}
	}
	for k, key := range keys {
		// A piece in the minor may close in the major.
		if mod(7*key.tonic(), 12) == int(bass%12) {
			costs[k] -= lastBass
		}
	}
	costs[slices.Index(keys[:], local[0])] -= opening
	costs[slices.Index(keys[:], local[len(local)-1])] -= closing
	return keys[cheapest(&costs)]
}

const keyCount = 24

type keyCosts [keyCount]float64

// keys holds each key once, under its usual name: F sharp major, but E flat minor.
// surprises says, in bits, how unexpected each pitch class is in each.
var keys, surprises = func() (keys [keyCount]Key, surprises [keyCount][12]float64) {
	// Rough shares, in percent, of the notes of tonal music at each semitone above the tonic.
	major := [12]float64{19, 0.5, 14, 0.6, 16, 11, 1.5, 19, 0.7, 9, 1, 7.7}
	minor := [12]float64{19, 0.8, 13, 14, 1, 11, 1.2, 19, 7, 2.5, 5.5, 6}
	for k := range keys {
		shares := major
		if keys[k] = (Key{Sharps: k - 5}); k >= 12 {
			keys[k], shares = Key{Sharps: k - 12 - 6, Minor: true}, minor
		}
		for step, share := range shares {
			surprises[k][mod(7*keys[k].tonic()+step, 12)] = -math.Log2(share / 100)
		}
	}
	return keys, surprises
}()

// openingCosts favour simple signatures and a start on the tonic or the dominant, which decides where there are few notes.
func openingCosts(notes []midi.Note) (costs keyCosts) {
	const bitsAnAccidental, oddStartBits = 0.5, 1.5
	for k, key := range keys {
		costs[k] = bitsAnAccidental * math.Abs(float64(key.Sharps))
		if step := mod(int(notes[0].Pitch)-7*key.tonic(), 12); step != 0 && step != 7 {
			costs[k] += oddStartBits
		}
	}
	return costs
}

func cheapest(costs *keyCosts) int { return slices.Index(costs[:], slices.Min(costs[:])) }

// followKeys returns the key at each note, and the commonest. It finds the cheapest path through the keys,
// when each change has a price.
func followKeys(notes []midi.Note) (local []Key, home Key) {
	const modulationBits, repeatWeight = 12, 0.3 // a note that only repeats the one before it counts for less
	type step struct {
		changed uint32 // a bit for each key that is best reached by a change here
		from    uint8
	}
	steps, costs := make([]step, len(notes)), openingCosts(notes)
	for i, note := range notes {
		from := cheapest(&costs)
		steps[i].from = uint8(from)
		change, weight := costs[from]+modulationBits, 1.0
		if i > 0 && note.Pitch == notes[i-1].Pitch {
			weight = repeatWeight
		}
		for k := range costs {
			if change < costs[k] {
				costs[k] = change
				steps[i].changed |= 1 << k
			}
			costs[k] += weight * surprises[k][note.Pitch%12]
		}
	}
	local = make([]Key, len(notes))
	var held [keyCount]int
	for i, k := len(notes)-1, cheapest(&costs); i >= 0; i-- {
		local[i] = keys[k]
		if held[k]++; steps[i].changed&(1<<k) != 0 {
			k = int(steps[i].from)
		}
	}
	return local, keys[slices.Index(held[:], slices.Max(held[:]))]
}

// near renames a key if that brings it closer to another: after F sharp major comes C sharp, not D flat.
func (k Key) near(home Key) Key {
	const mostAccidentals = 7
	if k.Sharps-home.Sharps > 6 && k.Sharps-12 >= -mostAccidentals {
		k.Sharps -= 12
	} else if home.Sharps-k.Sharps > 6 && k.Sharps+12 <= mostAccidentals {
		k.Sharps += 12
	}
	return k
}

func mod(a, n int) int { return (a%n + n) % n }
