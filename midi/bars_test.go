package midi

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestBarsAtAndStart(t *testing.T) {
	bars := Bars{{Start: 0, Length: 2, Number: 1, Beats: 4}, {Start: 4, Length: 3, Number: 3, Beats: 3}}
	for _, c := range []struct {
		bars    Bars
		seconds float64
		bar     int
		beat    float64
	}{
		{nil, 0, 1, 1}, {nil, 2.5, 2, 2}, {bars, -1, 1, 1}, {bars, 3.5, 2, 4},
		{bars, 3.999, 3, 1}, {bars, 4, 3, 1}, {bars, 12, 5, 3},
	} {
		bar, beat := c.bars.At(c.seconds)
		assert.Equal(t, c.bar, bar, c.seconds)
		assert.InDelta(t, c.beat, beat, 1e-9, c.seconds)
	}
	assert.Equal(t, []float64{0, 2, 4, 7}, []float64{bars.Start(1), bars.Start(2), bars.Start(3), bars.Start(4)})
	assert.Equal(t, 6.0, Bars(nil).Start(4))
}

func TestUpbeatIsTheEndOfBarZero(t *testing.T) {
	score := mustRead(t, file(0, timeSignature(1, 2)+quarters(1)+timeSignature(3, 2)+quarters(6)+timeSignature(6, 3)+quarters(3)))
	bar, beat := score.Bars.At(0)
	assert.Equal(t, 0, bar)
	assert.InDelta(t, 3, beat, 1e-9)
	assert.Equal(t, []float64{0, 0.5, 2}, []float64{score.Bars.Start(0), score.Bars.Start(1), score.Bars.Start(2)})
	assert.Equal(t, []Metre{{0, 3, 4}, {3.5, 6, 8}}, score.Metres)
}

func timeSignature(beats, unitPower byte) string {
	return meta(metaMetre, string([]byte{beats, unitPower, 24, 8}))
}

func tempo(microseconds int) string {
	return meta(metaTempo, string([]byte{byte(microseconds >> 16), byte(microseconds >> 8), byte(microseconds)}))
}

func quarters(count int) string { return strings.Repeat(play(0, 60), count) }

func TestBarsFollowMetreAndTempo(t *testing.T) {
	for name, c := range map[string]struct {
		events string
		want   Bars
	}{
		"default":                  {quarters(9), Bars{{0, 2, 1, 4}}},
		"restated":                 {quarters(4) + timeSignature(4, 2) + tempo(500_000) + quarters(8), Bars{{0, 2, 1, 4}}},
		"to six-eight":             {quarters(8) + timeSignature(6, 3) + quarters(6), Bars{{0, 2, 1, 4}, {4, 1.5, 3, 6}}},
		"upbeat":                   {quarters(1) + timeSignature(4, 2) + quarters(8), Bars{{-1.5, 2, 0, 4}}},
		"upbeat in its own metre":  {timeSignature(1, 2) + quarters(1) + timeSignature(6, 3) + quarters(6), Bars{{-1, 1.5, 0, 6}}},
		"changing metres":          {timeSignature(5, 2) + quarters(5) + timeSignature(6, 2) + quarters(6) + timeSignature(5, 2) + quarters(5), Bars{{0, 2.5, 1, 5}, {2.5, 3, 2, 6}, {5.5, 2.5, 3, 5}}},
		"split bar":                {quarters(8) + timeSignature(3, 2) + quarters(3) + timeSignature(1, 2) + quarters(1) + timeSignature(4, 2) + quarters(8), Bars{{0, 2, 1, 4}}},
		"split in halves":          {quarters(8) + timeSignature(2, 2) + quarters(4) + timeSignature(4, 2) + quarters(8), Bars{{0, 2, 1, 4}}},
		"split by restating":       {quarters(7) + timeSignature(4, 2) + quarters(1) + timeSignature(4, 2) + quarters(8), Bars{{0, 2, 1, 4}}},
		"split before a new metre": {quarters(4) + timeSignature(3, 2) + quarters(3) + timeSignature(1, 2) + quarters(1) + timeSignature(6, 3) + quarters(6), Bars{{0, 2, 1, 4}, {4, 1.5, 3, 6}}},
		"one short bar":            {quarters(8) + timeSignature(2, 2) + quarters(2) + timeSignature(4, 2) + quarters(8), Bars{{0, 2, 1, 4}, {4, 1, 3, 2}, {5, 2, 4, 4}}},
		"slower in midbar":         {quarters(6) + tempo(1e6) + quarters(10), Bars{{0, 2, 1, 4}, {2, 3, 2, 4}, {5, 4, 3, 4}}},
		"a tick late":              {"\x01" + timeSignature(3, 2)[1:] + quarters(6), Bars{{0, 1.5, 1, 3}}},
	} {
		assert.Equal(t, c.want, mustRead(t, file(0, c.events)).Bars, name)
	}
}

func TestEveryDownbeatStartsItsBar(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		var events string
		var downbeats []int
		for beats, notes := 4, 0; len(downbeats) < 20; notes += beats {
			if len(downbeats) > 1 && rng.IntN(4) == 0 {
				beats = 4 + rng.IntN(4) // no two such bars make one
				events += timeSignature(byte(beats), 2)
			}
			downbeats = append(downbeats, notes)
			for range beats {
				if rng.IntN(8) == 0 {
					events += tempo(200_000 + rng.IntN(1e6))
				}
				events += quarters(1)
			}
		}
		score := mustRead(t, file(0, events))
		assert.LessOrEqual(t, len(score.Bars), len(downbeats))
		for i, note := range downbeats {
			assert.InDelta(t, score.Parts[0].Notes[note].Start, score.Bars.Start(i+1), 1e-6)
		}
	}
}

func TestBarsAreBounded(t *testing.T) {
	twoBars := timeSignature(1, 2) + quarters(1) + timeSignature(2, 3) + quarters(1)
	score := mustRead(t, file(0, strings.Repeat(twoBars, maxBarRuns)))
	assert.Len(t, score.Bars, maxBarRuns)
	assert.Equal(t, tooManyBars.warnings(), score.Warnings)
}
