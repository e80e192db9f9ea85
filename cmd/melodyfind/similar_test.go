package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/wire"
)

func TestSimilar(t *testing.T) {
	folder, tune := t.TempDir(), testtunes.Random(1, 150)
	first := testtunes.Save(t, folder, "a.mid", testtunes.File(t, "Harbour Waltz", tune))
	second := testtunes.Save(t, folder, "b.mid", testtunes.File(t, "", testtunes.Transposed(tune[:100], 3)))
	testtunes.Save(t, folder, "c.mid", testtunes.File(t, "", testtunes.Random(2, 150)))
	index := filepath.Join(t.TempDir(), "tunes.idx")
	melodyfind(t, "index", "-i", index, folder)

	t.Chdir(folder)
	text := melodyfind(t, "similar", "-i", index, "b.mid")
	assert.Equal(t, found, text.status)
	assert.Contains(t, text.stdout, " 1. Harbour Waltz: another version (strong")
	assert.Contains(t, text.stdout, "shares 100% of this melody")
	assert.Contains(t, text.stdout, "here bar 1, 0:00.0 to")
	assert.NotContains(t, text.stdout, "b.mid")

	groups := jsonLines[corpus.Group](t, melodyfind(t, "similar", "--groups", "--json", "-i", index))
	require.Len(t, groups, 1)
	assert.Equal(t, []string{first, second}, groups[0].Paths)
	listed := melodyfind(t, "similar", "--groups", "-i", folder).stdout
	for _, want := range []string{"Harbour Waltz (2 files)", "KEEP: it has the most notes; ", "another version (strong, 99%", ", 1 part\n"} {
		assert.Contains(t, listed, want)
	}
	assert.Contains(t, melodyfind(t, "similar", "--groups", "--csv", "-i", index).stdout, "1,Harbour Waltz,no,,"+second+",b,another version,"+first+",")
	assert.Equal(t, foundNothing, melodyfind(t, "similar", "--copies", "-i", index).status)
	byWords := melodyfind(t, "similar", "-i", index, "harbour", "WALTZ").stdout
	assert.Contains(t, byWords, "Versions of Harbour Waltz (")
	assert.Contains(t, byWords, " 1. b [Harbour Waltz]: another version")

	require.NoError(t, os.Remove(first))
	batch := melodyfind(t, "similar", "--json", "--top", "1", "-i", index, "missing.mid", "a.mid")
	answers := jsonLines[wire.Similar](t, batch)
	assert.Equal(t, failed, batch.status)
	require.Len(t, answers, 2)
	assert.Contains(t, answers[0].Error, "missing.mid")
	require.Len(t, answers[1].Matches, 1, "the index still has the file that is gone")
	assert.Equal(t, second, answers[1].Matches[0].Path)
}

func TestSimilarRefuses(t *testing.T) {
	notes := testtunes.Save(t, t.TempDir(), "notes.txt", []byte("C D E F G"))
	for want, args := range map[string][]string{
		"give a score":         {},
		"takes no score":       {"--groups", "a.mid"},
		"--csv needs":          {"--csv", "a.mid"},
		"does not go with":     {"--copies", "--csv", "--json"},
		"cannot be negative":   {"--top", "-1", "a.mid"},
		"use melodyfind query": {notes},
	} {
		got := melodyfind(t, append([]string{"similar", "--demo"}, args...)...)
		assert.Equal(t, failed, got.status)
		assert.Contains(t, got.stderr, want)
	}
}
