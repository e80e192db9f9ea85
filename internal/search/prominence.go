package search

import (
	"math"
	"slices"

	"melodyfind/internal/hook"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/pitch"
)

// TuneOf says how much some notes of a line are the tune, from 0 to 1. A few that are not count for little.
func TuneOf(line *catalog.Reader, from, to int) float32 {
	const sample = 32
	sum, count := 0, min(to-from, sample)
	for note := from; note < from+count; note++ {
		sum += int(line.Tune(note))
	}
	return 1 - num.Square(1-float32(sum)/float32(count*pitch.MaxTune))
}

// Prominence says how likely some notes of a line are to be what somebody remembers of a score, from 0 to 1.
// They should be its melody. If a query has no rhythm to go by, it also counts that they are a hook, given how
// often they return, and go at a pace that can be sung.
func Prominence(line *catalog.Reader, from, to int, timed bool, returns float32) float32 {
	tune := TuneOf(line, from, to)
	if timed {
		return (1 + tune) / 2
	}
	const rushed, singable, slow, scattered = 0.06, 0.2, 2, 4 // seconds a note
	const ofTune, ofPace, ofHook, inAccompaniment = 0.3, 0.15, 0.55, 0.6
	const ofPhrase, eachPickup, ofLateEntry, eachReturn = 0.45, 0.2, 0.25, 0.15
	each := SecondsBetween(line.Onset(from), line.Onset(to-1)) / float32(max(to-from-1, 1))
	pace := num.Ramp(each, rushed, singable) - num.Ramp(each, slow, scattered)
	start := ofPhrase * PhraseStart(line, from)
	if from < 3 {
		const soon, late = 2, 12 // seconds into the score at which a line enters
		start = max(start, 1-eachPickup*float32(from)-ofLateEntry*num.Ramp(SecondsBetween(0, line.Onset(0)), soon, late))
	}
	hooked := start + (1-start)*eachReturn*hook.Strength(hook.Opening{}, returns)
	return ofTune*tune + ofPace*pace + ofHook*hooked*(inAccompaniment+(1-inAccompaniment)*tune)
}

// PhraseStart says how likely a phrase is to start at a note of a line, from 0 to 1, by how long
// the note and the rest before it last against the notes that follow.
func PhraseStart(line *catalog.Reader, note int) float32 {
	const following, certain = 4, 3.8
	if note == 0 {
		return 1
	}
	end := min(note+following, line.Len()-1)
	if end == note {
		return 0
	}
	usual := float32(line.Onset(end)-line.Onset(note))/float32(end-note) + 1
	wait := float32(line.Onset(note) - line.Onset(note-1))
	rest := max(wait-float32(line.Length(note-1)), 0)
	return num.Ramp((wait+rest)/usual, 1, certain)
}

// spans lets package hook read a line.
type spans struct{ *catalog.Reader }

func (s spans) Span(note int) (start, end float32) {
	start = SecondsBetween(0, s.Onset(note))
	return start, start + SecondsBetween(0, uint32(s.Length(note)))
}

func OpeningAt(line *catalog.Reader, note int) hook.Opening { return hook.OpeningAt(spans{line}, note) }

// Returns says how often a line has some of its notes again, in any key. It counts each run of five changes of pitch
// on its own and takes the geometric mean, so a verse that differs here and there still counts.
func Returns(line *catalog.Reader, from, to int) float32 {
	const runSteps, mostRuns, reach = 4, 12, 1500 // reach is in notes, either way
	var room [mostRuns]uint32
	runs := room[:0]
	eachRun := func(from, to int, visit func(run uint32)) {
		pitches, _ := line.Passage(from, to)
		for i, steps, run := 1, 0, uint32(0); i < len(pitches); i++ {
			if step := pitches[i] - pitches[i-1]; step != 0 {
				if run, steps = run<<8|uint32(step), steps+1; steps >= runSteps {
					visit(run)
				}
			}
		}
	}
	var mayHave [256]bool
	hash := func(run uint32) uint32 { return run * 0x9e3779b1 >> 24 }
	eachRun(from, to, func(run uint32) {
		if len(runs) < mostRuns && !slices.Contains(runs, run) {
			runs, mayHave[hash(run)] = append(runs, run), true
		}
	})
	var counts [mostRuns]float64
	eachRun(max(from-reach, 0), min(to+reach, line.Len()), func(run uint32) {
		if mayHave[hash(run)] {
			if at := slices.Index(runs, run); at >= 0 {
				counts[at]++
			}
		}
	})
	product := 1.0
	for _, count := range counts[:len(runs)] {
		product *= count
	}
	return float32(math.Pow(product, 1/float64(max(len(runs), 1)))) - 1
}
