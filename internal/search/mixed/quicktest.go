package mixed

import (
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

// testLine gives a guess its worth by its line alone.
func (s *soundSearch) testLine(g guess) guess {
	g.worth = s.ofLine.follow(s.Line, s.Line.MoveTo(g.slot), g) + g.prior()
	return g
}

// testScore weighs a guess that has had testLine by all the notes of its score as well.
// They can take little from it, since the recording may be of another arrangement.
func (s *soundSearch) testScore(g guess) guess {
	const kept = 0.7
	onset := s.Line.Onset(s.Line.MoveTo(g.slot))
	s.score.OpenAll(s.Line.File())
	g.worth = (g.worth + max(s.ofScore.follow(s.score, s.score.Search(onset), g)+g.prior(), kept*g.worth)) / 2
	return g
}

// follow walks outwards from a guess, chord by chord, and takes for each the best frame near where the last
// one puts it. It never goes back on a choice, and gives up once it has lost more than chance would explain.
func (e *evidence) follow(notes *catalog.Reader, start int, g guess) (worth float32) {
	const giveUp, maxReach = 4, 24 // worth, and frames either way
	var c chord
	var room [2*maxReach + 1]float32
	for _, step := range [...]int{1, -1} {
		frame, pace, onset := float32(g.frame), g.pace, notes.Onset(start)
		var total, best float32
		for at, left := start+min(step, 0), e.frames; at >= 0 && at < notes.Len() && left > 0 && total > best-giveUp; left-- {
			at = c.read(notes, at, step, &g)
			wait := float32(int(c.onset)-int(onset)) * pace
			expected, slack := frame+wait, slackOf(wait)
			reach := min(int(1.6*slack), maxReach, 1+int(num.Abs(wait)/2))
			from, to := max(int(expected+0.5)-reach, 0), min(int(expected+0.5)+reach+1, e.frames)
			if from >= to {
				break
			}
			gains := room[:to-from]
			e.gains(gains, &c, from)
			gain, off := float32(hopeless), float32(0)
			for i := range gains {
				late := float32(from+i) - expected
				if net := gains[i] - timingCost(late, slack); net > gain {
					gain, off = net, late
				}
			}
			// The seed's tempo rests on four notes, so it is corrected twice as fast as in an alignment.
			frame, onset, pace = expected+off, c.onset, paceAfter(pace, wait, 2*off)
			if total += gain; total > best {
				best = total
			}
		}
		worth += best
	}
	return worth
}
