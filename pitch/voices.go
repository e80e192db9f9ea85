package pitch

import (
	"slices"

	"melodyfind/midi"
)

// A voice is traced as the ear follows one: through notes that lie on the outside of the texture and near each
// other in pitch, each ending about when the next starts. Dynamic programming finds the best such path.

// ear is what a listener attends to. A note on the path is worth 1, less its costs.
type ear struct {
	side    int     // 1 to listen from above, -1 from below
	covered float64 // for lying under a note that is sounding
	inner   float64 // for each octave below the outermost note nearby
	leap    float64 // for each octave of a leap wider than a step
	overlap float64 // for a note that is held through the next
	gap     float64 // for a silence after a note
	restart float64 // for breaking off and going on anywhere
}

var (
	// upperEar stays with a smooth line near the top, even under a descant.
	upperEar = ear{side: 1, covered: 0.1, inner: 0.3, leap: 1, overlap: 1.1, gap: 0.6, restart: 2.8}
	// innerEar would rather go under other notes than leap.
	innerEar = ear{side: 1, covered: 0.75, inner: 0.3, leap: 1.5, overlap: 1.2, gap: 0.3, restart: 2}
	lowerEar = ear{side: -1, covered: 1, inner: 1, leap: 0.5, overlap: 0.3, gap: 0.1, restart: 1.5}
)

const (
	// soloWorth is added for a note that sounds alone, which the ear does not pass over however it leaps.
	soloWorth = 1
	// nearby is how far, in seconds, other notes count as the texture around a note.
	nearby = 1.2
	// A step quicker than hurried seconds is more often between voices than within one, and costs hurryCost.
	hurried, hurryCost = 0.12, 0.5
)

// lookBack is how many earlier notes a note may follow from, or be covered by.
const lookBack = 24

// follow returns the voice that the ear hears in notes sorted by start.
func (e *ear) follow(notes []midi.Note) (voice []midi.Note) {
	total, before := make([]float64, len(notes)), make([]int32, len(notes))
	best, from := -1, 0 // the best path so far ends at best, in a chord before the one at from
	silentFrom := 0.0
	for chord := range chords(notes) {
		to := from + len(chord)
		alone := len(chord) == 1 && silentFrom <= chord[0].Start+chordSpread
		for i := from; i < to; i++ {
			gain, previous := 0.0, -1
			if best >= 0 {
				gain, previous = total[best]-e.restart, best
			}
			for j := from - 1; j >= max(from-lookBack, 0); j-- {
				if total[j] > gain {
					if through := total[j] - e.stepCost(&notes[j], &notes[i]); through > gain {
						gain, previous = through, j
					}
				}
			}
			total[i], before[i] = gain+e.worth(notes, i, to), int32(previous)
			if alone {
				total[i] += soloWorth
			}
			silentFrom = max(silentFrom, notes[i].End)
		}
		for ; from < to; from++ {
			if best < 0 || total[from] > total[best] {
				best = from
			}
		}
	}
	for ; best >= 0; best = int(before[best]) {
		voice = append(voice, notes[best])
	}
	slices.Reverse(voice)
	return voice
}

// worth weighs note i, whose chord ends before chordEnd.
func (e *ear) worth(notes []midi.Note, i, chordEnd int) float64 {
	note := &notes[i]
	height, worth := e.side*int(note.Pitch), 1.0
	for j := min(chordEnd, i+lookBack) - 1; j >= max(i-lookBack, 0); j-- {
		other := &notes[j]
		if e.side*int(other.Pitch) > height && (other.End > note.Start+chordSpread || other.Start > note.Start-chordSpread) {
			worth -= e.covered
			break
		}
	}
	outermost := height
	for j := i - 1; j >= max(i-lookBack, 0) && notes[j].Start > note.Start-nearby; j-- {
		outermost = max(outermost, e.side*int(notes[j].Pitch))
	}
	for j := i + 1; j < min(i+lookBack, len(notes)) && notes[j].Start <= note.Start+nearby; j++ {
		outermost = max(outermost, e.side*int(notes[j].Pitch))
	}
	return worth - e.inner*float64(outermost-height)/12
}

func (e *ear) stepCost(from, to *midi.Note) float64 {
	interval := int(to.Pitch) - int(from.Pitch)
	cost := e.leap * float64(max(interval-2, -interval-2, 0)) / 12
	wait := to.Start - from.Start
	if wait < hurried {
		cost += hurryCost
	}
	if held := from.End - to.Start; held > 0 {
		return cost + e.overlap*held/(held+wait/2+0.05)
	}
	silence := to.Start - from.End
	return cost + e.gap*silence/(silence+0.3)
}
