package midi

import (
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestQuirks(t *testing.T) {
	list, err := os.ReadFile("testdata/quirks/expected.json")
	require.NoError(t, err)
	var expected map[string]struct {
		Pitches []uint8
		Step    float64
	}
	require.NoError(t, json.Unmarshal(list, &expected))
	require.NotEmpty(t, expected)
	for name, want := range expected {
		t.Run(name, func(t *testing.T) {
			data, err := os.ReadFile(filepath.Join("testdata/quirks", name))
			require.NoError(t, err)
			assert.True(t, Sniff(data))
			score := mustRead(t, string(data))
			require.Len(t, score.Parts, 1)
			assert.Equal(t, want.Pitches, pitchesOf(score))
			for i, n := range score.Parts[0].Notes {
				assert.InDelta(t, float64(i)*want.Step, n.Start, 1e-9)
				assert.InDelta(t, float64(i+1)*want.Step, n.End, 1e-9)
			}
		})
	}
}

func TestNotesArePairedWithTheirReleases(t *testing.T) {
	const on, off, later = "\x90\x3c\x50", "\x80\x3c\x00", "\x60"
	for name, c := range map[string]struct {
		events string
		spans  [][2]float64
	}{
		"repeated":             {play(0, 60, 60), [][2]float64{{0, .5}, {.5, 1}}},
		"struck before lifted": {"\x00" + on + later + on + "\x00" + off + later + off, [][2]float64{{0, .5}, {.5, 1}}},
		"overlapping":          {"\x00" + on + later + on + later + off + later + off, [][2]float64{{0, 1}, {.5, 1.5}}},
		"of no length":         {"\x00" + on + "\x00" + off + later + on + later + off, [][2]float64{{0, 0}, {.5, 1}}},
		"stray release":        {"\x00" + off + play(0, 60), [][2]float64{{0, .5}}},
		"one release missing":  {"\x00" + on + later + on + later + off + later + on + later + off, [][2]float64{{0, .5}, {.5, 1}, {1.5, 2}}},
		"all notes off":        {"\x00" + on + later + "\xb0\x7b\x00" + later + on + later + off, [][2]float64{{0, .5}, {1, 1.5}}},
	} {
		score := mustRead(t, file(0, c.events))
		require.Len(t, score.Parts, 1, name)
		var spans [][2]float64
		for _, n := range score.Parts[0].Notes {
			spans = append(spans, [2]float64{n.Start, n.End})
		}
		assert.Equal(t, c.spans, spans, name)
	}
}

func TestChordsComeHighestFirst(t *testing.T) {
	score := mustRead(t, file(0, "\x00\x90\x3c\x50\x00\x43\x50\x00\x40\x50\x60\xb0\x7b\x00"))
	assert.Equal(t, []uint8{67, 64, 60}, pitchesOf(score))
}

func TestOnlyFormat2PlaysTracksInSequence(t *testing.T) {
	for format, start := range []float64{0, 0, 1} {
		score := mustRead(t, file(format, play(0, 60, 62), play(0, 64)))
		require.Len(t, score.Parts, 2)
		assert.Equal(t, start, score.Parts[1].Notes[0].Start)
	}
}

func TestDrumsAndTuning(t *testing.T) {
	bank := func(channel, number byte) string {
		return string([]byte{0, statusControl | channel, byte(setBank), number, 0, statusProgram | channel, 0})
	}
	gsPart := func(block, drums byte) string {
		return "\x00\xf0\x0a\x41\x10\x42\x12\x40" + string([]byte{0x10 | block, 0x15, drums, 0, 0xf7})
	}
	const xgDrums = "\x00\xf0\x08\x43\x10\x4c\x08\x0a\x07\x02\xf7"
	const coarseTuning = "\x00\xb0\x65\x00\x00\x64\x02"
	for name, c := range map[string]struct {
		setup string
		want  []uint8 // channels 1, 10 and 11 play 60, 36 and 70
	}{
		"GM":                     {"", []uint8{60, 70}},
		"GM with bank 0":         {bank(9, 0), []uint8{60, 70}},
		"GM2 drums":              {bank(10, 120), []uint8{60}},
		"GM2 melodic":            {bank(9, 121), []uint8{60, 36, 70}},
		"GS drums":               {gsReset + gsPart(1, 2), []uint8{70}},
		"GS melodic":             {gsReset + gsPart(0, 0), []uint8{60, 36, 70}},
		"GS bank 127":            {gsReset + bank(0, 127), []uint8{60, 70}},
		"reset undoes":           {gsPart(1, 2) + gsReset, []uint8{60, 70}},
		"XG drum bank":           {xgReset + bank(10, 127), []uint8{60}},
		"XG bank and back":       {xgReset + bank(10, 127) + bank(10, 0), []uint8{60, 70}},
		"XG part mode":           {xgDrums, []uint8{60}},
		"XG melodic":             {xgReset + bank(9, 0), []uint8{60, 36, 70}},
		"for both GS and XG":     {gsReset + xgReset + bank(9, 0), []uint8{60, 70}},
		"XG part mode and back":  {xgReset + xgDrums + bank(10, 0), []uint8{60, 70}},
		"XG bank, then mode":     {xgReset + bank(10, 0) + xgDrums + "\x00\xca\x01", []uint8{60}},
		"XG All Parameter Reset": {xgDrums + "\x00\xf0\x08\x43\x10\x4c\x00\x00\x7f\x00\xf7", []uint8{60, 70}},
		"RPN cleared":            {coarseTuning + "\x00\x79\x00\x00\x06\x42", []uint8{60, 70}},
		"tuning outlives that":   {coarseTuning + "\x00\x06\x42\x00\x79\x00", []uint8{62, 70}},
		"another port":           {meta(metaPort, "\x01") + gsPart(1, 2), []uint8{60, 70}},
		"coarse tuning":          {coarseTuning + "\x00\x06\x42", []uint8{62, 70}},
		"data entry of an NRPN":  {coarseTuning + "\x00\x63\x01\x00\x06\x42", []uint8{60, 70}},
		"master tuning":          {"\x00\xf0\x07\x7f\x7f\x04\x04\x00\x3f\xf7", []uint8{59, 69}},
	} {
		score := mustRead(t, file(1, c.setup, play(0, 60), play(9, 36), play(10, 70)))
		assert.Equal(t, c.want, pitchesOf(score), name)
		assert.Empty(t, score.Warnings, name)
	}
	assert.Equal(t, []uint8{60}, pitchesOf(mustRead(t, file(0, play(0, 60)+gsPart(1, 1)+play(0, 36)))), "switched midway")
}

func TestFileWithoutPitchedNotesIsNoError(t *testing.T) {
	assert.Empty(t, mustRead(t, file(0, "")).Parts)
	assert.Empty(t, mustRead(t, file(0, play(9, 36))).Parts)
}

func TestScoreOutlivesItsBytes(t *testing.T) {
	source := file(1, named("Greensleeves"), named("Lute")+play(0, scale...))
	data := []byte(source)
	score, err := Read(data)
	require.NoError(t, err)
	clear(data)
	mustRead(t, file(0, play(0, 40, 41)))
	assert.Equal(t, mustRead(t, source), score)
}

func TestOtherContentIsNamed(t *testing.T) {
	for content, cause := range map[string]string{
		"":                                 "empty",
		"\n<!DOCTYPE HTML><p>404":          "HTML",
		"C4 D4 E4":                         "text",
		"a file starts with MThd":          "text",
		"MThd starts a file":               "header",
		"RIFF\x00\x00\x00\x00WAVEfmt ":     "WAV",
		"ID3\x03" + file(0, ""):            "MP3",
		"PK\x03\x04" + file(0, ""):         "ZIP",
		strings.Repeat("\x00", 100):        "zero",
		"\x01\x02\x03\x04\x05\x06\x07\x08": "no MIDI header",
	} {
		_, err := Read([]byte(content))
		assert.ErrorIs(t, err, ErrNotMIDI)
		assert.ErrorContains(t, err, cause)
		assert.False(t, Sniff([]byte(content)), "%q", content)
	}
}

func TestLimits(t *testing.T) {
	manyTracks := make([]string, maxParts/2+1)
	for i := range manyTracks {
		manyTracks[i] = play(0, 60) + play(1, 60)
	}
	for want, data := range map[error]string{
		errTooLarge:       file(0, "") + strings.Repeat("\x00", MaxFileSize),
		errTooManyNotes:   file(0, play(0, 60)+"\x00\x90\x3c\x50"+strings.Repeat("\x00\x3c\x50", MaxNotes-1)),
		errTooManyParts:   file(1, manyTracks...),
		errTooManyChanges: file(0, "\x00\xc0\x00"+strings.Repeat("\x01\x01", maxChanges)),
	} {
		_, err := Read([]byte(data))
		assert.Equal(t, want, err)
	}
	assert.Equal(t, []uint8{60}, pitchesOf(mustRead(t, file(0, play(0, 60)))), "a refusal leaves nothing behind")
}

func TestMusicPastMaxDurationIsLeftOut(t *testing.T) {
	longRest := strings.Repeat("\xff\xff\xff\x7f\xb0\x07\x40", 3)
	score := mustRead(t, file(0, play(0, 60)+longRest+play(0, 62)))
	assert.Equal(t, []uint8{60}, pitchesOf(score))
	assert.Equal(t, tooLong.warnings(), score.Warnings)
}

func TestClaimedLengthsAreNotAllocated(t *testing.T) {
	data := []byte(fileHeader(0, 1) + chunkOfLength(trackTag, 256<<20, "\x00\xff\x01\xff\xff\xff\x7fA"))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Read(data)
	runtime.ReadMemStats(&after)
	assert.ErrorContains(t, err, "cut off")
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
}
