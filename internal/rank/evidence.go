package rank

import (
	"math"

	"melodyfind/internal/catalog"
)

const NF = 30

type evidence [NF]float32

var FeatureNames = [NF]string{"frame", "length", "attack", "drop", "noteErr", "intervalErr", "scale", "pace", "lineStart", "phrase",
	"density", "rhythm", "pauseFit", "endPhrase", "spread", "drift", "order", "silent", "noteBig", "intervalBig", "missedAttack", "restSung", "scale2", "pace2", "changes", "barstart", "alt", "lineLen", "rhythmBig", "repeatNoAttack"}

var Weights = evidence{-5.73, -3.96, 1.00, -0.38, -5.10, -4.58, -3.21, -2.13, 2.92, 0.26, 0.51, -8.79, -10.48, 1.24, -8.29, -0.38, -12.67, -6.25, -5.84, -9.24, -14.42, -4.12, -1.15, -5.21, -3.50, 0.00, 0.00, 0.00, -4.91, -4.12}

func saturating(x, spread float32) float32 { return x * x / (x*x + spread*spread) }

func (f *fineAligner) weigh(p *placement, drift float32, a alignment, sung []sungNote) (e evidence) {
	h := f.hum
	frames := float32(len(h.pitches))
	lengths := lengthCosts()
	var weights, pairWeights, pairs float32
	var previous *sungNote
	attacks := float32(0)
	for _, at := range h.attacks {
		attacks += at
	}
	hit := float32(0)
	for i := range sung {
		n := &sung[i]
		totals := f.costsAt(n.target)
		e[0] += (totals[frameGap+n.to] - totals[frameGap+n.from]) / float32(h.weight)
		given := n.to - n.from
		if i < len(sung)-1 || given > n.written {
			c := lengths[n.written]
			e[1] += c[min(given, len(c)-1)] / frames
		}
		if i > 0 && given > 0 {
			at := (float32(P.CutCost) - f.cutCosts[frameGap+n.from]) / float32(P.AttackReward)
			e[2] += at / frames
			hit += at
			if n.pitch == sung[i-1].pitch {
				e[29] += (1 - at) / frames * 10
			} else {
				e[24] += 10 / frames
			}
		}
		if given < 2 {
			e[3] += 10 / frames
		} else if n.weight < 0.1 {
			e[17] += 10 / frames
		}
		miss := n.sung - n.target
		weights += n.weight
		e[4] += n.weight * saturating(miss, 0.6)
		e[18] += n.weight * saturating(miss, 2)
		e[14] += n.weight * min(n.spread, 2)
		if n.weight > 0.1 {
			if previous != nil {
				w := min(n.weight, previous.weight)
				pairWeights += w
				d := miss - (previous.sung - previous.target)
				e[5] += w * saturating(d, 0.7)
				e[19] += w * saturating(d, 2)
				step, writ := n.sung-previous.sung, float32(n.pitch)-float32(previous.pitch)
				switch {
				case writ == 0:
					e[16] += w * saturating(step, 0.8)
				case writ > 0:
					e[16] += w * min(max(0.8-step, 0), 1)
				default:
					e[16] += w * min(max(0.8+step, 0), 1)
				}
			}
			previous = n
		}
		if i > 0 && i < len(sung)-1 {
			b := &sung[i-1]
			d := log(float32((given+2)*(b.written+2)) / float32((n.written+2)*(b.to-b.from+2)))
			e[11] += saturating(d, 0.25)
			e[28] += saturating(d, 0.7)
			pairs++
		}
		if i < len(sung)-1 {
			pause := 0
			for fr := n.from; fr < n.to; fr++ {
				if h.pitches[fr] == 0 {
					pause++
				}
			}
			ps := phraseStart(&f.notes, a.first+i+1)
			long := min(max(float32(pause)-4, 0)/6, 1)
			e[12] += long * (1 - min(2*ps, 1)) * 10 / frames
			e[21] += (1 - min(float32(pause)/4, 1)) * ps * 10 / frames
		}
	}
	weights, pairWeights, pairs = weights+0.01, pairWeights+0.01, pairs+0.01
	e[4], e[18], e[14] = e[4]/weights, e[18]/weights, e[14]/weights
	e[5], e[19], e[16] = e[5]/pairWeights, e[19]/pairWeights, e[16]/pairWeights
	e[11], e[28] = e[11]/pairs, e[28]/pairs
	e[6] = abs(log(p.scale))
	e[22] = e[6] * e[6]
	e[7] = abs(log(p.pace))
	e[23] = e[7] * e[7]
	if a.first == 0 || f.notes.Onsets[a.first-1] == catalog.LineEnd {
		e[8] = 1
	} else if a.first == 1 || f.notes.Onsets[a.first-2] == catalog.LineEnd {
		e[8] = 0.5
	}
	e[9] = phraseStart(&f.notes, a.first)
	e[10] = float32(len(sung)) * 10 / frames
	if next := a.first + len(sung); f.notes.Onsets[next] == catalog.LineEnd {
		e[13] = 1
	} else {
		e[13] = phraseStart(&f.notes, next)
	}
	e[15] = abs(drift) * frames * frameStep
	e[20] = 1 - hit/(attacks+1)
	_ = math.Pi
	return e
}

func (e *evidence) score() (sum float32) {
	for i, w := range Weights {
		sum += w * e[i]
	}
	return sum
}
