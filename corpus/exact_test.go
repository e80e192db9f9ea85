package corpus_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/naive"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/pitch"
)

type place struct {
	path       string
	line, note int
}

// scan reads every score from its file, and returns the places at which a test holds.
type scan []*corpus.Score

func newScan(t *testing.T, c *corpus.Corpus) (scores scan) {
	listed, err := c.List("", 0)
	require.NoError(t, err)
	for _, listing := range listed {
		score, err := corpus.ReadScore(listing.Path)
		require.NoError(t, err)
		scores = append(scores, score)
	}
	return scores
}

func (s scan) places(find func(line []midi.Note) []int) map[place]bool {
	found := map[place]bool{}
	for _, score := range s {
		for i, line := range score.Lines {
			for _, note := range find(line.Notes) {
				found[place{score.Path, i, note}] = true
			}
		}
	}
	return found
}

func placesOf(t *testing.T, matches []corpus.Match) map[place]bool {
	found := map[place]bool{}
	for _, match := range matches {
		for _, o := range match.Occurrences {
			require.False(t, found[place{match.Path, o.Line, o.Note}], "reported twice")
			found[place{match.Path, o.Line, o.Note}] = true
		}
	}
	return found
}

func checkAgainstScan(t *testing.T, c *corpus.Corpus, queries, shortest int) {
	scores, random := newScan(t, c), rand.New(rand.NewPCG(1, 2))
	for range queries {
		// Two lines end to end, so that some patterns would cross a separator.
		source := slices.Concat(scores[random.IntN(len(scores))].Lines[0].Notes, scores[random.IntN(len(scores))].Lines[0].Notes)
		length := min(shortest+random.IntN(20), len(source))
		notes := source[random.IntN(len(source)-length+1):][:length]

		pattern := testtunes.Pitches(notes)
		want := scores.places(func(line []midi.Note) []int { return naive.Find(testtunes.Pitches(line), pattern) })
		require.Equal(t, want, placesOf(t, search(t, c, typed(t, notes), corpus.SearchOptions{Exact: true})), pattern)

		contour := pitch.ContourOf(notes)
		want = scores.places(func(line []midi.Note) (offsets []int) {
			whole := pitch.ContourOf(line)
			for at := 0; at+len(contour) <= len(whole); at++ {
				if slices.Equal(whole[at:at+len(contour)], contour) {
					offsets = append(offsets, at)
				}
			}
			return offsets
		})
		require.Equal(t, want, placesOf(t, search(t, c, parseQuery(t, []byte(contour.String())), corpus.SearchOptions{})), contour)
	}
}

func TestExactAndContourEqualAScan(t *testing.T) {
	folder := saveTunes(t, t.TempDir(), 0, 30)
	drone := testtunes.Map(testtunes.Random(1, 200), func(int) int { return 60 })
	testtunes.Save(t, folder, "drone.mid", testtunes.File(t, "", drone))
	testtunes.Save(t, folder, "duet.mid", testtunes.File(t, "", testtunes.Random(2, 40), testtunes.Retimed(testtunes.Random(3, 40), 0.1, 1)))
	index := newIndexPath(t)
	update(t, index, folder)
	checkAgainstScan(t, open(t, index), 200, 3)
}

func TestExactAndContourEqualAScanOfRealTunes(t *testing.T) {
	checkAgainstScan(t, build(t, evaldata.Dir(t, "tunes")), 150, 4)
}
