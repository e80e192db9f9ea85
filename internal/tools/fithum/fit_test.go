package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/search/sung"
)

// madeUp returns queries whose right alignment has less of the first clue. The other clues are noise.
func madeUp(count int) (queries []query) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range count {
		q := query{Set: "made up", Singer: fmt.Sprint("singer", i%7), Song: fmt.Sprint("song", i%11), Changes: 10 + i%20}
		for file := range 10 {
			f := sung.Finalist{File: file}
			f.Evidence[0], f.Evidence[1] = 1+0.1*random.Float32(), random.Float32()
			if file == 3 {
				f.Evidence[0] = 0.5
			}
			q.Finalists, q.Right = append(q.Finalists, f), append(q.Right, file == 3)
		}
		queries = append(queries, q)
	}
	return queries
}

func TestTheFitWeighsWhatTellsAndNotWhatDoesNot(t *testing.T) {
	model := fit(madeUp(60))
	assert.Less(t, model.Weights[0], float32(-8))
	assert.InDelta(t, 0, model.Weights[1], 1)
	assert.InDelta(t, model.Weights[0], model.Usual+20*model.EachChange, 3)
}

func TestTheReportNeverFitsOnTheQuerysOwnSongOrSinger(t *testing.T) {
	top1 := func(change func(*query)) string {
		queries := madeUp(40)
		for i := range queries {
			change(&queries[i])
		}
		var text strings.Builder
		report(&text, queries)
		return text.String()
	}
	assert.Contains(t, top1(func(*query) {}), "top-1 1.000")
	assert.Contains(t, top1(func(q *query) { q.Song = "one" }), "top-1 0.000", "there is no other song to learn from")
	assert.Contains(t, top1(func(q *query) { q.Singer = "one" }), "top-1 0.000")
}
