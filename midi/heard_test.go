package midi

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// wheel bends a channel by a share of its range, some ticks after the last event.
func wheel(delta, channel byte, share float64) string {
	value := min(16383, 8192+int(math.Round(8192*share)))
	return string([]byte{delta, statusBend | channel, byte(value & 0x7f), byte(value >> 7)})
}

func control(channel, number, value byte) string {
	return string([]byte{0, statusControl | channel, number, value})
}

func rpn(channel, number, value byte) string {
	return control(channel, byte(setRPNHigh), 0) + control(channel, byte(setRPNLow), number) + control(channel, byte(setDataEntry), value)
}

func program(channel, number byte) string { return string([]byte{0, statusProgram | channel, number}) }

// holding keeps middle C down for a second, while the wheel follows a function of the time in seconds.
func holding(share func(float64) float64) string {
	events := wheel(0, 0, share(0)) + "\x00\x90\x3c\x50"
	for step := 1; step < 96; step++ {
		events += wheel(2, 0, share(float64(step)/96))
	}
	return events + "\x02\x80\x3c\x00"
}

func ramp(t, from, to float64) float64 { return min(max((t-from)/(to-from), 0), 1) }

func TestOnlyHeldBendsAreNotes(t *testing.T) {
	vibrato := func(t, hertz float64) float64 { return math.Sin(2 * math.Pi * hertz * t) }
	up := holding(func(t float64) float64 { return ramp(t, 0.4, 0.5) })
	for name, c := range map[string]struct {
		events string
		want   []uint8
	}{
		"bend up":           {up, []uint8{60, 62}},
		"and release":       {holding(func(t float64) float64 { return ramp(t, 0.2, 0.3) - ramp(t, 0.6, 0.7) }), []uint8{60, 62, 60}},
		"slow glide":        {holding(func(t float64) float64 { return ramp(t, 0.15, 0.85) }), []uint8{60, 62}},
		"bent beforehand":   {wheel(0, 0, -0.5) + play(0, 60, 64), []uint8{59, 63}},
		"vibrato":           {holding(func(t float64) float64 { return 0.5 * vibrato(t, 5) }), []uint8{60}},
		"wide slow vibrato": {holding(func(t float64) float64 { return vibrato(t, 3) }), []uint8{60}},
		"bend and vibrato":  {holding(func(t float64) float64 { return ramp(t, 0.3, 0.4) * (0.5 + 0.2*vibrato(t, 6)) }), []uint8{60, 61}},
		"scoop":             {holding(func(t float64) float64 { return ramp(t, 0.03, 0.25) - 1 }), []uint8{60}},
		"fall":              {holding(func(t float64) float64 { return -ramp(t, 0.7, 0.97) }), []uint8{60}},
		"quarter tone":      {wheel(0, 0, 0.25) + play(0, 60), []uint8{60}},
		"range by RPN":      {rpn(0, rpnBendRange, 12) + up, []uint8{60, 72}},
		"range in cents":    {rpn(0, rpnBendRange, 2) + control(0, byte(setFineDataEntry), 90) + up, []uint8{60, 63}},
		"range by GS":       {"\x00\xf0\x0a\x41\x10\x42\x12\x40\x21\x10\x47\x00\xf7" + up, []uint8{60, 67}},
		"range by XG":       {"\x00\xf0\x08\x43\x10\x4c\x08\x00\x23\x45\xf7" + up, []uint8{60, 65}},
		"range of nothing":  {rpn(0, rpnBendRange, 0) + up, []uint8{60}},
		"another channel":   {wheel(0, 1, 1) + play(0, 60), []uint8{60}},
		"controllers reset": {wheel(0, 0, 1) + play(0, 60) + control(0, byte(resetControllers), 0) + play(0, 60), []uint8{62, 60}},
		"system reset":      {wheel(0, 0, 1) + play(0, 60) + gsReset + play(0, 60), []uint8{62, 60}},
		"MPE member":        {rpn(0, rpnZone, 15) + wheel(0, 1, 3.0/48) + play(1, 60) + play(2, 60), []uint8{63, 60}},
		"MPE shared range":  {rpn(0, rpnZone, 15) + rpn(2, rpnBendRange, 12) + wheel(0, 1, 0.5) + play(1, 60), []uint8{66}},
		"MPE manager":       {rpn(0, rpnZone, 15) + wheel(0, 0, 1) + wheel(0, 1, 3.0/48) + play(1, 60) + play(2, 60), []uint8{65, 62}},
	} {
		assert.Equal(t, c.want, pitchesOf(mustRead(t, file(0, c.events))), name)
	}
	part := mustRead(t, file(1, wheel(0x60, 0, 1), "\x00\x90\x3c\x50\x81\x40\x3c\x00")).Parts[0]
	assert.Equal(t, []Note{{0, 0.5, 60, 80}, {0.5, 1, 62, 80}}, part.Notes, "bent from another track")
	assert.Equal(t, []Note{{0, 1, 60, 80}}, part.Written)
	assert.Nil(t, mustRead(t, file(0, wheel(0, 0, 0.1)+play(0, 60))).Parts[0].Written)
}

// chords plays each list of pitches together for a beat, on the channels that are asked for in turn.
func chords(channelOf func(note int, pitch uint8) byte, lists ...[]uint8) (events string) {
	note := 0
	for _, pitches := range lists {
		var offs []byte
		for _, p := range pitches {
			channel := channelOf(note, p)
			events, offs = events+string([]byte{0, statusNoteOn | channel, p, 80}), append(offs, 0, statusNoteOff|channel, p, 0)
			note++
		}
		events += "\x60" + string(offs[1:])
	}
	return events
}

func TestSpreadChannelsAreOnePart(t *testing.T) {
	var tune, triads, hymn [][]uint8
	for _, p := range slices.Concat(scale, scale, scale) {
		tune, triads = append(tune, []uint8{p}), append(triads, []uint8{p + 7, p + 4, p})
		hymn = append(hymn, []uint8{p + 12, p + 4, p - 5, p - 12})
	}
	rotate := func(first, count int) func(int, uint8) byte {
		return func(note int, _ uint8) byte { return byte(first + note%count) }
	}
	byString := func(_ int, pitch uint8) byte { return (76 - pitch) / 5 }
	for name, c := range map[string]struct {
		data  string
		parts int
		notes int
	}{
		"MPE":                   {file(0, rpn(0, rpnZone, 15)+chords(rotate(1, 15), hymn...)), 1, 96},
		"MPE upper zone":        {file(0, rpn(15, rpnZone, 7)+chords(rotate(8, 7), triads...)), 1, 72},
		"MPE in many tracks":    {file(1, rpn(0, rpnZone, 15), play(8, 60), play(9, 62), play(10, 64)), 1, 3},
		"MPE beside drums":      {file(0, rpn(0, rpnZone, 4)+chords(rotate(1, 4), tune...)+play(9, 36)+play(10, 50)), 2, 25},
		"MPE switched off":      {file(0, rpn(0, rpnZone, 15)+rpn(0, rpnZone, 0)+play(1, 60)+play(9, 36)), 1, 1},
		"MPE undeclared":        {file(0, chords(rotate(1, 7), triads...)), 1, 72},
		"tune across strings":   {file(0, chords(byString, tune...)), 1, 24},
		"chords across strings": {file(1, "", named("Guitar")+chords(rotate(0, 3), triads...)), 1, 72},
		"spare channel":         {file(1, "", play(0, scale...)+play(1, 74)+play(0, scale...)), 1, 17},
		"choir":                 {file(0, chords(rotate(0, 4), hymn...)), 4, 96},
		"choir in a track":      {file(1, "", chords(rotate(0, 4), hymn...)), 4, 96},
		"two instruments":       {file(0, program(1, 73)+chords(rotate(0, 2), tune...)), 2, 24},
		"echo":                  {file(0, strings.Repeat(play(0, 60)+play(1, 60)+play(0, 62)+play(1, 62)+play(0, 64)+play(1, 64), 4)), 2, 24},
	} {
		score := mustRead(t, c.data)
		assert.Len(t, score.Parts, c.parts, name)
		assert.Len(t, pitchesOf(score), c.notes, name)
		for _, part := range score.Parts {
			requireValidPart(t, part)
		}
	}
}

func TestKeyswitchesAreLeftOut(t *testing.T) {
	tap := func(key byte) string { return string([]byte{0, statusNoteOn, key, 80, 8, statusNoteOff, key, 0}) }
	for name, c := range map[string]struct {
		events string
		want   []uint8
	}{
		"below the piano":  {play(0, 12, 60, 62, 14, 64), []uint8{60, 62, 64}},
		"tapped ahead":     {tap(24) + play(0, 60, 62) + tap(26) + play(0, 64), []uint8{60, 62, 64}},
		"above a bass":     {tap(96) + play(0, 36, 38) + tap(97) + play(0, 40), []uint8{36, 38, 40}},
		"below a violin":   {program(0, 40) + play(0, 24, 60, 62), []uint8{60, 62}},
		"oom-pah":          {play(0, 31, 60, 33, 62), []uint8{31, 60, 33, 62}},
		"a very low scale": {play(0, 17, 19, 21, 23, 24), []uint8{17, 19, 21, 23, 24}},
	} {
		assert.Equal(t, c.want, pitchesOf(mustRead(t, file(0, c.events))), name)
	}
	assert.Equal(t, scale, pitchesOf(mustRead(t, file(1, play(0, 0, 2), play(0, scale...)))), "on a track of their own")
}

func TestDoubledDrumsAreLeftOut(t *testing.T) {
	beat := []uint8{36, 42, 38, 42, 36, 42, 38, 46}
	for name, c := range map[string]struct {
		tracks []string
		want   []uint8
	}{
		"channel 16":           {[]string{play(9, beat...), play(15, beat...)}, nil},
		"any channel":          {[]string{play(3, beat...), play(9, beat...)}, nil},
		"other times":          {[]string{play(9, beat...), "\x30" + play(3, beat...)[1:]}, beat},
		"a tune on channel 10": {[]string{play(9, scale...), play(3, scale...)}, scale},
	} {
		assert.Equal(t, c.want, pitchesOf(mustRead(t, file(1, c.tracks...))), name)
	}
}

func TestChangesOfModeEndNotes(t *testing.T) {
	for number := byte(124); number < 128; number++ {
		score := mustRead(t, file(0, "\x00\x90\x3c\x50\x60"+control(0, number, 0)[1:]+"\x60"+play(0, 62)[1:]))
		assert.Equal(t, 0.5, score.Parts[0].Notes[0].End)
		assert.Empty(t, score.Warnings)
	}
}

func TestLongMetaEventsAreValid(t *testing.T) {
	for _, extra := range []string{"\x00", "\x00\x00\x00", "\x01\x02\x03\x04\x05", strings.Repeat("\xff", 20), "future use"} {
		longer := meta(metaTempo, "\x0f\x42\x40"+extra) + meta(metaMetre, "\x03\x02\x18\x08"+extra) + meta(metaKey, "\x00\x00"+extra)
		for _, data := range []string{file(0, longer+play(0, scale...)), file(1, longer, play(0, scale...))} {
			score := mustRead(t, data)
			assert.Equal(t, Bars{{0, 3, 1, 3}}, score.Bars, "%q", extra)
			assert.Equal(t, scale, pitchesOf(score))
			assert.Empty(t, score.Warnings)
		}
	}
}

func TestWriteRoundTripsNestedNotes(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	for range 200 {
		want := &Score{Parts: make([]Part, 1+rng.IntN(20))}
		for i := range want.Parts {
			part := &want.Parts[i]
			part.Program = uint8(rng.IntN(10))
			for range 1 + rng.IntN(12) {
				start := float64(rng.IntN(8))
				part.Notes = append(part.Notes, Note{start, start + float64(rng.IntN(8)), uint8(60 + rng.IntN(2)), uint8(1 + rng.IntN(127))})
			}
		}
		got := mustRead(t, written(t, want))
		require.Len(t, got.Parts, len(want.Parts))
		for i, part := range want.Parts {
			assert.Equal(t, part.Program, got.Parts[i].Program)
			require.Equal(t, len(part.Notes), len(got.Parts[i].Notes))
			for j := range got.Parts[i].Notes {
				n := &got.Parts[i].Notes[j]
				n.Start, n.End = math.Round(n.Start*1000)/1000, math.Round(n.End*1000)/1000
			}
			require.ElementsMatch(t, part.Notes, got.Parts[i].Notes)
		}
	}
}
