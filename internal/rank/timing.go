package rank

// Players, like singers, keep time through the short notes and cut the long ones and the rests short.

// longWait is the seconds from which a wait may stand for a longer one, up to longestCut times as long.
const longWait, longestCut = 0.9, 2.2

// tempoSlack is the share by which a player's tempo may stray from a guess at it.
const tempoSlack = 0.25

// cutShort returns how many more seconds than a wait the score may have in its place.
func cutShort(wait float32) float32 {
	return (longestCut - 1) * wait * ramp(wait, longWait, 1.5*longWait)
}

// timingMiss is 0 for a wait as expected and near 1 for one far off.
func timingMiss(wait, expected float32) float32 {
	off := wait - expected
	if off < 0 {
		off += min(-off*0.8, cutShort(wait))
	}
	return saturating(off, 0.04+0.22*max(wait, expected))
}

// paceMeter works out how many seconds a query takes for each second of a score.
type paceMeter struct {
	played, written float32
}

func (m *paceMeter) add(played, written float32) {
	trust := 1 / (1 + square(square(played/longWait)))
	m.played, m.written = m.played+trust*played, m.written+trust*written
}

func (m paceMeter) pace() float32 { return m.played / max(m.written, 1e-9) }

func secondsBetween(from, to uint32) float32 { return float32(int64(to)-int64(from)) / 1000 }
