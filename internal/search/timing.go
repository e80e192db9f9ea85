package search

import "melodyfind/internal/support/num"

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
