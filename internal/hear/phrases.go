package hear

import (
	"math"

	"melodyfind/internal/support/num"
	"melodyfind/pitch"
)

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
		if held[i] {
			last.held += track.Step
		}
		if stuck[i] {
			last.stuck += track.Step
		}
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
