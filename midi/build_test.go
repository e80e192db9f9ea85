package midi

import (
	"encoding/binary"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Test files are spelled out as strings of bytes, at 96 ticks a quarter note: 0x60 ticks are half a second.

const (
	end     = "\x00" + endOfTrack
	gsReset = "\x00\xf0\x0a\x41\x10\x42\x12\x40\x00\x7f\x00\x41\xf7"
	xgReset = "\x00\xf0\x08\x43\x10\x4c\x00\x00\x7e\x00\xf7"
)

var scale = []uint8{60, 62, 64, 65, 67, 69, 71, 72}

func chunkOfLength(tag string, length int, body string) string {
	return tag + string(binary.BigEndian.AppendUint32(nil, uint32(length))) + body
}

func chunk(tag, body string) string { return chunkOfLength(tag, len(body), body) }

func fileHeader(format, tracks int) string {
	return chunk(headerTag, string([]byte{0, byte(format), byte(tracks >> 8), byte(tracks), 0, 96}))
}

func file(format int, tracks ...string) string {
	var data strings.Builder
	data.WriteString(fileHeader(format, len(tracks)))
	for _, events := range tracks {
		data.WriteString(chunk(trackTag, events+end))
	}
	return data.String()
}

// play gives a quarter note of each pitch.
func play(channel byte, pitches ...uint8) string {
	var events []byte
	for _, p := range pitches {
		events = append(events, 0, statusNoteOn|channel, p, 80, 0x60, statusNoteOff|channel, p, 0)
	}
	return string(events)
}

// playRunning is play on channel 1 with only one status byte.
func playRunning(pitches ...uint8) string {
	var events []byte
	for _, p := range pitches {
		events = append(events, 0, p, 80, 0x60, p, 0)
	}
	return "\x00\x90" + string(events[1:])
}

func meta(kind byte, body string) string {
	return string([]byte{0, statusMeta, kind, byte(len(body))}) + body
}

func named(name string) string { return meta(metaTrackName, name) }

func randomPitches(rng *rand.Rand, count int) []uint8 {
	pitches := make([]uint8, count)
	for i := range pitches {
		pitches[i] = uint8(48 + rng.IntN(24))
	}
	return pitches
}

func mustRead(tb testing.TB, data string) *Score {
	tb.Helper()
	score, err := Read([]byte(data))
	require.NoError(tb, err)
	return score
}

func pitchesOf(score *Score) []uint8 {
	var pitches []uint8
	for _, part := range score.Parts {
		for _, n := range part.Notes {
			pitches = append(pitches, n.Pitch)
		}
	}
	return pitches
}

// The types of text that the reader leaves to package words.
const (
	metaCopyright  = 0x02
	metaInstrument = 0x04
	metaLyric      = 0x05
	metaMarker     = 0x06
)
