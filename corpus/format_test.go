package corpus_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

// The files in testdata were written by the release of each format, and must never be written again.
// Each indexes a folder that does not exist: two made-up tunes, a copy, a duet and a file that is not MIDI.
func TestEveryFormatOpensWhole(t *testing.T) {
	tune, second := testtunes.Random(1, 24), testtunes.Retimed(testtunes.Random(2, 12), 0.125, 1)
	for version := 1; version <= catalog.FormatVersion; version++ {
		content := contentOf(t, filepath.Join("testdata", fmt.Sprintf("format-%d.idx", version)))
		index := testtunes.Save(t, t.TempDir(), "old.idx", content)
		check := func(scores, format int) {
			c := open(t, index)
			require.NoError(t, c.Verify())
			info, err := c.Info()
			require.NoError(t, err)
			assert.Equal(t, [2]int{scores, format}, [2]int{info.Scores, info.Format})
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
			if version > 1 {
				assert.Equal(t, midi.Part{Name: duet.Lines[1].Name, Program: 72, Notes: second}, duet.Parts[1])
				assert.Equal(t, []midi.Syllable{{Text: "La "}, {Start: 0.5, Text: "la"}}, duet.Lyrics)
				assert.Equal(t, []string{"Traditional"}, duet.Text)
				assert.Equal(t, []midi.Metre{{Beats: 4, Unit: 4}}, duet.Metres)
				assert.True(t, duet.Lines[0].Melody && duet.Lines[0].Tune == nil && duet.Lines[1].Tune[11] == 3)
			}
		}
		check(4, version)
		assert.Equal(t, version < catalog.FormatVersion, update(t, index).Written)
		check(4, catalog.FormatVersion)
		assert.Len(t, update(t, index, saveTunes(t, t.TempDir(), 10, 11)).Unreachable, 1)
		check(5, catalog.FormatVersion)
	}
}

func TestAnIndexGivesBackWhatWasRead(t *testing.T) {
	paths := []string{"../examples", testtunes.Save(t, t.TempDir(), "trio.mid", testtunes.File(t, "Trio",
		testtunes.Random(1, 150), testtunes.Random(1, 150), testtunes.Retimed(testtunes.Random(2, 90), 0.1, 1)))}
	checkScoresComeBack(t, build(t, paths...))
}

func TestAnIndexGivesBackRealScores(t *testing.T) {
	checkScoresComeBack(t, build(t, evaldata.Dir(t, "wild/prairiefrontier"), evaldata.Dir(t, "reports")))
}

func checkScoresComeBack(t *testing.T, c *corpus.Corpus) {
	for _, want := range newScan(t, c) {
		want.Warnings = nil
		runs := [][]midi.Note{want.Notes}
		for i, part := range want.Parts {
			want.Parts[i].Written, runs = nil, append(runs, part.Notes)
		}
		for _, line := range want.Lines {
			runs = append(runs, line.Notes)
		}
		for _, notes := range runs {
			copy(notes, catalog.Pack(notes).Unpack()) // without velocities, and to the second beyond a minute
		}
		got, err := c.Score(want.Path)
		require.NoError(t, err)
		require.True(t, reflect.DeepEqual(want, got), want.Path)
	}
}

func TestDamageToFormat1GivesAnErrorOrAnAnswer(t *testing.T) {
	rig, path, random := newDamageRig(t), newIndexPath(t), rand.New(rand.NewPCG(1, 2))
	rig.sound = contentOf(t, "testdata/format-1.idx")
	for range 300 {
		flipped := bytes.Clone(rig.sound)
		flipped[random.IntN(len(flipped))] ^= 1 << random.IntN(8)
		rig.check(t, path, flipped)
	}
}
