package search

import (
	"math"
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree"
	"melodyfind/midi"
)

// Melody is a query's notes, one at a time.
type Melody struct {
	Notes []midi.Note
	Timed bool // false if the times are only an order
}

func (m Melody) pitches() []uint8 {
	pitches := make([]uint8, len(m.Notes))
	for i, note := range m.Notes {
		pitches[i] = note.Pitch
	}
	return pitches
}

// Changes returns the melody with its repeated notes tied.
func (m Melody) Changes() Melody {
	tied := slices.CompactFunc(slices.Clone(m.Notes), func(a, b midi.Note) bool { return a.Pitch == b.Pitch })
	return Melody{Notes: tied, Timed: m.Timed}
}

// IsEven reports whether all notes are equally far apart, as when they were entered step by step.
func (m Melody) IsEven() bool {
	for i := 2; i < len(m.Notes); i++ {
		if math.Abs(m.Notes[i].Start-2*m.Notes[i-1].Start+m.Notes[i-2].Start) > 0.003 {
			return false
		}
	}
	return true
}

// Judge returns the judge of a melody with so many TellingChanges.
func (m Melody) Judge(telling float64) Judge {
	// A wrong passage that fits for so long goes on fitting, and sooner without a rhythm to give it away.
	const mostPlayed, mostTyped = 24, 12
	if m.Timed {
		return Judge{Played, min(telling, mostPlayed)}
	}
	return Judge{Typed, min(telling, mostTyped)}
}

// TellingChanges returns how many changes of an ordinary melody would tell as much as a melody's do.
// A scale, a trill or a broken chord is in every other score, so its notes say less than those of a theme. The tree
// knows how much less: its counts give the chance that a shape goes on as a melody does.
func TellingChanges(c *catalog.Catalog, melody Melody) float64 {
	const usualBits = 2.1    // that a change tells in an ordinary melody, by its place among those before it
	const shapeMemory = 6    // changes that the next is judged against
	const tellingSample = 24 // changes of a long melody that speak for the rest
	// A small collection has seen few shapes, and these imagined ones speak for it.
	const imagined, leastShare, mostShare = 12, 0.4, 1.15
	changes := melody.Changes().pitches()
	sample := changes[:min(len(changes), tellingSample)]
	if len(sample) < MinWindow {
		return float64(len(changes))
	}
	var bits, usual float64
	for end := MinWindow; end <= len(sample); end++ {
		window := sample[max(end-1-shapeMemory, 0):end]
		before, after := c.Tree().Count(tree.ShapeOf(window[:len(window)-1])), c.Tree().Count(tree.ShapeOf(window))
		bits -= math.Log2((float64(after) + imagined*math.Exp2(-usualBits)) / (float64(before) + imagined))
		usual += usualBits
	}
	return float64(len(changes)) * min(max(bits/usual, leastShare), mostShare)
}

// Scores of notes fall in bands, so that a true transposition always comes first, whatever its rhythm.
const (
	leastTransposed = 0.92
	MostOtherwise   = 0.91
)

// ShapeScorer scores passages that are known to have a melody's shape.
type ShapeScorer struct {
	Pitches []uint8
	times   []float32 // from each note to the next; nil without rhythm
	rarity  float32   // 0 to 1: how little chance there is of the shape alone
}

// NewShapeScorer takes a melody with its TellingChanges.
func NewShapeScorer(melody Melody, telling float64) ShapeScorer {
	const rhythmNotes = 64 // of a long melody, that have their rhythm compared
	l := ShapeScorer{Pitches: melody.pitches(), rarity: num.Ramp(float32(telling), 3, 13)}
	for i := 1; melody.Timed && i < min(len(melody.Notes), rhythmNotes); i++ {
		l.times = append(l.times, float32(melody.Notes[i].Start-melody.Notes[i-1].Start))
	}
	return l
}

// sameSteps counts the intervals that are the same in two passages of one length.
func sameSteps(a, b []uint8) (count int) {
	for i := 1; i < len(a); i++ {
		count += int(num.Bit(a[i]-a[i-1] == b[i]-b[i-1]))
	}
	return count
}

// Transposed scores a passage that has the melody's own notes in some key.
func (l ShapeScorer) Transposed(onsets []uint32, prominence float32) float32 {
	return leastTransposed + (1-leastTransposed)*l.Rhythm(onsets)*prominence
}

// Score scores a passage that has the melody's shape.
func (l ShapeScorer) Score(pitches []uint8, onsets []uint32, prominence float32) float32 {
	same := sameSteps(l.Pitches, pitches)
	if same == len(pitches)-1 {
		return l.Transposed(onsets, prominence)
	}
	intervals, rhythm := float32(same)/float32(len(pitches)-1), l.Rhythm(onsets)
	return Inexact(0.3+0.15*rhythm+l.rarity*(0.15+0.3*rhythm)+0.1*intervals, prominence)
}

// Inexact scores a passage that is no true transposition, given how well it agrees with the query, from 0 to 1.
func Inexact(agreement, prominence float32) float32 {
	return MostOtherwise * agreement * (0.7 + 0.3*prominence)
}

// Pace returns the seconds of the melody for each second of a passage.
func (l ShapeScorer) Pace(onsets []uint32) float32 {
	var tempo PaceMeter
	for i, time := range l.times {
		tempo.Add(time, SecondsBetween(onsets[i], onsets[i+1]))
	}
	return tempo.Pace()
}

// Rhythm is 1 if the onsets are the melody's at some tempo, and falls to 0 as they differ.
func (l ShapeScorer) Rhythm(onsets []uint32) float32 {
	if len(l.times) == 0 {
		return 1
	}
	pace, misses := l.Pace(onsets), float32(0)
	for i, time := range l.times {
		misses += TimingMiss(time, pace*SecondsBetween(onsets[i], onsets[i+1]))
	}
	return 1 - misses/float32(len(l.times))
}

// Players, like singers, keep time through the short notes and cut the long ones and the rests short.

// longWait is the seconds from which a wait may stand for a longer one, up to longestCut times as long.
const longWait, longestCut = 0.9, 2.2

// TempoSlack is the share by which a player's tempo may stray from a guess at it.
const TempoSlack = 0.25

// CutShort returns how many more seconds than a wait the score may have in its place.
func CutShort(wait float32) float32 {
	return (longestCut - 1) * wait * num.Ramp(wait, longWait, 1.5*longWait)
}

// TimingMiss is 0 for a wait as expected and near 1 for one far off.
func TimingMiss(wait, expected float32) float32 {
	const forgiven, jitter, rubato = 0.8, 0.04, 0.22 // the share of a cut; seconds; the share of a wait
	off := wait - expected
	if off < 0 {
		off += min(-off*forgiven, CutShort(wait))
	}
	return num.Saturating(off, jitter+rubato*max(wait, expected))
}

// PaceMeter works out how many seconds a query takes for each second of a score.
type PaceMeter struct {
	played, written float32
}

func (m *PaceMeter) Add(played, written float32) {
	trust := 1 / (1 + num.Square(num.Square(played/longWait)))
	m.played, m.written = m.played+trust*played, m.written+trust*written
}

func (m PaceMeter) Pace() float32 { return m.played / max(m.written, 1e-9) }

func SecondsBetween(from, to uint32) float32 { return float32(int64(to)-int64(from)) / 1000 }
