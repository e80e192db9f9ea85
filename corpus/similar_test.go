package corpus_test

import (
	"context"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

// inTurn plays passages one after the other.
func inTurn(passages ...[]midi.Note) (notes []midi.Note) {
	end := 0.0
	for _, passage := range passages {
		notes = append(notes, testtunes.Retimed(passage, end, 1)...)
		end = notes[len(notes)-1].End
	}
	return notes
}

// versionsFolder has two songs in several versions, a medley of both, and other songs over the same loop and scales.
func versionsFolder(t *testing.T) string {
	folder := saveTunes(t, t.TempDir(), 0, 30)
	verse, chorus, second := testtunes.Random(101, 70), testtunes.Random(102, 70), testtunes.Random(103, 150)
	song := inTurn(verse, chorus, verse)
	var loop, scale []midi.Note
	for i := range 320 {
		at := float64(i) / 4
		loop = append(loop, midi.Note{Start: at, End: at + 0.25, Pitch: []uint8{36, 43, 39, 46, 41, 38, 45, 40}[i%8]})
		scale = append(scale, midi.Note{Start: at, End: at + 0.25, Pitch: []uint8{48, 50, 52, 53, 55, 57, 59, 60, 59, 57, 55, 53, 52, 50}[i%14]})
	}
	varied := slices.Clone(inTurn(testtunes.Random(104, 30), chorus, verse))
	for i := 5; i < len(varied); i += 11 {
		varied[i].Pitch += 2
	}
	for name, parts := range map[string][][]midi.Note{
		"song":        {song, loop, scale},
		"song-copy":   {song, loop, scale},
		"song-more":   {song, loop, scale, testtunes.Transposed(testtunes.Random(105, 40), -24)},
		"song-varied": {testtunes.Retimed(testtunes.Transposed(varied, 5), 3, 1.4)},
		"second":      {second, loop, scale},
		"second-high": {testtunes.Retimed(testtunes.Transposed(second, 7), 0, 0.8)},
		"medley":      {inTurn(verse, chorus, testtunes.Transposed(second, 2))},
		"medley-slow": {testtunes.Retimed(inTurn(verse, chorus, second), 0, 1.2)},
		"quotation":   {inTurn(testtunes.Random(106, 150), chorus[:35], testtunes.Random(107, 150))},
		"unrelated":   {testtunes.Random(108, 200), loop, scale},
	} {
		testtunes.Save(t, folder, name+".mid", testtunes.File(t, "", parts...))
	}
	return folder
}

func relativesOf(t *testing.T, c *corpus.Corpus, path string, options corpus.SimilarOptions) map[string]corpus.Relative {
	score, err := corpus.ReadScore(path)
	require.NoError(t, err)
	relatives, err := c.Similar(t.Context(), score, options)
	require.NoError(t, err)
	byName := map[string]corpus.Relative{}
	for _, r := range relatives {
		require.Len(t, r.Sources, len(r.Occurrences))
		if r.Confidence != corpus.Weak {
			byName[filepath.Base(r.Path)] = r
		}
	}
	return byName
}

func relationsOf(relatives map[string]corpus.Relative) map[string]corpus.Relation {
	relations := map[string]corpus.Relation{}
	for name, r := range relatives {
		relations[name] = r.Relation
	}
	return relations
}

func TestVersions(t *testing.T) {
	folder := versionsFolder(t)
	c := build(t, folder)
	song := filepath.Join(folder, "song.mid")

	t.Run("each is named for what it is", func(t *testing.T) {
		found := relativesOf(t, c, song, corpus.SimilarOptions{})
		require.Equal(t, map[string]corpus.Relation{
			"song-copy.mid": corpus.SameNotes, "song-more.mid": corpus.SameArrangement, "song-varied.mid": corpus.AnotherVersion,
			"medley.mid": corpus.AnotherVersion, "medley-slow.mid": corpus.AnotherVersion, "quotation.mid": corpus.SharedPassage,
		}, relationsOf(found))
		assert.Empty(t, found["song-copy.mid"].Copies, "the score itself")
		assert.Greater(t, found["song-varied.mid"].Shared, 0.9)
		assert.InDelta(t, 0.8, found["song-varied.mid"].SharedOfMatch, 0.1)
		quoted := found["quotation.mid"]
		assert.InDelta(t, 70, quoted.Sources[0].Note, 4)
		assert.InDelta(t, 150, quoted.Occurrences[0].Note, 4)
		assert.InDelta(t, 35, quoted.Occurrences[0].Notes, 8)
	})
	t.Run("a medley shares passages", func(t *testing.T) {
		found := relationsOf(relativesOf(t, c, filepath.Join(folder, "medley.mid"), corpus.SimilarOptions{}))
		assert.Equal(t, corpus.SharedPassage, found["song-varied.mid"])
		assert.Equal(t, corpus.SharedPassage, found["second-high.mid"])
	})
	t.Run("a loop and scales are no likeness", func(t *testing.T) {
		assert.Empty(t, relationsOf(relativesOf(t, c, filepath.Join(folder, "unrelated.mid"), corpus.SimilarOptions{})))
	})
	t.Run("the score need not be indexed", func(t *testing.T) {
		outside := testtunes.Save(t, t.TempDir(), "new.mid", testtunes.File(t, "", testtunes.Transposed(testtunes.Random(103, 120), -3)))
		found := relativesOf(t, c, outside, corpus.SimilarOptions{Top: 1, Filter: "high"})
		assert.Equal(t, map[string]corpus.Relation{"second-high.mid": corpus.AnotherVersion}, relationsOf(found))
	})
	t.Run("groups are not chained", func(t *testing.T) {
		last := 0
		groups, err := c.Groups(t.Context(), func(done, _ int) { last = done })
		require.NoError(t, err)
		var got [][]string
		for _, group := range groups {
			for i, path := range group.Paths {
				group.Paths[i] = filepath.Base(path)
			}
			got = append(got, group.Paths)
		}
		assert.Equal(t, [][]string{
			{"song-copy.mid", "song-more.mid", "song-varied.mid", "song.mid"}, {"medley-slow.mid", "medley.mid"}, {"second-high.mid", "second.mid"},
		}, got)
		assert.Equal(t, 40, last)
	})
	t.Run("a search folds them", func(t *testing.T) {
		options := corpus.SearchOptions{Top: 2, Pieces: true}
		pieces := corpus.ByPiece(search(t, c, typed(t, testtunes.Random(102, 70)[:20]), options))
		require.Len(t, pieces, 2)
		pieceOf := map[string]int{}
		for _, match := range search(t, c, typed(t, testtunes.Random(102, 70)[:20]), corpus.SearchOptions{}) {
			pieceOf[filepath.Base(match.Path)] = match.Piece
		}
		assert.Positive(t, pieceOf["song-more.mid"])
		assert.Equal(t, pieceOf["song-more.mid"], pieceOf["song-varied.mid"])
		assert.NotEqual(t, pieceOf["song-more.mid"], pieceOf["quotation.mid"])
	})
	t.Run("bad arguments", func(t *testing.T) {
		score, err := corpus.ReadScore(song)
		require.NoError(t, err)
		_, err = c.Similar(t.Context(), nil, corpus.SimilarOptions{})
		assert.ErrorContains(t, err, "a score")
		_, err = c.Similar(t.Context(), &corpus.Score{}, corpus.SimilarOptions{})
		assert.ErrorIs(t, err, corpus.ErrTooShort)
		_, err = c.Similar(t.Context(), score, corpus.SimilarOptions{Top: -1})
		assert.ErrorContains(t, err, "negative")
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		_, err = c.Similar(ended, score, corpus.SimilarOptions{})
		assert.ErrorIs(t, err, context.Canceled)
		_, err = c.Groups(ended, nil)
		assert.ErrorIs(t, err, context.Canceled)
	})
}
