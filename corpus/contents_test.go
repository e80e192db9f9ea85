package corpus_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

// saveSong sings the syllables of lyrics, which are parted by |, to a made-up tune.
func saveSong(tb testing.TB, folder, name string, seed int, title, lyrics string, text ...string) {
	notes := testtunes.Random(seed, 20)
	score := &midi.Score{Title: title, Text: text, Parts: []midi.Part{{Notes: notes}}}
	for i, syllable := range strings.Split(lyrics, "|") {
		score.Lyrics = append(score.Lyrics, midi.Syllable{Start: notes[i%len(notes)].Start, Text: syllable})
	}
	var data bytes.Buffer
	require.NoError(tb, midi.Write(&data, score))
	testtunes.Save(tb, folder, name, data.Bytes())
}

func TestListSearchesTitlesThenPathsThenWords(t *testing.T) {
	folder := t.TempDir()
	saveSong(t, folder, "1.mid", 1, "Lullaby", "The |night |is |si|lent")
	saveSong(t, folder, "2.mid", 2, "Carol", "Hush\n|Si|lent, |night\n|don`t |wake", "Arranged by Franz Grüber")
	saveSong(t, folder, "3-silentnight.mid", 3, "Stille Nacht", "")
	saveSong(t, folder, "4.mid", 4, "Silent Night", "")
	saveSong(t, folder, "5.mid", 5, "Knights", "to|night |a|bed\n|茉|莉|花")
	c := build(t, folder)
	list := func(filter string, limit int) (titles []string) {
		listed, err := c.List(filter, limit)
		require.NoError(t, err)
		for _, l := range listed {
			titles = append(titles, l.Title)
		}
		return titles
	}
	all := []string{"Silent Night", "Stille Nacht", "Carol", "Lullaby"}
	for limit := range len(all) {
		assert.Equal(t, all[:limit+1], list("silent night", limit+1))
	}
	for filter, want := range map[string][]string{
		"silent night": all, "GRUBER carol": {"Carol"}, "don’t wake!": {"Carol"}, "莉花": {"Knights"}, "bed": nil, "lullaby wake": nil,
	} {
		assert.Equal(t, want, list(filter, 0), filter)
	}

	for filter, want := range map[string]string{"silent night": "Silent, night", "carol gruber": "Arranged by Franz Grüber", "carol": "", "": ""} {
		quote, err := c.Quote(filepath.Join(folder, "2.mid"), filter)
		require.NoError(t, err)
		assert.Equal(t, want, quote, filter)
	}
	_, err := c.Quote("nowhere.mid", "night")
	assert.ErrorIs(t, err, fs.ErrNotExist)

	query := played(t, testtunes.Random(2, 20)[:12])
	assert.Equal(t, []string{"2.mid"}, names(search(t, c, query, corpus.SearchOptions{Filter: "hush"})))
	assert.NotContains(t, names(search(t, c, query, corpus.SearchOptions{Filter: "tonight"})), "2.mid")
}

// BenchmarkListByWords reads every title, path and text of 15,000 songs that all have lyrics.
func BenchmarkListByWords(b *testing.B) {
	folder := b.TempDir()
	for seed := range 15_000 {
		saveSong(b, folder, fmt.Sprint(seed, ".mid"), seed, fmt.Sprint("Song of ", seed), strings.Repeat("Und die Vöglein sangen im Walde so schön\n|", 20))
	}
	c := build(b, folder)
	for b.Loop() {
		_, err := c.List("silent night", 50)
		require.NoError(b, err)
	}
}
