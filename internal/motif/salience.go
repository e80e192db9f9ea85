package motif

import (
	"context"
	"math"
	"math/bits"
)

// Traits is what makes a figure stand out, or else what each of those things weighs.
type Traits [traitCount]float64

// Shares and strengths are means over the occurrences, from 0 to 1. Counts and times are logarithms.
const (
	times          = iota // that it is heard
	freshTimes            // not counting those in the return of a section
	pitchLevels           // at which it is heard
	size                  // in notes
	sizeSquared           // with size, says what size is best
	span                  // in seconds
	spanSquared           // likewise
	barSpan               // in bars
	barSpanSquared        // likewise
	opens                 // a phrase
	closes                // a phrase
	straddles             // boundaries
	startsAnew            // what leads to it differs from time to time
	endsAnew              // what follows it differs
	echoed                // it returns very soon
	running               // it returns at once
	opensSection          // once at least
	opensPiece
	startsOnDownbeat
	endsOnAccent
	keepsMetre // it starts at the same place in the bar
	tuneful
	inLine
	rhythmic  // notes differ in length from the one before
	leaping   // intervals are over an octave, as when a line hops between voices
	repeating // notes have the pitch of the one before
	looped
	faithful // it keeps its intervals
	phrase   // it both opens and closes one
	compound // its own start returns within it
	traitCount
)

// TraitNames is for the program that fits the weights.
var TraitNames = [traitCount]string{
	"times", "freshTimes", "pitchLevels", "size", "sizeSquared", "span", "spanSquared", "barSpan", "barSpanSquared",
	"opens", "closes", "straddles", "startsAnew", "endsAnew", "echoed", "running", "opensSection", "opensPiece",
	"startsOnDownbeat", "endsOnAccent", "keepsMetre", "tuneful", "inLine", "rhythmic", "leaping", "repeating", "looped",
	"faithful", "phrase", "compound",
}

func (s *search) traits(f figure) (t Traits) {
	var fresh, seconds, bars float64
	var levels uint16
	count := float64(len(f.starts))
	for i, position := range f.starts {
		start := int(position)
		last, first := start+f.length-1, s.soundAt(start)
		other := int(f.starts[(i+1)%len(f.starts)])
		lasts := s.notes[last].start - first.start
		seconds += lasts
		levels |= 1 << (first.pitch % 12)
		fresh += oneIf(!s.sums[start].returned)
		t[opens] += s.boundary(start)
		t[closes] += s.boundary(last + 1)
		t[phrase] += oneIf(min(s.boundary(start), s.boundary(last+1)) >= clearBoundary)
		t[compound] += oneIf(int(s.sums[start].restarts)+restartNotes <= f.length)
		t[startsAnew] += oneIf(other == last+1 || !s.sameStep(start-1, other-1))
		t[endsAnew] += oneIf(other == last+1 || !s.sameStep(last, other+f.length-1))
		lag := s.notes[other].start - first.start
		t[echoed] += oneIf(lag > 0 && lag <= 2.5*(lasts+float64(s.notes[last-1].wait)))
		t[running] += oneIf(other == last+1)
		t[opensSection] = max(t[opensSection], oneIf(s.sums[start].opensSection))
		t[startsOnDownbeat] += oneIf(first.accent == downbeat)
		t[endsOnAccent] += float64(s.soundAt(last).accent)
		t[keepsMetre] += oneIf(first.accent == s.soundAt(other).accent && s.soundAt(last).accent == s.soundAt(other+f.length-1).accent)
		t[inLine] += oneIf(int(s.notes[start].voice) < len(s.Lines))
		t[faithful] += oneIf(s.sameInterval(start, other) && s.sameInterval(last-1, other+f.length-2))
		bars += s.soundAt(last).bars - first.bars
	}
	for _, share := range [...]int{
		opens, closes, phrase, compound, startsAnew, endsAnew, echoed, running,
		startsOnDownbeat, endsOnAccent, keepsMetre, inLine, faithful,
	} {
		t[share] /= count
	}
	mean := s.meanTally(f)
	t[times], t[freshTimes], t[pitchLevels] = math.Log(count-1), math.Log(max(fresh, 1)-0.5), math.Log(float64(bits.OnesCount16(levels)))
	t[size], t[span] = math.Log(max(float64(f.length)-2.5, 1)/6), math.Log(max(seconds/count, together)/2)
	t[sizeSquared], t[spanSquared] = t[size]*t[size], t[span]*t[span]
	t[barSpan] = math.Log(min(max(bars/count, 0.1), 16))
	t[barSpanSquared] = t[barSpan] * t[barSpan]
	t[straddles] = min(float64(mean.breaks), 2)
	t[opensPiece] = oneIf(s.soundAt(int(f.starts[0])).moment <= 1)
	t[tuneful], t[looped] = float64(mean.tune), float64(mean.looped)
	t[rhythmic], t[leaping], t[repeating] = float64(mean.rhythmic), float64(mean.leaping), float64(mean.repeating)
	return t
}

// sameStep reports whether the notes at two positions go on to the next alike.
func (s *surface) sameStep(a, b int) bool {
	return s.inOneVoice(a, a+1) && s.inOneVoice(b, b+1) && s.sameInterval(a, b) && sameWait(s.notes[a].wait, s.notes[b].wait)
}

// salience is in proportion to the odds that an analyst would mark a figure.
func (s *search) salience(f figure) float64 {
	const accompanying, wholeSection = 3, 1.5
	traits, sum := s.traits(f), 0.0
	for i := range traits {
		sum += s.weights[i] * traits[i]
	}
	// The rest is what labelled piano pieces cannot teach. An accompaniment repeats far more than a tune does.
	sum -= accompanying * max(1-2*traits[tuneful], 0)
	// What is a whole section is told by the form.
	first, last := s.soundAt(int(f.starts[0])), s.soundAt(int(f.starts[0])+f.length-1)
	if in, _ := s.spanAt(first.start); in != nil && in.Repeated && last.end-first.start > 0.8*(in.End-in.Start) {
		sum -= wholeSection
	}
	return math.Exp(sum)
}

// Proposals calls found with the traits of every figure of a score and the times at which it starts and ends.
// It is for the program that fits the weights.
func Proposals(ctx context.Context, score Score, minNotes int, found func(traits Traits, spans [][2]float64)) error {
	s, err := newSearch(ctx, score, Options{MinNotes: minNotes})
	if err != nil {
		return err
	}
	s.propose(ctx, func(f figure) {
		spans := make([][2]float64, len(f.starts))
		for i, start := range f.starts {
			spans[i] = [2]float64{s.notes[start].start, s.soundAt(int(start) + f.length - 1).end}
		}
		found(s.traits(f), spans)
	})
	return ctx.Err()
}
