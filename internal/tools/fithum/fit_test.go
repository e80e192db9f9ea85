package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/search/sung"
)

// madeUp returns queries whose right alignment has less of the first clue of its notes. The others are noise.
func madeUp(count int) (queries []query) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range count {
		q := query{set: "made up", path: fmt.Sprint("singer", i%7), song: fmt.Sprint("song", i%11)}
		for file := range 4 {
			f := sung.Finalist{File: file, Evidence: sung.Evidence{Notes: [][sung.NoteClues]float32{{1, random.Float32()}, {1, random.Float32()}}}}
			if file == 3 {
				f.Evidence.Notes[0][0], f.Evidence.Passage[sung.FirstAgainst] = 0, 1
			}
			q.finalists, q.right = append(q.finalists, f), append(q.right, file == 3)
		}
		queries = append(queries, q)
	}
	return queries
}

func TestTheFitFindsWhatTellsAndKeepsTheSignsOfAPassage(t *testing.T) {
	var model sung.Model
	queries := madeUp(600)
	model.Notes, model.Passage = fitRanking(queries)
	assert.Greater(t, model.Odds(&queries[0].finalists[3].Evidence), float32(1))
	assert.Less(t, model.Odds(&queries[0].finalists[0].Evidence), float32(-1))
	assert.Zero(t, model.Passage[0][sung.FirstAgainst])
}

func TestTheReportNeverFitsOnTheQuerysOwnSongOrSinger(t *testing.T) {
	top1 := func(change func(*query)) string {
		queries := madeUp(600)
		for i := range queries {
			change(&queries[i])
		}
		var text strings.Builder
		report(&text, queries)
		return text.String()
	}
	assert.Contains(t, top1(func(*query) {}), "top-1 1.000")
	assert.Contains(t, top1(func(q *query) { q.song = "one" }), "top-1 0.000", "there is no other song to learn from")
	assert.Contains(t, top1(func(q *query) { q.path = "one" }), "top-1 0.000")
}
