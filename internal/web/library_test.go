package web

import (
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
)

// growingSite serves an index file, to which tunes can be added.
type growingSite struct {
	*site
	folder, index string
	logged        chan string
}

func newGrowingSite(t *testing.T) *growingSite {
	g := &growingSite{folder: t.TempDir(), index: filepath.Join(t.TempDir(), "tunes.idx"), logged: make(chan string, 100)}
	g.add(t, "sakura.mid")
	collection, err := corpus.Open(g.index)
	require.NoError(t, err)
	g.site = newSite(t, collection, defaultLimits(), Options{Logger: log.New(g, "", 0)})
	return g
}

func (g *growingSite) Write(line []byte) (int, error) {
	g.logged <- string(line)
	return len(line), nil
}

func (g *growingSite) add(t *testing.T, name string) {
	writeTune(t, g.folder, sampleTune(t, name))
	_, err := corpus.Update(t.Context(), g.index, corpus.UpdateOptions{Add: []string{g.folder}})
	require.NoError(t, err)
}

func (g *growingSite) scores() int { return len(decoded[listJSON](g.t, g.get("/api/scores")).Scores) }

func TestARebuiltIndexIsServedWhileRequestsFinishOnTheOld(t *testing.T) {
	g := newGrowingSite(t)
	old, held := g.library.current.collection, g.addHeldSearch()
	underWay := g.later(t.Context(), "/held", nil)
	<-held.started

	g.add(t, "ode-to-joy.mid")
	assert.Equal(t, "Ode to Joy", decoded[queryJSON](t, g.query("", odeToJoy)).Matches[0].Title)
	assert.Contains(t, <-g.logged, "rebuilt")

	close(held.finish)
	assert.Len(t, decoded[listJSON](t, <-underWay).Scores, 1)
	eventually(t, func() bool { return old.Verify() == fs.ErrClosed })
}

func TestADamagedReplacementKeepsTheOldIndexServing(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let os.Rename replace a mapped file")
	}
	g := newGrowingSite(t)
	sound, err := os.ReadFile(g.index)
	require.NoError(t, err)
	flipped := []byte(strings.Replace(string(sound), "Sakura", "Sakurb", 1))
	for _, damaged := range [][]byte{flipped, sound[:len(sound)/2], {}} {
		require.NoError(t, os.WriteFile(g.index+".new", damaged, 0o600))
		require.NoError(t, os.Rename(g.index+".new", g.index))
		for range 3 {
			assert.Equal(t, "Sakura", decoded[listJSON](t, g.get("/api/scores")).Scores[0].Title)
		}
		require.Len(t, g.logged, 1, "one warning for each damaged file")
		assert.Contains(t, <-g.logged, "still serving the old index")
	}
	require.NoError(t, os.Remove(g.index))
	assert.Equal(t, 1, g.scores())
	g.add(t, "ode-to-joy.mid")
	assert.Equal(t, 2, g.scores())
}

func TestSearchesGoOnWhileALargeReplacementIsChecked(t *testing.T) {
	g := newGrowingSite(t)
	checked := make(chan struct{})
	g.library.open = func() (*corpus.Corpus, error) {
		<-checked
		return corpus.Open(g.index)
	}
	g.add(t, "ode-to-joy.mid")
	require.NoError(t, os.Truncate(g.index, quickToCheck+1)) // a reader ignores what follows the end of an index
	for range 3 {
		assert.Equal(t, 1, g.scores())
	}
	close(checked)
	assert.Contains(t, <-g.logged, "rebuilt")
	assert.Equal(t, 2, g.scores())
}
