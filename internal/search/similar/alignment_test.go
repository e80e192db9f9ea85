package similar

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/internal/testkit/testtunes"
)

// naiveAlign fills the whole table, and tries every earlier pair for each.
func naiveAlign(a, b *outline, f frame) float32 {
	type pair struct {
		i, j  int
		score float32
	}
	var pairs []pair
	best := float32(-openCost)
	for i, x := range a.notes {
		for j, y := range b.notes {
			if (x.class+f.shift)%12 != y.class {
				continue
			}
			score := float32(0)
			for _, p := range pairs {
				if p.i < i {
					score = max(score, p.score)
				}
			}
			if i < 3 && j < 3 {
				score = edgeBonus
			}
			score -= openCost + driftCost*num.Abs(x.before/a.worth-y.before/b.worth)
			for _, p := range pairs {
				if back, other := i-p.i-1, j-p.j-1; back >= 0 && back < reach && other >= 0 && other < reach {
					score = max(score, p.score-costOfStep(&a.notes[p.i], &x, &b.notes[p.j], &y, back, other, f.tempo))
				}
			}
			score += gainOfPair(&x, &y, f.tempo)
			pairs = append(pairs, pair{i, j, score})
			if i == len(a.notes)-1 && j == len(b.notes)-1 {
				score += endBonus
			}
			best = max(best, score)
		}
	}
	return best + openCost
}

func TestAlignEqualsNaive(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var al aligner
	for seed := range 300 {
		ours := testtunes.Random(seed, 2+random.IntN(40))
		theirs, cut := slices.Clone(ours), random.IntN(len(ours))
		for i := range theirs {
			if theirs[i].Pitch = ours[(i+cut)%len(ours)].Pitch + 5; random.IntN(5) == 0 {
				theirs[i].Pitch += uint8(random.IntN(13))
			}
		}
		a, b, f := newOutline(0, catalog.Pack(ours)), newOutline(0, catalog.Pack(theirs)), frame{5, random.Float32() / 4}
		got, stretches := al.alignSpans(a, b, span{0, len(a.notes)}, span{0, len(b.notes)}, f)
		require.InDelta(t, naiveAlign(a, b, f), got, 1e-3, "seed %d", seed)
		for i := 1; i < len(stretches); i++ {
			require.LessOrEqual(t, stretches[i].a.to, stretches[i-1].a.from)
		}
	}
}

func TestFastLog(t *testing.T) {
	for x := 0.01; x < 100; x *= 1.01 {
		require.InDelta(t, math.Log(x), fastLog(float32(x)), 0.006)
	}
}
