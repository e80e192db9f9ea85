package web

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/synth"
)

// guessAlong asks as the page does, after every second of a recording. It returns the last guess, and when that was.
func guessAlong(ctx context.Context, index *corpus.Corpus, wav []byte) (guess guessJSON, seconds int, err error) {
	clip, err := audio.Decode(ctx, wav)
	for err == nil && !guess.Enough && (seconds+1)*clip.Rate <= len(clip.Samples) {
		seconds++
		soFar := synth.WAV(audio.Clip{Rate: clip.Rate, Samples: clip.Samples[:seconds*clip.Rate]})
		var answer reply
		answer, err = answerGuess(ctx, &request{
			params: params{values: url.Values{"previous": {guess.Path}}}, body: net.Buffers{soFar}, collection: collection{indexes: []*corpus.Corpus{index}},
		})
		err = errors.Join(err, json.Unmarshal(answer.body, &guess))
	}
	return guess, seconds, err
}

func TestGuessingStopsOnlyAtATuneThatIsThere(t *testing.T) {
	hum := humOfGreensleeves(t)
	guess, seconds, err := guessAlong(t.Context(), demo(t), hum)
	require.NoError(t, err)
	assert.Equal(t, guessJSON{"demo:greensleeves.mid", "Greensleeves", corpus.Strong, max(guess.Chance, 0.93), true}, guess)
	assert.Greater(t, seconds, 2)

	stranger, err := corpus.ParseScore("", midiOf(t, "", newTune))
	require.NoError(t, err)
	for _, wav := range [][]byte{synth.WAV(synth.Hum(stranger.Notes, synth.Voice{})), synth.WAV(audio.Clip{Rate: 8000, Samples: make([]float32, 16000)})} {
		guess, _, err = guessAlong(t.Context(), demo(t), wav)
		require.NoError(t, err)
		assert.False(t, guess.Enough)
	}
}

// BenchmarkEarlyStop hums real recordings into the page's rule for stopping, and fails unless 19 stops in 20 are right.
// The "absent" runs leave the sung songs out of the index, so there every stop is wrong.
// "-benchtime 1x" takes every recording once, and "-short" every fifth.
func BenchmarkEarlyStop(b *testing.B) {
	for _, set := range []string{"qbsh", "ioacas"} {
		others := evaldata.Dir(b, "tunes/essen-2k")
		b.Run(set, func(b *testing.B) {
			run := humAll(b, set, built(b, evaldata.Dir(b, set+"/songs"), others))
			require.NotEmpty(b, run.stops)
			b.ReportMetric(run.right/float64(len(run.stops)), "right")
			b.ReportMetric(float64(slices.Sorted(slices.Values(run.stops))[len(run.stops)/2]), "median-s")
			b.ReportMetric(float64(slices.Sorted(slices.Values(run.stops))[len(run.stops)*9/10]), "p90-s")
			require.GreaterOrEqual(b, run.right/float64(len(run.stops)), 0.95)
		})
		b.Run(set+"-absent", func(b *testing.B) { humAll(b, set, built(b, others)) })
	}
	b.Run("ioacas-absent-demo", func(b *testing.B) { humAll(b, "ioacas", demo(b)) })
}

func built(b *testing.B, folders ...string) *corpus.Corpus {
	index, _, err := corpus.Build(b.Context(), folders, nil)
	require.NoError(b, err)
	return index
}

type humRun struct {
	stops []int // seconds
	right float64
}

func humAll(b *testing.B, set string, index *corpus.Corpus) (run humRun) {
	defer index.Close()
	list, err := os.ReadFile(evaldata.Dir(b, set+"/audio.tsv"))
	require.NoError(b, err)
	var rows [][]string
	for i, line := range bytes.Split(bytes.TrimSpace(list), []byte("\n")) {
		if !testing.Short() || i%5 == 0 {
			rows = append(rows, strings.Split(string(line), "\t"))
		}
	}
	guesses, seconds, failures, folder := make([]guessJSON, len(rows)), make([]int, len(rows)), make([]error, len(rows)), evaldata.Dir(b, set)
	for b.Loop() {
		parallel.Each(len(rows), func(i int) {
			var wav []byte
			if wav, failures[i] = os.ReadFile(filepath.Join(folder, rows[i][0])); failures[i] == nil {
				guesses[i], seconds[i], failures[i] = guessAlong(b.Context(), index, wav)
			}
		})
	}
	require.NoError(b, errors.Join(failures...))
	for i, guess := range guesses {
		if guess.Enough {
			run.stops = append(run.stops, seconds[i])
			if slices.Contains(rows[i][1:], filepath.Base(guess.Path)) {
				run.right++
			}
		}
	}
	b.ReportMetric(float64(len(rows)), "hums")
	b.ReportMetric(float64(len(run.stops))/float64(len(rows)), "stopped")
	return run
}
