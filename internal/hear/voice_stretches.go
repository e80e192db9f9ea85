package hear

import (
	"math"
	"slices"
	"time"

	"melodyfind/pitch"
)

// One search listens to so much of a voice, with its pauses shortened. More adds time but no certainty.
const Listened, LongestPause = 20 * time.Second, 1200 * time.Millisecond

// What is passed over must fall short of singing by so many seconds for the cut to be tried at all, or tried first.
const doubtful, certain = 0.12, 0.4

// leastVoiced is the fewest seconds of a voice that are worth a search of their own.
const leastVoiced = 2.5

// VoiceStretches returns the parts of a track that are worth a search, the likeliest first.
// An ordinary hum has just one, which is all of it. If only the opening is wanted, none starts within the melody.
func VoiceStretches(track pitch.Track, opening bool) []Stretch {
	const harmless = 0.6 // voiced seconds before or after a melody
	whole, phrases := Stretch{To: float64(len(track.Pitch)) * track.Step}, phrasesOf(track)
	from, to := bestRun(phrases)
	before, after := sum(phrases[:from]), sum(phrases[to:])
	after.worth += after.stuck // a melody may well end on a long note
	if before.voiced < harmless || before.worth > -doubtful {
		from, before = 0, phrase{}
	}
	if after.voiced < harmless || after.worth > -2*doubtful {
		to, after = len(phrases), phrase{}
	}
	melody := sum(phrases[from:to])
	cut := Stretch{From: melody.from, To: melody.to}
	switch {
	case melody.voiced < leastVoiced:
		return []Stretch{whole}
	case listenedTo(phrases) < len(phrases) && !opening:
		return longStretches(phrases, from, to)
	case to-from == len(phrases):
		return []Stretch{whole}
	case min(before.worth, after.worth/2) > -certain:
		return []Stretch{whole, cut}
	case from > 0 && to < len(phrases):
		return []Stretch{cut, {From: cut.From, To: whole.To}, whole}
	}
	return []Stretch{cut, whole}
}

// longStretches picks from a recording that is more than one search listens to, starting in its best run.
func longStretches(phrases []phrase, from, to int) (stretches []Stretch) {
	worths := slices.Clone(phrases) // in which those already taken count against a run
	for len(stretches) < maxStretches && sum(phrases[from:to]).voiced >= leastVoiced {
		run := phrases[from:to]
		// People begin with the part of a melody that they know best.
		const headStart = 1.2
		worthFrom := func(start int) float64 { return sum(run[start:][:listenedTo(run[start:])]).worth }
		start, worth := bestWindow(len(run), worthFrom)
		if worth <= headStart*worthFrom(0) {
			start = 0
		}
		stretches = append(stretches, Stretch{From: run[start].from, To: run[len(run)-1].to})
		for i := range listenedTo(run[start:]) {
			worths[from+start+i].worth = math.Inf(-1)
		}
		from, to = bestRun(worths)
	}
	if strict := strictStretch(phrases); len(stretches) < maxStretches && strict.To-strict.From >= leastVoiced && !slices.ContainsFunc(stretches, strict.isNear) {
		stretches = append(stretches, strict)
	}
	return stretches
}

// strictStretch returns the best run by a measure that even a slow and level speaker does not pass.
func strictStretch(phrases []phrase) Stretch {
	const stricter = 0.6 // the share by which what talk would have is raised
	strict := slices.Clone(phrases)
	for i, p := range strict {
		strict[i].worth -= stricter * (p.held - p.stuck - p.worth)
	}
	from, to := bestRun(strict)
	run := sum(phrases[from:to])
	return Stretch{From: run.from, To: run.to}
}

// listenedTo returns how many phrases, from the first, one search listens to.
func listenedTo(phrases []phrase) int {
	var seconds float64
	for i, p := range phrases {
		if i > 0 {
			seconds += min(p.from-phrases[i-1].to, LongestPause.Seconds())
		}
		if seconds += p.to - p.from; seconds > Listened.Seconds() {
			return max(i, 1)
		}
	}
	return len(phrases)
}
