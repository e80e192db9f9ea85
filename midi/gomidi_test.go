package midi

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gitlab.com/gomidi/midi/v2/smf"

	"melodyfind/internal/testkit/evaldata"
)

func dataFiles(tb testing.TB, set string) map[string][]byte {
	files := map[string][]byte{}
	require.NoError(tb, filepath.WalkDir(evaldata.Dir(tb, set), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path], err = os.ReadFile(path)
		}
		return err
	}))
	return files
}

// onsets are a file's notes without their parts and ends.
type onsets []Note

func (o onsets) sorted() onsets {
	slices.SortFunc(o, func(a, b Note) int {
		return cmp.Or(cmp.Compare(a.Pitch, b.Pitch), cmp.Compare(a.Start, b.Start), cmp.Compare(a.Velocity, b.Velocity))
	})
	return o
}

func ourOnsets(score *Score) onsets {
	var o onsets
	for _, part := range score.Parts {
		for _, n := range (&strand{Part: part}).pressed() {
			o = append(o, Note{Start: n.Start, Pitch: n.Pitch, Velocity: n.Velocity})
		}
	}
	return o.sorted()
}

// gomidiOnsets times gomidi's events by stepping through them in order. It knows only General MIDI's drums.
func gomidiOnsets(file *smf.SMF) onsets {
	var messages []timedMessage
	for _, track := range file.Tracks {
		var tick int64
		for _, e := range track {
			tick += int64(e.Delta)
			messages = append(messages, timedMessage{tick, []byte(e.Message)})
		}
	}
	slices.SortStableFunc(messages, func(a, b timedMessage) int { return cmp.Compare(a.tick, b.tick) })
	var o onsets
	var tick int64
	seconds, bpm, division := 0.0, 120.0, float64(file.TimeFormat.(smf.MetricTicks))
	for _, m := range messages {
		seconds, tick = seconds+float64(m.tick-tick)/division*60/bpm, m.tick
		smf.Message(m.message).GetMetaTempo(&bpm)
		var channel, pitch, velocity uint8
		if smf.Message(m.message).GetNoteStart(&channel, &pitch, &velocity) && channel != drumChannel {
			o = append(o, Note{Start: seconds, Pitch: pitch, Velocity: velocity})
		}
	}
	return o.sorted()
}

func TestGeneratedFilesAgreeWithGomidi(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for range 100 {
		tracks := make([]string, 1+rng.IntN(4))
		for i := range tracks {
			for range 10 {
				tracks[i] += play(byte(rng.IntN(16)), randomPitches(rng, 1+rng.IntN(4))...) + playRunning(randomPitches(rng, 3)...)
				tracks[i] += tempo(100_000 + rng.IntN(1e6))
			}
		}
		data := file(1, tracks...)
		theirs, err := smf.ReadFrom(strings.NewReader(data))
		require.NoError(t, err)
		requireSameNotes(t, gomidiOnsets(theirs), ourOnsets(mustRead(t, data)), 1e-6)
	}
}

// readWithGomidi turns gomidi's panics into errors.
func readWithGomidi(data []byte) (file *smf.SMF, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("gomidi panicked")
		}
	}()
	return smf.ReadFrom(bytes.NewReader(data))
}

// isGeneralMIDI reports whether a file moves no drums, retunes nothing and has no notes that go unheard.
func isGeneralMIDI(t *testing.T, data []byte) bool {
	var r reader
	require.NoError(t, r.readChunks(data[findHeader(data):]))
	r.voices.set(r.settings)
	r.clock.set(r.header, r.tempos)
	strands, err := r.strands()
	require.NoError(t, err)
	kept := len(r.drums)
	for _, s := range strands {
		kept += len(s.pressed())
	}
	if kept < len(r.notes) {
		return false
	}
	for number := range uint8(portCount) {
		for channel, state := range r.voices.port(number).channels {
			if slices.ContainsFunc(state.history, func(v voiceChange) bool { return v.transpose != 0 || v.drums != (channel == drumChannel) }) {
				return false
			}
		}
	}
	return true
}

// runsStatusPastMeta finds the quirk on which gomidi silently loses a note.
func runsStatusPastMeta(data []byte) bool {
	for _, chunk := range bytes.Split(data, []byte(trackTag))[1:] {
		s := scanner{data: chunk[min(4, len(chunk)):]}
		for previous := byte(0); s.next() == sound && !s.endsTrack(); previous = s.status {
			if previous >= statusSysEx && !s.hasStatus {
				return true
			}
		}
	}
	return false
}

func TestWildFilesAreReadAndAgreeWithGomidi(t *testing.T) {
	files, compared := dataFiles(t, "wild"), 0
	for path, data := range files {
		score, err := Read(data)
		if err != nil {
			assert.NotContains(t, string(data), trackTag, path)
			continue
		}
		if len(score.Warnings) > 0 || !isGeneralMIDI(t, data) || runsStatusPastMeta(data) {
			continue
		}
		if theirs, err := readWithGomidi(data); err == nil {
			compared++
			t.Run(filepath.Base(path), func(t *testing.T) { requireSameNotes(t, gomidiOnsets(theirs), ourOnsets(score), 1e-6) })
		}
	}
	t.Logf("compared %d of %d files", compared, len(files))
	assert.Greater(t, compared, len(files)*8/10)
}

func TestConformanceScales(t *testing.T) {
	checked := 0
	for path, data := range dataFiles(t, "conformance") {
		if textIsWrong := strings.Contains(path, "note-on-velocity"); textIsWrong || !bytes.Contains(data, []byte("C-Major scale")) {
			continue
		}
		checked++
		assert.Equal(t, scale, pitchesOf(mustRead(t, string(data))), path)
	}
	assert.Greater(t, checked, 20)
}

func BenchmarkReadWild(b *testing.B) {
	files := dataFiles(b, "wild")
	var ours, theirs time.Duration
	size := 0
	for b.Loop() {
		start := time.Now()
		for path, data := range files {
			size += len(data)
			_, _ = ReadNamed(path, data)
		}
		ours += time.Since(start)
		start = time.Now()
		for _, data := range files {
			_, _ = readWithGomidi(data)
		}
		theirs += time.Since(start)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(size)/1e6/ours.Seconds(), "MB/s")
	b.ReportMetric(float64(theirs)/float64(ours), "times-gomidi")
}
