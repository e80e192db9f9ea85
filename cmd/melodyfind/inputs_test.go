package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/wire"
)

func TestMotifsTakesAScoreFromTheIndex(t *testing.T) {
	folder, index := t.TempDir(), filepath.Join(t.TempDir(), "carols.idx")
	path := filepath.Join(folder, "x1.mid")
	content, err := os.ReadFile(motifCarol)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path, content, 0o666))
	want := jsonLines[wire.Motifs](t, melodyfind(t, "motifs", "--json", path))
	require.Equal(t, found, melodyfind(t, "index", "-i", index, folder).status)
	require.NoError(t, os.Remove(path))

	for _, name := range [][]string{{path}, {"x1.mid"}, {"merrily DING"}, {"ding", "dong"}} {
		o := melodyfind(t, append([]string{"motifs", "--json", "-i", index}, name...)...)
		assert.Equal(t, want, jsonLines[wire.Motifs](t, o), name)
	}
	for _, name := range []string{"1.mid", "silent night"} {
		o := melodyfind(t, "motifs", "-i", index, name)
		assert.Equal(t, failed, o.status)
		assert.Contains(t, o.stderr, "no score in the index", name)
	}
}

func TestMotifsSaysWhenWordsFitSeveralScores(t *testing.T) {
	o := melodyfind(t, "motifs", "--demo", "the")
	assert.NotEqual(t, failed, o.status)
	assert.Contains(t, o.stderr, `"the" also fits`)
	assert.Empty(t, melodyfind(t, "motifs", "--demo", "greensleeves").stderr)
}
