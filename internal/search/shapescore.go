package search

import "melodyfind/internal/support/num"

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

// SameSteps counts the intervals that are the melody's own.
func (l ShapeScorer) SameSteps(pitches []uint8) (sameSteps int) {
	for i := 1; i < len(pitches); i++ {
		sameSteps += int(num.Bit(pitches[i]-pitches[i-1] == l.Pitches[i]-l.Pitches[i-1]))
	}
	return sameSteps
}

// Transposed scores a passage that has the melody's own notes in some key.
func (l ShapeScorer) Transposed(onsets []uint32, prominence float32) float32 {
	return leastTransposed + (1-leastTransposed)*l.Rhythm(onsets)*prominence
}

// Score scores a passage that has the melody's shape.
func (l ShapeScorer) Score(pitches []uint8, onsets []uint32, prominence float32) float32 {
	sameSteps := l.SameSteps(pitches)
	if sameSteps == len(pitches)-1 {
		return l.Transposed(onsets, prominence)
	}
	intervals, rhythm := float32(sameSteps)/float32(len(pitches)-1), l.Rhythm(onsets)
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
