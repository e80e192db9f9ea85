package search_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/search"
	"melodyfind/internal/search/played"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

// The floors lie a few points under what is reached, so that only a ranking that is clearly worse fails.

const guardScores, guardQueries = 300, 40

// guardTune is the tune of a score. Every other one is indexed with an accompaniment.
func guardTune(file int) []midi.Note { return testtunes.Random(file, 70) }

// excerpt is part of a tune in another key and tempo, unevenly played and with slips.
func excerpt(random *rand.Rand, tune []midi.Note, length, slips int) []midi.Note {
	from := random.IntN(len(tune) - length)
	notes := testtunes.Transposed(testtunes.Retimed(tune[from:from+length], 0.2, 0.75+0.6*random.Float64()), random.IntN(13)-8)
	for i := 1; i < len(notes); i++ {
		notes[i].Start += 0.05 * (2*random.Float64() - 1)
		notes[i-1].End = notes[i].Start
	}
	for range slips {
		if at := 1 + random.IntN(len(notes)-2); random.IntN(2) == 0 {
			notes[at].Pitch += uint8(1 + random.IntN(2))
		} else {
			notes[at-1].End = notes[at].End
			notes = slices.Delete(notes, at, at+1)
		}
	}
	return notes
}

func TestRankingOfSynthesizedQueries(t *testing.T) {
	var scores [][]midi.Note
	for file := range guardScores {
		if scores = append(scores, guardTune(file)); file%2 == 1 {
			scores[file] = testtunes.Accompanied(scores[file], file)
		}
	}
	c, options := testcatalog.OfScores(t, scores...), search.Options{Top: 10}
	type finder func(random *rand.Rand, tune []midi.Note) ([]search.Match, error)
	hummed := func(semitonesOff float64) finder {
		return func(random *rand.Rand, tune []midi.Note) ([]search.Match, error) {
			singer := testtunes.Singer{Squeeze: 0.2 * random.Float64(), Drift: 0.1 * random.NormFloat64(), Error: semitonesOff}
			track := singer.Track(excerpt(random, tune, 16, 2))
			return sung.Search(t.Context(), c, track, search.Melody{Notes: track.Notes(), Timed: true}, options)
		}
	}
	for name, kind := range map[string]struct {
		first, strong int
		find          finder
	}{
		"hums":             {36, 28, hummed(0.3)},
		"hums out of tune": {36, 10, hummed(0.6)},
		"performances": {36, 28, func(random *rand.Rand, tune []midi.Note) ([]search.Match, error) {
			return played.Search(t.Context(), c, played.NewPerformance(excerpt(random, tune, 14, 2), nil), options)
		}},
		"notes without octaves or rhythm": {36, 28, func(random *rand.Rand, tune []midi.Note) ([]search.Match, error) {
			notes := testtunes.Map(excerpt(random, tune, 14, 1), func(pitch int) int { return 60 + pitch%12 })
			query := played.Performance{Lead: search.Melody{Notes: notes}, Notes: notes, Guessed: slices.Repeat([]bool{true}, len(notes))}
			for i := 1; i < len(notes); i++ {
				notes[i].Pitch = uint8(int(notes[i-1].Pitch) + (int(notes[i].Pitch)-int(notes[i-1].Pitch)+126)%12 - 6)
			}
			return played.Search(t.Context(), c, query, options)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			random, first, strong, falselyStrong := rand.New(rand.NewPCG(1, 2)), 0, 0, 0
			for file := range guardQueries {
				matches, err := kind.find(random, guardTune(file))
				require.NoError(t, err)
				if len(matches) > 0 && matches[0].File == file {
					if first++; search.IsSure(matches) {
						strong++
					}
				}
				if file%3 == 0 {
					if matches, _ := kind.find(random, guardTune(guardScores+file)); search.IsSure(matches) {
						falselyStrong++
					}
				}
			}
			t.Logf("of %d, first %d and strong %d; of %d that are not there, strong %d", guardQueries, first, strong, guardQueries/3, falselyStrong)
			assert.GreaterOrEqual(t, first, kind.first)
			assert.GreaterOrEqual(t, strong, kind.strong)
			assert.LessOrEqual(t, falselyStrong, 2)
		})
	}
}
