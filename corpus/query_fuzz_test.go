package corpus_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
)

// FuzzQuery searches for whatever parses, among tunes at absurd tempos and pitches as well as ordinary ones.
func FuzzQuery(f *testing.F) {
	folder, tune := saveTunes(f, f.TempDir(), 0, 3), testtunes.Random(1, 400)
	testtunes.Save(f, folder, "quick.mid", testtunes.File(f, "", testtunes.Retimed(tune, 0, 0.01)))
	testtunes.Save(f, folder, "slow.mid", testtunes.File(f, "", testtunes.Retimed(tune[:30], 9000, 200)))
	testtunes.Save(f, folder, "wide.mid", testtunes.File(f, "", testtunes.Map(tune[:60], func(p int) int { return (p - 60) * 127 / 19 })))
	testtunes.Save(f, folder, "duet.mid", testtunes.File(f, "", tune[:40], testtunes.Retimed(tune[:40], 0.1, 1.1)))
	c := build(f, folder)

	var track []byte
	for _, p := range (testtunes.Singer{}).Track(tune[:9]).Pitch {
		track = fmt.Appendf(track, "%.0f\n", p)
	}
	for _, seed := range [][]byte{track, []byte("C D:2 E/8 r 127 0 G9"), []byte("*UDRUD"), testtunes.File(f, "", tune[:9], tune[3:12])} {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, content []byte, exact bool) {
		query, err := corpus.ParseQuery(t.Context(), "query", bytes.NewReader(content))
		if err != nil {
			return
		}
		matches, err := c.Search(t.Context(), query, corpus.SearchOptions{Exact: exact})
		if errors.Is(err, corpus.ErrTooShort) {
			return
		}
		require.NoError(t, err)
		limit := 1.0
		for _, match := range matches {
			require.True(t, match.Score >= 0 && match.Score <= limit, "score %v after %v", match.Score, limit)
			limit = match.Score
			score, err := c.Score(match.Path)
			require.NoError(t, err)
			for _, o := range match.Occurrences {
				passage, err := score.Passage(o.Line, o.Note, o.Notes)
				require.NoError(t, err)
				require.Equal(t, passage, o)
			}
			require.NoError(t, query.WriteSVG(io.Discard, match, score))
		}
	})
}
