package midi

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

func FuzzRead(f *testing.F) {
	paths, err := filepath.Glob("testdata/quirks/*.mid")
	require.NoError(f, err)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(data)
	}
	f.Add([]byte(file(2, named("\x82\xb3\x82\xad")+gsReset+timeSignature(3, 2)+playRunning(scale...), xgReset+tempo(1)+play(9, 36))))
	f.Add([]byte(file(1, named("\"A Tune\" by Me")+sing(metaLyric, "la |la\r"), rpn(0, rpnZone, 9)+wheel(0, 1, 0.5)+play(1, scale...)+wheel(9, 0, 1))))
	f.Fuzz(func(t *testing.T, data []byte) {
		score, err := ReadNamed(string(data[:len(data)%16]), data)
		if err != nil {
			return
		}
		require.True(t, Sniff(data))
		requirePrintable(t, score.Title)
		for _, text := range score.Text {
			requirePrintable(t, text)
		}
		requirePrintable(t, strings.ReplaceAll(joinSyllables(score.Lyrics), "\n", " "))
		for _, part := range score.Parts {
			requireValidPart(t, part)
		}
		requireValidBars(t, score.Bars)
		again := pitchesOf(mustRead(t, written(t, score))) // what is left beside keyswitches may look like more of them
		require.LessOrEqual(t, len(again), len(pitchesOf(score)))
		require.Equal(t, len(score.Parts) == 0, len(again) == 0)
	})
}

func requirePrintable(t *testing.T, text string) {
	require.True(t, utf8.ValidString(text))
	require.False(t, strings.ContainsFunc(text, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Bidi_Control) }))
}

func requireValidPart(t *testing.T, part Part) {
	requirePrintable(t, part.Name)
	require.NotEmpty(t, part.Name)
	require.NotEmpty(t, part.Notes)
	previous := Note{Pitch: 127}
	for _, n := range part.Notes {
		ordered := previous.Start < n.Start || previous.Start == n.Start && previous.Pitch >= n.Pitch
		if !(ordered && n.Start <= n.End && n.End <= MaxDuration && n.Pitch < 128 && n.Velocity >= 1 && n.Velocity < 128) {
			t.Fatalf("%v after %v", n, previous)
		}
		previous = n
	}
}

func requireValidBars(t *testing.T, bars Bars) {
	previous := BarRun{Start: math.Inf(-1), Number: -1}
	for _, run := range bars {
		if !(run.Start >= previous.Start && run.Start <= MaxDuration && run.Number > previous.Number && run.Number <= math.MaxInt32 && run.Length > 0 && run.Beats > 0) {
			t.Fatalf("%v after %v", run, previous)
		}
		previous = run
	}
}
