package hear

import (
	"math"
	"slices"
	"time"

	"melodyfind/internal/support/num"
	"melodyfind/pitch"
)

// Stretch is a part of a recording, in seconds.
type Stretch struct {
	From, To float64
}

func (s Stretch) frames(step float64, count int) (from, to int) {
	return min(int(math.Round(s.From/step)), count), min(int(math.Round(s.To/step)), count)
}

// Of returns a track that is silent outside the stretch, so that its times stay those of the recording.
func (s Stretch) Of(track pitch.Track) pitch.Track {
	from, to := s.frames(track.Step, len(track.Pitch))
	if from == 0 && to == len(track.Pitch) {
		return track
	}
	cut := pitch.Track{Step: track.Step, Pitch: make([]float32, to), Level: track.Level[:min(to, len(track.Level))]}
	copy(cut.Pitch[from:], track.Pitch[from:to])
	return cut
}

// bestWindow returns the first start with the most worth.
func bestWindow(starts int, worthFrom func(start int) float64) (best int, most float64) {
	for start := range starts {
		if worth := worthFrom(start); worth > most {
			best, most = start, worth
		}
	}
	return best, most
}

// One search listens to so much of a voice, with its pauses shortened. More adds time but no certainty.
const Listened, LongestPause = 20 * time.Second, 1200 * time.Millisecond

// leastVoiced is the fewest seconds of a voice that are worth a search of their own.
const leastVoiced = 2.5

// VoiceStretches returns the parts of a track that are worth a search, the likeliest first.
// An ordinary hum has just one, which is all of it. If only the opening is wanted, none starts within the melody.
func VoiceStretches(track pitch.Track, opening bool) []Stretch {
	// What is passed over must fall short of singing by so many seconds for the cut to be tried at all, or tried first.
	const doubtful, certain = 0.12, 0.4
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
	const maxStretches = 3          // bounds the searches of a recording in which nothing is found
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
	const near = 1.5 // seconds
	strict := strictStretch(phrases)
	isNear := func(s Stretch) bool { return math.Abs(s.From-strict.From) < near && math.Abs(s.To-strict.To) < near }
	if len(stretches) < maxStretches && strict.To-strict.From >= leastVoiced && !slices.ContainsFunc(stretches, isNear) {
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

// phrase is what a voice does between two pauses. All of its fields are in seconds.
type phrase struct {
	from, to float64
	voiced   float64
	held     float64 // of the voiced time, that in which the pitch does not slide
	stuck    float64 // of the held time, that in which it has long been the same
	worth    float64 // the time that is held and not stuck, less what talk would have
}

func sum(phrases []phrase) (total phrase) {
	for _, p := range phrases {
		total.voiced, total.held = total.voiced+p.voiced, total.held+p.held
		total.stuck, total.worth = total.stuck+p.stuck, total.worth+p.worth
	}
	if len(phrases) > 0 {
		total.from, total.to = phrases[0].from, phrases[len(phrases)-1].to
	}
	return total
}

// bestRun returns the bounds of the consecutive phrases with the most worth.
func bestRun(phrases []phrase) (from, to int) {
	var most, total float64
	start := 0
	for i, p := range phrases {
		if total <= 0 {
			start, total = i, 0
		}
		if total += p.worth; total > most {
			from, to, most = start, i+1, total
		}
	}
	return from, to
}

// phrasesOf cuts a track at its pauses, and weighs each phrase against the singer's best.
func phrasesOf(track pitch.Track) (phrases []phrase) {
	const (
		shortestPause = 0.2
		longest       = 5.0 // a phrase is cut here, since an instrument may never pause
	)
	held := heldFrames(track)
	stuck := stuckFrames(track, held)
	for i, p := range track.Pitch {
		if p <= 0 {
			continue
		}
		now := float64(i) * track.Step
		if last := len(phrases) - 1; last < 0 || now-phrases[last].to >= shortestPause || now-phrases[last].from >= longest {
			phrases = append(phrases, phrase{from: now})
		}
		last := &phrases[len(phrases)-1]
		last.to, last.voiced = now+track.Step, last.voiced+track.Step
		last.held += track.Step * float64(num.Bit(held[i]))
		last.stuck += track.Step * float64(num.Bit(stuck[i]))
	}
	talk := talkShare(phrases)
	for i := range phrases {
		phrases[i].worth = phrases[i].held - phrases[i].stuck - talk*phrases[i].voiced
	}
	return phrases
}

// talkShare returns the melodic share of a phrase below which it is taken for talk. It follows the singer's
// best few seconds, so that one who never holds a note is not cut to pieces.
func talkShare(phrases []phrase) float64 {
	const few, ofBest, most = 4, 0.55, 0.33
	var best float64
	for from := range phrases {
		var voiced, melodic float64
		for i := from; i < len(phrases) && voiced < few; i++ {
			voiced, melodic = voiced+phrases[i].voiced, melodic+phrases[i].held-phrases[i].stuck
		}
		best = max(best, melodic/max(voiced, few))
	}
	return min(ofBest*best, most)
}

// heldFrames marks where a note is held. In talk the pitch is always sliding.
func heldFrames(track pitch.Track) []bool {
	const shortest, widest = 0.125, 0.4 // seconds, and semitones
	held := make([]bool, len(track.Pitch))
	length := int(min(max(math.Round(shortest/track.Step), 2), 1000))
	for i := 0; i+length <= len(track.Pitch); i++ {
		first, low, high := track.Pitch[i], track.Pitch[i], track.Pitch[i]
		end := i + 1
		for ; first > 0 && end < i+length; end++ {
			if low, high = min(low, track.Pitch[end]), max(high, track.Pitch[end]); high-low >= widest {
				break
			}
		}
		for j := i; end == i+length && j < end; j++ {
			held[j] = true
		}
	}
	return held
}

// stuckFrames marks the held ones that stay on one pitch for longer than melodies do, as in tuning or a sung count-in.
func stuckFrames(track pitch.Track, held []bool) []bool {
	const longestStay, longestBreak, samePitch = 2.2, 1.0, 0.8 // seconds, seconds and semitones
	const countIn = 1.4                                        // seconds that are enough at the very start
	stuck, longest := make([]bool, len(held)), countIn
	for from := 0; from < len(held); from++ {
		if !held[from] {
			continue
		}
		last := from
		for i := from; i < len(held) && float64(i-last)*track.Step <= longestBreak; i++ {
			if held[i] && num.Abs(track.Pitch[i]-track.Pitch[from]) >= samePitch {
				break
			} else if held[i] {
				last = i
			}
		}
		if float64(last-from)*track.Step > longest {
			copy(stuck[from:], held[from:last+1])
		}
		from, longest = last, longestStay
	}
	return stuck
}
