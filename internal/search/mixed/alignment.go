package mixed

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

const maxChord = 12 // notes that are listened for

// chord is the notes of a score that start together, as the recording would have them.
type chord struct {
	note    int32  // from which it was read
	onset   uint32 // of its first note
	size    int
	pitches [maxChord]uint8
	frames  [maxChord]uint8 // for how long each is listened to
}

// read takes the chord that starts with a note, going forwards or backwards by step, and returns the next note.
func (c *chord) read(notes *catalog.Reader, at, step int, g *guess) int {
	const (
		together          = 2     // frames
		shortest, longest = 4, 40 // frames; any note rings for a moment, and a long one may have died away
		mostRead          = 64    // notes, against scores that are solid with them
	)
	c.note, c.onset, c.size = int32(at), notes.Onset(at), 0
	origin, spread := int(c.onset), int(together/g.pace)
	for read := 0; at >= 0 && at < notes.Len() && (int(notes.Onset(at))-origin)*step <= spread; at, read = at+step, read+1 {
		if read == mostRead {
			return notes.Search(uint32(max(origin+step*spread+max(step, 0), 0))) + min(step, 0)
		}
		c.onset = min(c.onset, notes.Onset(at))
		if pitch := uint32(int32(notes.Pitch(at)) - g.shift); pitch < pitches && c.size < maxChord && !slices.Contains(c.pitches[:c.size], uint8(pitch)) {
			c.pitches[c.size], c.frames[c.size] = uint8(pitch), uint8(min(max(int(float32(notes.Length(at))*g.pace), shortest), longest))
			c.size++
		}
	}
	return at
}

// gains fills in what a chord earns in each frame from a first one on.
func (e *evidence) gains(into []float32, c *chord, first int) {
	const (
		toll    = 0.1  // for being free to take the best of several frames
		overlap = 0.15 // the notes of a chord are heard or missed together, so each further one says less
	)
	for i := range into {
		into[i] = -toll
	}
	weight := 1 / (1 + overlap*float32(c.size-1))
	for n, pitch := range c.pitches[:c.size] {
		struck, held, length := e.struck[pitch][first:][:len(into)], e.held[pitch][first:], int(c.frames[n])
		for i := range into {
			into[i] += weight * (struck[i] + held[min(i+length, len(held)-1)] - held[i])
		}
	}
}

// slackOf returns by how many frames a player usually misses a wait.
func slackOf(wait float32) float32 { return 1.7 + 0.13*num.Abs(wait) }

// timingCost is bounded, since one hesitation says little against a passage.
func timingCost(off, slack float32) float32 {
	const most, halfAt = 4, 2.5
	return most * num.Saturating(off, halfAt*slack)
}

// paceAfter takes up a part of the change of tempo that a chord shows by coming off frames later than expected.
func paceAfter(pace, wait, off float32) float32 {
	const memory = 70 // frames
	if wait < 0 {
		wait, off = -wait, -off
	}
	return pace * (1 + off/(2*wait+memory))
}

// The careful alignment walks outwards from a guess as the quick test does, but keeps several choices open,
// each with its own tempo, so that it gets through rubato and a few bars that were heard badly. It stops
// where the passage stops fitting, so talk or a fresh start in the same stretch costs it nothing.

const (
	maxOpen   = 8  // choices for each chord
	openRange = 5  // of worth, below the best choice
	lost      = 12 // worth below the best stopping place, at which the walk ends
	hopeless  = -math.MaxFloat32
)

// placing is one choice of frame for a chord.
type placing struct {
	note, step int32 // how the chord was read
	onset      uint32
	frame      int32
	before     int32 // the placing of the chord before it in the walk
	pace       float32
	total      float32
}

// alignment is the chords of a passage, in order, each at its frame.
type alignment struct {
	worth float32
	path  []placing
}

type aligner struct {
	*evidence
	placings []placing // the first is the guess itself
	earned   []float32
	best     []placing // for each frame
}

func newAligner(e *evidence) *aligner {
	return &aligner{evidence: e, earned: make([]float32, e.frames), best: make([]placing, e.frames)}
}

// align aligns some notes, of which the guess names the one at start.
func (a *aligner) align(notes *catalog.Reader, start int, g guess) (result alignment) {
	for _, step := range [...]int{-1, 1} {
		first, end := len(result.path), a.walk(notes, start, step, g)
		result.worth += a.placings[end].total
		for ; end > 0; end = a.placings[end].before {
			result.path = append(result.path, a.placings[end])
		}
		if step > 0 {
			slices.Reverse(result.path[first:])
		}
	}
	return result
}

// walk places the chords on one side of a guess, and returns the placing at which it is best to stop.
func (a *aligner) walk(notes *catalog.Reader, start, step int, g guess) (end int32) {
	a.placings = append(a.placings[:0], placing{frame: g.frame, onset: notes.Onset(start), pace: g.pace})
	var c chord
	for at, open := start+min(step, 0), 0; at >= 0 && at < notes.Len() && open < len(a.placings); {
		at = c.read(notes, at, step, &g)
		next := len(a.placings)
		a.keepBest(a.extend(open, &c, step), a.placings[end].total-lost)
		for open = next; next < len(a.placings); next++ {
			if a.placings[next].total > a.placings[end].total {
				end = int32(next)
			}
		}
	}
	return end
}

// reach returns the frames that the score leaves before a chord, and those in which it may come:
// from half as long to about twice. There are none if it is due after the sound has ended.
func (a *aligner) reach(p *placing, c *chord, step int) (wait float32, from, to int) {
	const blur = 3 // frames
	wait = float32(int(c.onset)-int(p.onset)) * p.pace
	if due := float32(p.frame) + wait; due < -blur || due > float32(a.frames+blur) {
		return wait, 0, 0
	}
	near, far := max(int(0.5*num.Abs(wait)+0.5), 1), int(1.9*num.Abs(wait))+blur
	if p.step == 0 && wait == 0 { // the guess's own chord
		near = -blur
	}
	if step < 0 {
		near, far = -far, -near
	}
	return wait, max(int(p.frame)+near, 0), min(int(p.frame)+far+1, a.frames)
}

// extend returns, for each frame within reach of the open placings, the best way to put a chord there.
func (a *aligner) extend(open int, c *chord, step int) []placing {
	first, end := a.frames, 0
	for i := open; i < len(a.placings); i++ {
		if _, from, to := a.reach(&a.placings[i], c, step); from < to {
			first, end = min(first, from), max(end, to)
		}
	}
	if first >= end {
		return nil
	}
	a.gains(a.earned[first:end], c, first)
	for frame := first; frame < end; frame++ {
		a.best[frame].total = hopeless
	}
	for i := open; i < len(a.placings); i++ {
		p := &a.placings[i]
		wait, from, to := a.reach(p, c, step)
		slack := slackOf(wait)
		for frame := from; frame < to; frame++ {
			off := float32(frame-int(p.frame)) - wait
			if total := p.total + a.earned[frame] - timingCost(off, slack); total > a.best[frame].total {
				a.best[frame] = placing{
					note: c.note, step: int32(step), onset: c.onset,
					frame: int32(frame), before: int32(i), pace: paceAfter(p.pace, wait, off), total: total,
				}
			}
		}
	}
	return a.best[first:end]
}

// keepBest opens the best of the choices that are better than their neighbours and than a least total.
func (a *aligner) keepBest(choices []placing, least float32) {
	for i := range choices {
		if near := choices[i].total - openRange; near > least {
			least = near
		}
	}
	open := len(a.placings)
	for i := range choices {
		if total := choices[i].total; total > least && (i == 0 || total > choices[i-1].total) && (i == len(choices)-1 || total >= choices[i+1].total) {
			a.placings = append(a.placings, choices[i])
		}
	}
	if len(a.placings) > open+maxOpen {
		slices.SortFunc(a.placings[open:], func(p, q placing) int { return cmp.Compare(q.total, p.total) })
		a.placings = a.placings[:open+maxOpen]
	}
}
