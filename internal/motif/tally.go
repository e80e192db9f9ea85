package motif

import "math"

// tally is a sum over notes. Those of the notes before each position make any passage's a subtraction.
type tally struct {
	tune, looped, breaks, rhythmic, leaping, repeating float32
	restarts                                           uint8 // after how many notes the same few come again
	returned, opensSection                             bool  // of the note at the position itself
}

func (s *search) tallyNotes() []tally {
	sums := make([]tally, len(s.notes)+1)
	for i, n := range s.notes {
		t := sums[i]
		t.tune += s.soundAt(i).tune
		t.looped += float32(oneIf(n.looped))
		t.breaks += n.opens * n.opens
		if s.inOneVoice(i-1, i) {
			t.leaping += float32(oneIf(abs(s.interval(i-1)) > 12))
			t.repeating += float32(oneIf(s.interval(i-1) == 0))
		}
		if s.inOneVoice(i-2, i) {
			t.rhythmic += float32(oneIf(!sameWait(s.notes[i-2].wait, s.notes[i-1].wait)))
		}
		sums[i+1] = t
		in, returns := s.spanAt(n.start)
		sums[i].restarts, sums[i].returned = s.restart(i), returns
		sums[i].opensSection = in != nil && n.start < in.Start+together
	}
	return sums
}

const restartNotes = 4

// restart returns after how many notes the few at a position are heard again, if that is within a figure's length.
func (s *surface) restart(position int) uint8 {
	for lag := 3; lag < lengthsTried && s.inOneVoice(position, position+lag); lag++ {
		steps := 0
		for steps < restartNotes-1 && s.sameStep(position+steps, position+lag+steps) {
			steps++
		}
		if steps == restartNotes-1 {
			return uint8(lag)
		}
	}
	return math.MaxUint8
}

// meanTally returns the mean over the notes of a figure, but for breaks, which is the sum within one occurrence.
func (s *search) meanTally(f figure) (mean tally) {
	for _, start := range f.starts {
		first, second, third, end := &s.sums[start], &s.sums[start+1], &s.sums[start+2], &s.sums[int(start)+f.length]
		mean.tune += end.tune - first.tune
		mean.looped += end.looped - first.looped
		mean.breaks += end.breaks - second.breaks
		mean.leaping += end.leaping - second.leaping
		mean.repeating += end.repeating - second.repeating
		mean.rhythmic += end.rhythmic - third.rhythmic
	}
	count := float32(len(f.starts))
	notes, steps, turns := count*float32(f.length), count*float32(f.length-1), count*float32(max(f.length-2, 1))
	return tally{
		tune: mean.tune / notes, looped: mean.looped / notes, breaks: mean.breaks / count, leaping: mean.leaping / steps,
		repeating: mean.repeating / steps, rhythmic: mean.rhythmic / turns,
	}
}
