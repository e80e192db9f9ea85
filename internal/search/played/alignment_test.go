package played

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/pitch"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestChainIsTheBestOfEverySubset(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, rules := range []chainRules{lineRules, textureRules} {
		for range 200 {
			var c aligner
			for i := 0; len(c.pairs) < 9; i += random.IntN(3) {
				note := max(i+random.IntN(4)-1, 0)
				c.add(i, struck{time: 0.3*float32(i) + 0.1*float32(i%2)}, note, uint32(300*note), 0, 0.2+random.Float32())
				c.pairs[len(c.pairs)-1].passed, c.pairs[len(c.pairs)-1].next = 0.7*float32(note), 0.7*float32(note+1)
			}
			pairs, want := slices.Clone(c.pairs), float32(0)
			for subset := 1; subset < 1<<len(pairs); subset++ {
				var last *pair
				total := float32(0)
				for k := range pairs {
					if subset>>k&1 == 0 {
						continue
					}
					if last != nil && (!rules.allows(last, &pairs[k]) || pairs[k].query-last.query > rules.lookBack) {
						total = float32(math.Inf(-1))
					} else if last != nil {
						total -= rules.cost(last, &pairs[k], 1)
					}
					total, last = total+pairs[k].total, &pairs[k]
				}
				want = max(want, total)
			}
			c.link(rules, 1)
			require.InDelta(t, want, c.path[len(c.path)-1].total, 1e-4)
		}
	}
}

func TestLeavingOutAccompanimentCostsLessThanLeavingOutTheTune(t *testing.T) {
	tune := testtunes.Random(4, 18)
	var query []midi.Note
	line := testcatalog.WithTune(tune, pitch.MaxTune)
	for i, note := range tune {
		if i%4 == 2 {
			line.Tunes[i] = 0
		} else {
			query = append(query, note)
		}
	}
	scoreAlong := func(notes catalog.Notes) float32 {
		reader := testcatalog.OfLines(t, notes).NewReader()
		return new(aligner).alongLine(struckOf(query), reader, reader.MoveTo(0), guess{pace: 1}, false).score
	}
	assert.Greater(t, scoreAlong(line), scoreAlong(catalog.Pack(tune))+0.03)
}
