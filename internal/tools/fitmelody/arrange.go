package main

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// fold puts every note into one part, once.
func fold(score *midi.Score) []midi.Note {
	return slices.CompactFunc(slices.Clone(pitch.AllNotes(score)), func(a, b midi.Note) bool { return a.Start == b.Start && a.Pitch == b.Pitch })
}

// touch is how a score is played anew. Sequenced melodies are louder and tidier than played ones,
// and a network that saw only those would go by that alone.
type touch struct {
	kept, uneven float64 // the share of the differences in loudness that stays, and the noise that is added
	pedal        float64 // the share of the notes that are held on
}

var evenTouch = touch{}

func randomTouch(random *rand.Rand) (t touch) {
	if random.IntN(2) == 0 {
		t.kept, t.uneven = random.Float64(), 16*random.Float64()
	}
	if random.IntN(4) == 0 {
		t.pedal = 0.5 * random.Float64()
	}
	return t
}

// play changes the notes in place.
func (t touch) play(notes []midi.Note, random *rand.Rand) []midi.Note {
	swell := 0.0
	for i := range notes {
		note := &notes[i]
		swell = 0.95*swell + 0.35*random.NormFloat64()
		note.Velocity = uint8(min(max(80+t.kept*(float64(note.Velocity)-80)+t.uneven*(swell+random.NormFloat64()), 1), 127))
		if random.Float64() < t.pedal {
			note.End += 0.6 * random.Float64()
		}
	}
	return notes
}

// forTwoHands makes a piano piece of a score: the melody, and what lies under it in a few other parts,
// on one staff or two. Unlike a singer, the melody of such a piece seldom rests and is mostly on top.
func forTwoHands(score *midi.Score, part int, random *rand.Rand) *midi.Score {
	line := pitch.TopLine(score.Parts[part].Notes)
	hands := [2]midi.Score{{Parts: []midi.Part{{Notes: line}}}, {}}
	staves, reach := 1+random.IntN(2), 4+random.IntN(8)
	others := random.Perm(len(score.Parts))
	for _, p := range others[:min(len(others), 5)] {
		var kept [2][]midi.Note
		for _, note := range score.Parts[p].Notes {
			if over, resting := melodyAt(line, note.Start); p != part && !resting && note.Pitch < over.Pitch {
				hand := 0
				if staves == 2 && int(over.Pitch-note.Pitch) > reach {
					hand = 1
				}
				kept[hand] = append(kept[hand], note)
			}
		}
		for hand := range hands {
			hands[hand].Parts = append(hands[hand].Parts, midi.Part{Notes: kept[hand]})
		}
	}
	piece, how := &midi.Score{Bars: score.Bars}, randomTouch(random)
	for hand := range hands {
		if notes := how.play(fold(&hands[hand]), random); len(notes) > 0 {
			piece.Parts = append(piece.Parts, midi.Part{Notes: notes})
		}
	}
	return piece
}

// figures are ways to break a chord, as steps up its notes from the bass.
var figures = [...][]int{{0, 2, 1, 2}, {0, 1, 2, 3}, {0, 2, 3, 4, 3, 2}, {0, 1, 2}, {0, 2, 4, 2}, {3, 2, 1, 2}, {0, 3, 2, 4, 1, 3}, {2, 1}}

// withFigures sets the opening of a melody, slower and with rubato, among synthesized broken chords, rolled chords
// and runs. Salon and classical arrangements are full of them, and scores that name their melody have few.
func withFigures(source []midi.Note, random *rand.Rand) (piece *midi.Score, line []midi.Note) {
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	slower, rubato, shift := math.Exp(between(-0.2, 1.3)), between(-0.2, 0.25), random.IntN(19)-9
	loud, softer, tick := 60+random.IntN(50), random.IntN(3)*random.IntN(14), between(0.09, 0.3)
	velocity := func(less int) uint8 { return uint8(loud - less + random.IntN(1+softer/2)) }
	figured, filled, rolled := between(-0.2, 1.6), between(-0.5, 1.3), between(-0.7, 0.8)
	figure, depth, pedal, legato := figures[random.IntN(len(figures))], 7+random.IntN(18), between(0.7, 3), between(0.45, 1.2)

	var others []midi.Note
	play := func(start, length float64, pitch int) {
		others = append(others, midi.Note{Start: start, End: start + length, Pitch: uint8(min(max(pitch, 21), 108)), Velocity: velocity(softer)})
	}
	time, next, step, root, changed := 1.0, 1.0, 0, 0, math.Inf(-1)
	for i, note := range source[:min(len(source)-1, 80)] {
		wait := min(source[i+1].Start-note.Start, 1.5) * slower * math.Exp(max(rubato, 0)*random.NormFloat64())
		pitch := min(max(int(note.Pitch)+shift, 48), 96)
		line = append(line, midi.Note{Start: time, End: time + min(wait, 2.5)*min(legato+between(-0.1, 0.1), 1), Pitch: uint8(pitch), Velocity: velocity(0)})
		if random.Float64() < rubato { // a pause at the end of a phrase
			wait *= between(1, 2.5)
		}
		if time-changed > 1.2 {
			root, changed, next, step = pitch-[...]int{0, 4, 7}[random.IntN(3)]-depth/12*12-12*random.IntN(2), time, time, 0
		}
		chordNote := func(n int) int { return root + n/3*12 + [...]int{0, 4, 7}[n%3] }
		switch {
		case wait > 0.9 && random.Float64() < filled:
			for n, at := 0, time+between(0.15, 0.5); at < time+wait-0.2 && n < 13; n, at = n+1, at+between(0.6, 1.2)*min(tick, 0.2) {
				play(at, 0.1*pedal, chordNote(n)-12)
			}
			next = time + wait
		case random.Float64() < figured:
			for ; next < time+wait-tick/3; next, step = next+tick, step+1 {
				if own := chordNote(figure[step%len(figure)]); own != pitch && next >= time {
					play(next, tick*pedal, own)
				}
			}
		case changed == time || random.Float64() < rolled:
			spread := 0.0
			if i > 0 && random.Float64() < rolled/2 {
				spread = min(between(0.05, 0.25), (time-line[i-1].Start)/6)
			}
			for n, count := 0, 1+random.IntN(5); n < count; n++ {
				if own := chordNote(n + depth%3); own < pitch {
					play(time-float64(count-n)*spread, between(0.3, 1)*min(wait, 1.2)+float64(count-n)*spread, own)
				}
			}
		}
		time += wait
	}
	piece = &midi.Score{Parts: []midi.Part{{Notes: line}}}
	if len(others) > 0 {
		slices.SortStableFunc(others, func(a, b midi.Note) int { return cmp.Compare(a.Start, b.Start) })
		piece.Parts = append(piece.Parts, midi.Part{Notes: others, Program: [...]uint8{0, 0, 24, 46}[random.IntN(4)]})
	}
	if random.IntN(4) > 0 {
		piece.Parts = []midi.Part{{Notes: randomTouch(random).play(fold(piece), random)}}
	} else {
		piece.Parts[0].Program = [...]uint8{0, 0, 40, 48, 73}[random.IntN(5)]
	}
	return piece, line
}
