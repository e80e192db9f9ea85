package sung

import (
	"math"

	"melodyfind/internal/hook"
	"melodyfind/internal/melody/net"
	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
)

// The odds of an alignment are a sum. A network weighs how each note was sung, so a longer hum has more to gain or lose.
// To that is added what speaks for the passage whatever was sung, which so counts for most when a hum is short.

// noteClue is one thing that tells a note that was meant from one that a wrong passage happens to offer.
type noteClue int

const (
	isFirst noteClue = iota // or last: the hum may hold only part of it
	isLast
	breathBeside // silence before the first note, or after the last
	frames       // that it was given
	lengthOff    // against the written one, with its sign
	lengthMiss   // without
	rhythmMiss   // of its length against the last note's, whatever the tempo
	lateness     // or earliness, against the guess
	audibility
	unsteadiness // of its pitch
	slide        // from its first half to its second
	pitchMiss    // of the note as a whole
	framesMiss   // of its frames, one by one
	returnMiss   // against the other notes of the same written pitch
	leap         // as written, from the last audible note
	sungLeap
	leapOff     // by how much that is too wide
	leapMiss    // without its sign
	orderBroken // the step goes the wrong way
	isRepeat    // of the last audible note
	lastAudibility
	attack // at its start
	attacksWithin
	change // of pitch at its start, as the hum alone suggests
	changesWithin
	pause // within it
	rest  // as written, after it
	endsPhrase
	passed    // notes of the line before it that the hum leaves out
	tuneDip   // below its neighbours
	hasLevels // without which a hum has few attacks
	humLength
	singerMiss // of all the frames: a poor singer's blunder says less
	NoteClues
)

// Clue is one thing that speaks for or against a passage as a whole.
type Clue int

const (
	opening     Clue = iota // of a line, a section or a phrase
	breathFirst             // and the hum opens with silence, so that it is no cut from the middle of one
	returns                 // in its line, as a chorus does
	isMelody
	// Those from FirstAgainst on speak against a passage, whatever a fit might find.
	ostinato // it returns too often
	notTheTune
	tempoChanged // from the file's
	slower       // a run or a strummed figure goes the way of any slow hum somewhere
	// PlacesInScore is what a long arrangement has more of, to match by chance. No fit may move its weight: the right
	// answers of a set of queries are long or short by how the set was made.
	PlacesInScore
	FirstAgainst = ostinato
)

// Evidence is the clues of an alignment.
type Evidence struct {
	Notes   [][NoteClues]float32
	Passage net.Row
}

// Odds returns the log odds that an alignment is right, against none of a large collection being so.
func (m *Model) Odds(e *Evidence) (sum float32) {
	layers := m.Notes.Layers()
	var activity net.Activity
	for i := range e.Notes {
		sum += layers.Odds(e.Notes[i][:], &activity)
	}
	for clue, value := range e.Passage[:PlacesInScore+1] {
		sum += m.Passage[0][clue] * value
	}
	return sum
}

// scoreOf gives odds of 0 half the best score. It rises slowly, so that it still tells the versions of a sure piece apart.
func scoreOf(odds float32) float32 {
	const spread = 4
	x := odds / spread
	return search.MostOtherwise * (1 + x/(1+num.Abs(x))) / 2
}

// weigh gathers the evidence of an alignment whose runs are in f.sung. Its notes are valid until the next call.
func (f *aligner) weigh(g *guess) Evidence {
	f.clues = append(f.clues[:0], make([][NoteClues]float32, len(f.sung))...)
	f.weighPitches()
	f.weighRhythm(g)
	f.weighSound()
	return Evidence{f.clues, f.weighPassage(g)}
}

func (f *aligner) weighPassage(g *guess) (p net.Row) {
	first, end := f.sung[0].note, f.sung[len(f.sung)-1].note+1
	p[opening] = hook.Strength(search.OpeningAt(f.line, first), 0)
	p[breathFirst] = f.hum.breathBefore * p[opening]
	again := search.Returns(f.line, first, end)
	p[returns] = hook.Strength(hook.Opening{}, again)
	p[ostinato] = num.Log(1+again) - p[returns]
	p[isMelody] = num.OneIf(f.line.IsMelody())
	for _, note := range f.sung {
		p[notTheTune] += 3 * (1 - note.tune) / float32(len(f.sung))
	}
	p[tempoChanged], p[slower] = 3*num.Abs(num.Log(g.pace)), 3*max(num.Log(g.pace), 0)
	return p
}

// blunder is the semitones beyond which one miss is as bad as another.
const blunder = 3

func (f *aligner) weighPitches() {
	const audible = 0.1 // the least weight of a note whose pitch can be told
	var previous *sungNote
	var allFrames float32
	var errors [128]num.Moments // by written pitch
	for _, note := range f.sung {
		errors[note.pitch%128].Add(note.weight, note.sung-note.target)
	}
	for i := range f.sung {
		note, c := &f.sung[i], &f.clues[i]
		totals, off := f.costsAt(note.target), note.sung-note.target
		c[framesMiss] = (totals[frameGap+note.to] - totals[frameGap+note.from]) / 4
		allFrames += c[framesMiss]
		c[audibility], c[unsteadiness], c[pitchMiss] = 2*note.weight-1, min(note.spread, 2), min(num.Abs(off), blunder)
		if same := errors[note.pitch%128]; same.Weight-note.weight > audible {
			c[returnMiss] = min(num.Abs(off-(same.Sum-note.weight*off)/(same.Weight-note.weight)), blunder)
		}
		if previous != nil {
			step, written := note.sung-previous.sung, float32(note.pitch)-float32(previous.pitch)
			wide := min(max(step-(note.target-previous.target), -blunder), blunder)
			c[leap], c[sungLeap] = squashed(num.Abs(written)), squashed(num.Abs(step))
			c[leapOff], c[leapMiss] = wide*min(max(written, -1), 1), num.Abs(wide)
			c[orderBroken], c[isRepeat], c[lastAudibility] = orderMiss(step, written), num.OneIf(written == 0), 2*previous.weight
		}
		if note.weight > audible {
			previous = note
		}
	}
	for i := range f.clues {
		f.clues[i][singerMiss] = 20*allFrames/float32(f.hum.weight) - 1.5
	}
}

// squashed is much like log(1+x) for small x, and never reaches 3.
func squashed(x float32) float32 { return 3 * x / (x + 3) }

// orderMiss is 0 if a sung step clearly goes the written way, and 1 if it clearly does not.
func orderMiss(sung, written float32) float32 {
	const plain = 0.8 // semitones
	switch {
	case written > 0:
		return num.Ramp(-sung, -plain, 1-plain)
	case written < 0:
		return num.Ramp(sung, -plain, 1-plain)
	}
	return num.Saturating(sung, plain)
}

// logFrames has the logarithm of each number of frames, blurred as their edges are.
var logFrames = func() (logs [longestRun + 1]float32) {
	const blur, usual = 2, 12
	for n := range logs {
		logs[n] = float32(math.Log((float64(n) + blur) / usual))
	}
	return logs
}()

func (f *aligner) weighRhythm(g *guess) {
	last, length := len(f.sung)-1, num.Log(float32(len(f.hum.pitches))*frameStep/5)
	f.clues[0][isFirst], f.clues[last][isLast] = 1, 1
	f.clues[0][breathBeside], f.clues[last][breathBeside] = f.hum.breathBefore, f.hum.breathAfter
	for i, note := range f.sung {
		c, before, after := &f.clues[i], f.sung[max(i-1, 0)], f.sung[min(i+1, last)]
		c[frames], c[humLength] = logFrames[min(note.frames(), longestRun)], length
		c[lengthOff] = 2 * (c[frames] - logFrames[min(note.written, longestRun)])
		c[lengthMiss], c[lateness] = num.Abs(c[lengthOff]), num.Saturating(float32(note.from-note.expected), 5)
		if i > 1 {
			c[rhythmMiss] = num.Abs(c[lengthOff] - f.clues[i-1][lengthOff])
		}
		c[passed], c[tuneDip] = float32(max(note.note-before.note-1, 0)), max(before.tune, after.tune, note.tune)-note.tune
		c[rest], c[endsPhrase] = 2, 1
		if next := max(after.note, note.note+1); next < f.line.Len() {
			silent := search.SecondsBetween(f.line.Onset(note.note)+uint32(f.line.Length(note.note)), f.line.Onset(next))
			c[rest], c[endsPhrase] = squashed(5*max(silent, 0)*g.pace), search.PhraseStart(f.line, next)
		}
	}
}

func (f *aligner) weighSound() {
	h := f.hum
	for i, note := range f.sung {
		c := &f.clues[i]
		if c[hasLevels] = num.OneIf(h.hasLevels); note.frames() == 0 {
			continue
		}
		c[attack], c[change] = h.attackNear(note.from), h.changing[note.from]
		var halves [2]num.Moments
		for frame := note.from; frame < note.to; frame++ {
			if frame > note.from+1 && frame < note.to-1 {
				c[attacksWithin] += h.attacks[frame]
				c[changesWithin] += h.changing[frame] / 3
			}
			c[pause] += num.OneIf(h.pitches[frame] == 0) / 3
			halves[num.Bit(2*frame >= note.from+note.to)].Add(h.weights[frame], h.pitches[frame]-note.sung)
		}
		c[attacksWithin], c[changesWithin], c[pause] = min(c[attacksWithin], 2), min(c[changesWithin], 3), squashed(c[pause])
		c[slide] = min(num.Abs(halves[0].MeanOr(0)-halves[1].MeanOr(0)), blunder)
	}
}
