package corpus_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
)

// The files in testdata were written by the release of each format, and must never be written again.
// Each indexes a folder that does not exist: two made-up tunes, a copy, a duet and a file that is not MIDI.
func TestEveryFormatOpensWhole(t *testing.T) {
	tune, second := testtunes.Random(1, 24), testtunes.Retimed(testtunes.Random(2, 12), 0.125, 1)
	for version := 1; version <= 1; version++ {
		content := contentOf(t, filepath.Join("testdata", fmt.Sprintf("format-%d.idx", version)))
		index := testtunes.Save(t, t.TempDir(), "old.idx", content)
		check := func(scores int) {
			c := open(t, index)
			require.NoError(t, c.Verify())
			info, err := c.Info()
			require.NoError(t, err)
			assert.Equal(t, scores, info.Scores)
			assert.Equal(t, "/example-scores/page.mid", info.Skipped[0].Path)
			for _, query := range []*corpus.Query{played(t, tune[4:]), typed(t, tune[4:]), sung(t, testtunes.Singer{Error: 0.3}, tune[4:])} {
				match := search(t, c, query, topTen)[0]
				assert.Equal(t, "Première", match.Title)
				assert.Equal(t, corpus.Strong, match.Confidence)
				assert.Equal(t, []string{"/example-scores/copy.mid"}, match.Copies)
				assert.Equal(t, corpus.Passage{Note: 4, Notes: 20, Start: tune[4].Start, End: tune[23].End, Part: "Flute", Bar: 1}, match.Occurrences[0])
			}
			duet, err := c.Score("/example-scores/duet.mid")
			require.NoError(t, err)
			assert.Equal(t, second, duet.Lines[1].Notes)
			assert.Len(t, duet.Notes, 24)
		}
		check(4)
		assert.Len(t, update(t, index, saveTunes(t, t.TempDir(), 10, 11)).Unreachable, 1)
		check(5)
	}
}
