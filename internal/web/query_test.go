package web

import (
	"bytes"
	"context"
	"encoding/json"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/synth"
	"melodyfind/internal/wire"
	"melodyfind/midi"
)

func TestQueryAnswersAsTheLibraryDoes(t *testing.T) {
	s := demoSite(t, defaultLimits())
	var played bytes.Buffer
	require.NoError(t, midi.Write(&played, sampleTune(t, "sakura.mid").Score))
	for name, c := range map[string]struct {
		body, params string
		options      corpus.SearchOptions
	}{
		"audio":    {string(humOfGreensleeves(t)), "", corpus.SearchOptions{Top: 10}},
		"MIDI":     {played.String(), "top=2", corpus.SearchOptions{Top: 2}},
		"contour":  {"*RURURDDRDRDRD", "", corpus.SearchOptions{Top: 10}},
		"exact":    {"C D E D", "exact&top=0", corpus.SearchOptions{Exact: true}},
		"at start": {"C D E", "exact=1&at_start=true", corpus.SearchOptions{Top: 10, Exact: true, AtStart: true}},
		"filter":   {odeToJoy, "filter=JOY&exact=false", corpus.SearchOptions{Top: 10, Filter: "JOY"}},
	} {
		query, err := corpus.ParseQuery(t.Context(), name, strings.NewReader(c.body))
		require.NoError(t, err)
		matches, err := s.library.current.collection.Search(t.Context(), query, c.options)
		require.NoError(t, err)
		require.NotEmpty(t, matches, name)
		want, err := json.Marshal(wire.AnswerOf("-", query, matches))
		require.NoError(t, err)
		assert.JSONEq(t, string(want), string(s.query(c.params, c.body).body), name)
	}
	assert.JSONEq(t, `{"query":"a.txt","notation":"note names","matches":[],"more_would_help":true}`, string(s.query("name=a.txt&filter=nowhere", odeToJoy).body))
}

func TestDetailsLayAHumOverItsPassage(t *testing.T) {
	answer := decoded[queryJSON](t, demoSite(t, defaultLimits()).query("details", string(humOfGreensleeves(t))))
	assert.Equal(t, corpus.KindAudio, answer.Heard.Kind)
	assert.InDelta(t, 19, len(answer.Heard.Notes), 2)
	assert.NotEmpty(t, answer.Heard.Trace)

	best := answer.Matches[0]
	require.Equal(t, "Greensleeves", best.Title)
	require.Len(t, best.Detail.Notes, best.Occurrences[0].Notes)
	onTheTune := 0
	for _, point := range best.Detail.Trace {
		if slices.ContainsFunc(best.Detail.Notes, func(n wire.Note) bool {
			return n.Start <= point[0] && point[0] <= n.End && max(n.Pitch-point[1], point[1]-n.Pitch) < 1
		}) {
			onTheTune++
		}
	}
	assert.Greater(t, onTheTune, len(best.Detail.Trace)*3/4)
}

func TestDetailsLayTypedNotesOverTheirPassage(t *testing.T) {
	s := demoSite(t, defaultLimits())
	detail := decoded[queryJSON](t, s.query("details", "A A Bb C C Bb A G F F G A")).Matches[0].Detail
	require.Len(t, detail.Tones, len(detail.Notes))
	for i, tone := range detail.Tones {
		assert.InDelta(t, detail.Notes[i].Pitch, tone.Pitch, 0.01)
		assert.InDelta(t, detail.Notes[i].Start, tone.Start, 0.05)
	}
	contour := decoded[queryJSON](t, s.query("details", "*RURURDDRDRDRD"))
	assert.Empty(t, contour.Heard.Notes)
	assert.Len(t, contour.Matches[0].Detail.Notes, 14)
}

func TestBarsBetweenKeepsOnlyTheRunsInReach(t *testing.T) {
	bars := midi.Bars{{Start: 0, Length: 2, Number: 1}, {Start: 4, Length: 1, Number: 3}, {Start: 8, Length: 3, Number: 7}}
	assert.Equal(t, []barRunJSON{{1, 0, 2, 0}}, barsBetween(&corpus.Score{Bars: bars}, -1, 4))
	assert.Equal(t, []barRunJSON{{3, 4, 1, 0}, {7, 8, 3, 0}}, barsBetween(&corpus.Score{Bars: bars}, 4, 9))
	assert.Equal(t, []barRunJSON{{7, 8, 3, 0}}, barsBetween(&corpus.Score{Bars: bars}, 100, 200))
	assert.Equal(t, []barRunJSON{{1, 0, 2, 0}}, barsBetween(&corpus.Score{Bars: nil}, 100, 200))
}

func TestUnusableQueriesSayWhy(t *testing.T) {
	s := demoSite(t, defaultLimits())
	silence := synth.WAV(audio.Clip{Rate: 8000, Samples: make([]float32, 8000)})
	for _, c := range []struct{ body, code, cause string }{
		{"", "bad-query", "empty"},
		{"\x89PNG\r\n\x1a\n\x00\x00\x00\x00\x01\x02", "bad-query", "not MIDI"},
		{"C D Q", "bad-query", "Q"},
		{"C D", "too-short", "too short"},
		{string(silence), "silent", "silent"},
	} {
		assert.Contains(t, requireRefusal(t, s.query("", c.body), http.StatusUnprocessableEntity, c.code), c.cause)
	}
	for _, params := range []string{"top=-1", "top=many", "top=", "exact=perhaps", "filter=%zz"} {
		requireRefusal(t, s.query(params, odeToJoy), http.StatusBadRequest, "bad-request")
	}
	wrongMethod := s.get("/api/query")
	requireRefusal(t, wrongMethod, http.StatusMethodNotAllowed, "wrong-method")
	assert.Equal(t, http.MethodPost, wrongMethod.header.Get("Allow"))
}

func TestACancelledQueryIsNotSearched(t *testing.T) {
	collection := collection{indexes: []*corpus.Corpus{demo(t)}}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, body := range [][]byte{[]byte(odeToJoy), humOfGreensleeves(t)} {
		_, err := answerQuery(ctx, &request{body: net.Buffers{body}, collection: collection})
		assert.ErrorIs(t, err, context.Canceled)
	}
}
