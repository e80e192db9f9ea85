package motif

import (
	"math"
	"math/bits"

	"melodyfind/midi"
)

// Traits is what makes a figure stand out, or else what each of those things weighs.
type Traits [traitCount]float64

// Shares and strengths are means over the occurrences, from 0 to 1. Counts and times are logarithms.
const (
	times          = iota // that it is heard
	freshTimes            // not counting those in the return of a section
	pitchLevels           // at which it is heard
	size                  // in notes
	span                  // in seconds
	spanSquared           // with span, says what span is best
	barSpan               // in bars
	barSpanSquared        // likewise
	opens                 // a phrase
	closes                // a phrase
	straddles             // boundaries
	startsAnew            // what leads to it differs from time to time
	endsAnew              // what follows it differs
	answered              // it returns very soon
	startsOnDownbeat
	endsOnAccent
	keepsMetre // it starts at the same place in the bar
	tuneful
	inLine
	leaping   // intervals are over an octave, as when a line hops between voices
	repeating // notes have the pitch of the one before
	looped
	faithful // it keeps its intervals

	// The rest are measured only of a whole family (choose.go).
	plainTimes // that it is heard all but unaltered
	scattered  // no one voice has it
	hooks      // the strength of its best entry, as hums are ranked by it
	heldLast   // its last note is long
	strays     // its first note ends the phrase before, or its last two begin the next
	restAfter
	inSection
	headsSection
	closesSection
	lastsToEnd // of the piece

	// These are of its first occurrence, which is the one that is shown.
	opensPiece
	opensMelody
	lateEntry // in bars
	firstOpens
	onTop
	variety      // of pitches
	changesHands // by a leap
	intrudes     // a note starts while the one before is held, as an accompaniment does
	skips        // it falls silent for a note that is heard on top
	traitCount
)

// TraitNames is for the program that fits the weights.
var TraitNames = [traitCount]string{
	"times", "freshTimes", "pitchLevels", "size", "span", "spanSquared", "barSpan", "barSpanSquared", "opens", "closes",
	"straddles", "startsAnew", "endsAnew", "answered", "startsOnDownbeat", "endsOnAccent", "keepsMetre", "tuneful", "inLine", "leaping",
	"repeating", "looped", "faithful", "plainTimes", "scattered", "hooks", "heldLast", "strays", "restAfter", "inSection", "headsSection",
	"closesSection", "lastsToEnd", "opensPiece", "opensMelody", "lateEntry", "firstOpens", "onTop", "variety", "changesHands", "intrudes",
	"skips",
}

// Weights turn traits into log odds, for each of the questions that are asked of them.
type Weights [4]Traits

// The questions are whether:
const (
	Figure = iota // a figure belongs on the shortlist
	Marked        // an analyst would mark a family
	Theme         // it is what a piece is known by
	Title         // it is what a song is known by
)

// Rated is a figure or a family, measured.
type Rated struct {
	Traits      Traits
	Prior       float64       // the log odds that are not fitted
	Occurrences [][]midi.Note // only for the fit; a figure has one note for each, as long as the whole
}

func (r *Rated) odds(weights *Traits) float64 {
	odds := r.Prior
	for i, trait := range r.Traits {
		odds += weights[i] * trait
	}
	return odds
}

// tally is a sum over notes. Those of the notes before each position make any passage's a subtraction.
type tally struct {
	tune, looped, breaks, leaping, repeating float64
}

func (s *search) tallyNotes() []tally {
	sums := make([]tally, len(s.notes)+1)
	for i, n := range s.notes {
		t := sums[i]
		t.tune += float64(s.soundAt(i).tune)
		t.looped += oneIf(n.looped)
		t.breaks += float64(n.opens * n.opens)
		t.leaping += oneIf(s.inOneVoice(i-1, i) && abs(s.interval(i-1)) > 12)
		t.repeating += oneIf(s.inOneVoice(i-1, i) && s.interval(i-1) == 0)
		sums[i+1] = t
	}
	return sums
}

// rate measures the traits that some passages show at a glance, and adds what labelled pieces cannot teach.
func (s *search) rate(passages []stretch) (r Rated) {
	const accompanying, wholeSection, partOfPeriod = -3, -1.5, -3
	t, share := &r.Traits, 1/float64(len(passages))
	var levels uint16
	for i, p := range passages {
		next, first, last := passages[(i+1)%len(passages)], s.soundAt(p.from), s.soundAt(p.to-1)
		before, within, after, notes := &s.sums[p.from], &s.sums[p.from+1], &s.sums[p.to], float64(p.notes())
		lasts, lag := last.start-first.start, s.notes[next.from].start-first.start
		levels |= 1 << (first.pitch % 12)
		t[freshTimes] += oneIf(!first.returned)
		t[size] += share * notes
		t[span] += share * lasts
		t[barSpan] += share * (last.bars - first.bars)
		t[opens] += share * s.boundary(p.from)
		t[closes] += share * s.boundary(p.to)
		t[straddles] += share * (after.breaks - within.breaks)
		t[startsAnew] += share * oneIf(next.from == p.to || !s.sameStep(p.from-1, next.from-1))
		t[endsAnew] += share * oneIf(next.from == p.to || !s.sameStep(p.to-1, next.to-1))
		t[answered] += share * oneIf(lag > 0 && lag <= 2.5*(lasts+float64(s.notes[p.to-2].wait)))
		t[startsOnDownbeat] += share * oneIf(first.accent == downbeat)
		t[endsOnAccent] += share * float64(last.accent)
		t[keepsMetre] += share * oneIf(first.accent == s.soundAt(next.from).accent && last.accent == s.soundAt(next.to-1).accent)
		t[inLine] += share * oneIf(int(s.notes[p.from].voice) < len(s.Lines))
		t[faithful] += share * oneIf(s.sameInterval(p.from, next.from) && s.sameInterval(p.to-2, next.to-2))
		t[tuneful] += share * (after.tune - before.tune) / notes
		t[looped] += share * (after.looped - before.looped) / notes
		t[leaping] += share * (after.leaping - within.leaping) / (notes - 1)
		t[repeating] += share * (after.repeating - within.repeating) / (notes - 1)
	}
	t[times], t[freshTimes] = math.Log(max(float64(len(passages)-1), 1)), math.Log(max(t[freshTimes], 1)-0.5)
	t[pitchLevels], t[straddles] = math.Log(float64(bits.OnesCount16(levels))), min(t[straddles], 2)
	t[size], t[span], t[barSpan] = math.Log(max(t[size]-2.5, 1)/6), math.Log(max(t[span], together)/2), math.Log(min(max(t[barSpan], 0.1), 16))
	t[spanSquared], t[barSpanSquared] = t[span]*t[span], t[barSpan]*t[barSpan]
	// A figure that is played over and over, such as a ground bass, is cut where its op-squares say.
	head, notes := &s.notes[passages[0].from], passages[0].notes()
	period := int(min(head.period, s.notes[passages[0].to-1].period))
	r.Prior = partOfPeriod * oneIf(notes < period || notes == period && !head.turns)
	// An accompaniment repeats far more than a melody does, and what is a whole section is told by the form.
	first, last := s.soundAt(passages[0].from), s.soundAt(passages[0].to-1)
	whole := first.section != nil && last.end-first.start > 0.8*(first.section.End-first.section.Start)
	r.Prior += accompanying*max(1-2*t[tuneful], 0) + wholeSection*oneIf(whole) + s.lyricsOdds(passages, t[tuneful])
	return r
}

// sameStep reports whether the notes at two positions go on to the next alike.
func (s *surface) sameStep(a, b int) bool {
	return s.inOneVoice(a, a+1) && s.inOneVoice(b, b+1) && s.sameInterval(a, b) && sameWait(s.notes[a].wait, s.notes[b].wait)
}

// Kind sets plain passagework apart from melody.
type Kind string

// All kinds but Melodic are ranked last.
const (
	Melodic      Kind = "melodic"
	RepeatedNote Kind = "repeated note"
	Trill        Kind = "trill"
	Scale        Kind = "scale"
	Loop         Kind = "loop"
)

const widestStep = 2 // semitones

// markLoops notes where a run plays the very same notes for the third time or more.
func (s *surface) markLoops() {
	const longestPeriod, slowestLoop = 12, 8 // notes; seconds, beyond which it is a ground and no passagework
	for r := range s.runs(1) {
		if r.length < 3*r.period {
			continue
		}
		if r.period <= longestPeriod {
			for i, first := r.start, s.figureStart(r); i < r.start+r.length; i++ {
				if n := &s.notes[i]; n.period == 0 {
					n.period, n.turns = uint8(r.period), (i-first)%r.period == 0
				}
			}
		}
		streak, slow := 0, s.notes[r.start+r.period].start-s.notes[r.start].start > slowestLoop
		for i := r.start + r.period; i < r.start+r.length && !slow; i++ {
			n, before := &s.notes[i], s.notes[i-r.period]
			if n.pitch != before.pitch || streak > 0 && !sameWait(s.notes[i-1].wait, s.notes[i-1-r.period].wait) {
				streak = 0
				continue
			}
			streak++
			n.looped = n.looped || streak > max(r.period, 3)
		}
	}
}

// kindOf tells passagework by its own notes. A tune may move like a scale, but not in even notes as well.
func (s *search) kindOf(f figure) Kind {
	start := int(f.starts[0])
	repeats, turns, steps, even := count(s.interval(start) == 0), 0, 0, 0
	for i := start + 1; i < start+f.length-1; i++ {
		before, now := s.interval(i-1), s.interval(i)
		repeats += count(now == 0)
		turns += count(now != 0 && before == -now)
		steps += count(before*now > 0 && max(abs(before), abs(now)) <= widestStep)
		even += count(sameWait(s.notes[i-1].wait, s.notes[i].wait))
	}
	switch {
	case nearlyAll(repeats, f.length-1):
		return RepeatedNote
	case nearlyAll(turns, f.length-2):
		return Trill
	case nearlyAll(steps, f.length-2) && nearlyAll(even, f.length-2):
		return Scale
	case s.rate(s.passagesOf(f)).isLoop():
		return Loop
	}
	return Melodic
}

// isLoop asks more turns of a melody than of an accompaniment.
func (r Rated) isLoop() bool {
	return r.Traits[looped] >= 0.4 && (r.Traits[tuneful] < 0.5 || r.Traits[looped] >= 0.75)
}

func nearlyAll(some, all int) bool { return some > 0 && 5*some >= 4*all }
