package sung

import (
	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

// clue is one thing that tells a right alignment of a hum from the best that a wrong tune can offer.
// Each is a mean or a rate, so that long and short hums compare.
type clue int

const (
	framesOff       clue = iota // frames far from their note's pitch
	intervalsOff                // intervals far from the written ones, whatever the drift
	orderBroken                 // steps that go the wrong way
	unsteadyNotes               // pitch that moves within a note
	lengthsOff                  // notes far from their written length
	rhythmOff                   // neighbours whose lengths are out of proportion, whatever the tempo
	attacksMissed               // attacks at which no note starts
	repeatsUnmarked             // repeated notes without an attack
	notesUnsung                 // notes that fall in a silence
	pausesUnwritten             // pauses in mid-phrase
	phrasesRunOn                // ends of phrases without a pause
	changesUsed                 // a busier tune can be bent to fit more hums
	intervalsScaled             // intervals squeezed or stretched throughout
	tempoChanged                // from the file's
	tempoFar                    // by more than a half
	opensLine                   // people like to start at the beginning,
	opensPhrase                 // or at least of a phrase,
	notTheTune                  // and they sing the tune more than its accompaniment
	notesPassed                 // notes of the line that the hum passes over
	placesInScore               // a long arrangement has more places to match by chance, or to quote the tune
	clues
)

// ClueNames is for the program that fits the weights.
var ClueNames = [clues]string{
	"framesOff", "intervalsOff", "orderBroken", "unsteadyNotes", "lengthsOff", "rhythmOff", "attacksMissed", "repeatsUnmarked",
	"notesUnsung", "pausesUnwritten", "phrasesRunOn", "changesUsed", "intervalsScaled", "tempoChanged", "tempoFar",
	"opensLine", "opensPhrase", "notTheTune", "notesPassed", "placesInScore",
}

// Evidence is the value of each clue, or its weight.
type Evidence [clues]float32

// Odds returns the log odds of one alignment against another.
func (e *Evidence) Odds(weights *Evidence) (sum float32) {
	for i, weight := range weights {
		sum += weight * e[i]
	}
	return sum
}

// Favours reports whether a clue speaks for an alignment. The others speak against it, whatever a fit might find.
func Favours(c int) bool { return clue(c) == opensLine || clue(c) == opensPhrase }

// SetWeights are those that no fit may move: the right answers of a set of queries are long or short by how the set was made.
var SetWeights = Evidence{placesInScore: -0.5}

// weigh gathers the evidence of an alignment whose runs are in f.sung.
func (f *aligner) weigh(g *guess) (e Evidence) {
	first := f.sung[0].note
	f.weighPitches(&e)
	f.weighRhythm(&e)
	f.weighPhrasing(&e)
	f.weighTune(&e)
	e[intervalsScaled], e[tempoChanged] = num.Abs(num.Log(g.scale)), num.Abs(num.Log(g.pace))
	e[tempoFar] = max(e[tempoChanged]-0.4, 0)
	e[opensLine] = 1 - float32(min(first, 2))/2 // a pickup is easily left out
	e[opensPhrase] = search.PhraseStart(f.line, first)
	return e
}

// weighSource adds what speaks for or against a line whatever was sung.
func (e *Evidence) weighSource(c *catalog.Catalog, line *catalog.Reader) {
	const usualScore = 60 // notes
	e[placesInScore] = num.Log(float32(c.NotesIn(line.File())) / usualScore)
}

func (f *aligner) weighTune(e *Evidence) {
	var tune num.Moments
	for i, note := range f.sung {
		tune.Add(1, note.tune)
		for passed := note.note - 1; i > 0 && passed > f.sung[i-1].note; passed-- {
			e[notesPassed] += 1 / float32(len(f.sung))
		}
	}
	e[notTheTune] = num.Square(1 - tune.Mean())
}

// audible is the least weight of a note whose pitch can be told.
const audible = 0.1

func (f *aligner) weighPitches(e *Evidence) {
	var steadiness, intervals, order num.Moments
	var previous *sungNote
	for i := range f.sung {
		note := &f.sung[i]
		totals := f.costsAt(note.target)
		e[framesOff] += (totals[frameGap+note.to] - totals[frameGap+note.from]) / float32(f.hum.weight)
		steadiness.Add(note.weight, min(note.spread, 2))
		if note.weight <= audible {
			continue
		}
		if previous != nil {
			weight, step := min(note.weight, previous.weight), note.sung-previous.sung
			intervals.Add(weight, num.Saturating(step-(note.target-previous.target), 1.6))
			order.Add(weight, orderMiss(step, int(note.pitch)-int(previous.pitch)))
		}
		previous = note
	}
	e[unsteadyNotes], e[intervalsOff], e[orderBroken] = steadiness.MeanOr(1), intervals.MeanOr(1), order.MeanOr(1)
}

// orderMiss is 0 if a sung step clearly goes the written way, and 1 if it clearly does not.
func orderMiss(sung float32, written int) float32 {
	const plain = 0.8 // semitones
	switch {
	case written > 0:
		return num.Ramp(-sung, -plain, 1-plain)
	case written < 0:
		return num.Ramp(sung, -plain, 1-plain)
	}
	return num.Saturating(sung, plain)
}

func (f *aligner) weighRhythm(e *Evidence) {
	var proportions num.Moments
	last := len(f.sung) - 1
	for i, note := range f.sung {
		if costs := lengthCosts()[note.written]; i < last || note.frames() > note.written {
			e[lengthsOff] += costs[min(note.frames(), len(costs)-1)] / float32(len(f.hum.pitches))
		}
		if i > 0 && i < last {
			before := f.sung[i-1]
			const blur = 2 // frames
			ratio := float32((note.frames()+blur)*(before.written+blur)) / float32((note.written+blur)*(before.frames()+blur))
			proportions.Add(1, num.Saturating(num.Log(ratio), 0.3))
		}
	}
	e[rhythmOff] = proportions.MeanOr(1)
}

func (f *aligner) weighPhrasing(e *Evidence) {
	once := 10 / float32(len(f.hum.pitches)) // rates are for every ten frames
	missed := f.hum.attackSum
	for i, note := range f.sung {
		if note.frames() > 1 && note.weight < audible {
			e[notesUnsung] += once
		}
		if i == 0 {
			continue
		}
		before, pause := f.sung[i-1], float32(0)
		for _, p := range f.hum.pitches[before.from:before.to] {
			if p == 0 {
				pause++
			}
		}
		newPhrase := search.PhraseStart(f.line, note.note)
		e[pausesUnwritten] += once * num.Ramp(pause, 4, 10) * (1 - num.Ramp(newPhrase, 0, 0.5))
		e[phrasesRunOn] += once * (1 - num.Ramp(pause, 0, 4)) * newPhrase
		if note.frames() == 0 {
			continue
		}
		attack := f.hum.attackNear(note.from)
		missed -= attack
		if note.pitch == before.pitch {
			e[repeatsUnmarked] += once * (1 - attack)
		} else {
			e[changesUsed] += once
		}
	}
	e[attacksMissed] = max(missed, 0) / (f.hum.attackSum + 2)
}
