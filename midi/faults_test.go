package midi

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDamageCostsNoNotes(t *testing.T) {
	const page = "<html><body>The server is too busy, please try again.</body></html>\r\n"
	for style, notes := range map[string]string{"full status": play(0, scale...), "running status": playRunning(scale...)} {
		whole := chunk(trackTag, notes+end)
		header := fileHeader(1, 2)
		between := func(events string) string { return file(0, notes+events+notes) }
		for name, c := range map[string]struct {
			data string
			want damage
		}{
			"length too short":       {header + chunkOfLength(trackTag, 9, notes+end) + whole, wrongTrackLength},
			"length zero":            {header + chunkOfLength(trackTag, 0, notes+end) + whole, wrongTrackLength},
			"last length too short":  {header + whole + chunkOfLength(trackTag, 9, notes+end), wrongTrackLength},
			"length too long":        {header + chunkOfLength(trackTag, len(notes)+20, notes+end) + whole, wrongTrackLength},
			"length spans two":       {header + chunk(trackTag, notes+end+whole), wrongTrackLength},
			"length huge":            {header + chunkOfLength(trackTag, -1, notes+end) + whole, wrongTrackLength},
			"stray bytes":            {header + "\x00" + whole + "\x01\x02\x03" + whole, strayBytes},
			"unknown chunk":          {header + whole + chunk("Xtra", whole) + whole, unknownChunk},
			"empty chunk":            {header + whole + chunk(trackTag, "") + whole, missingEndOfTrack},
			"remains of a file":      {header + whole + whole + notes + whole, strayBytes},
			"undeclared track":       {fileHeader(1, 1) + whole + whole, extraTracks},
			"two files":              {header + whole + whole + header + whole, joinedFiles},
			"cut off":                {header + whole + whole[:len(whole)-3], cutOff},
			"cut off and padded":     {header + whole + chunkOfLength(trackTag, 999, notes) + strings.Repeat("\x1a", 50), cutOff},
			"cut off by a web page":  {header + whole + chunkOfLength(trackTag, 999, notes) + page, cutOff},
			"early end":              {between(end), earlyEndOfTrack},
			"short tempo":            {between(meta(metaTempo, "\x07")), badMetaEvent},
			"zero tempo":             {between(meta(metaTempo, "\x00\x00\x00")), badMetaEvent},
			"no beats":               {between(meta(metaMetre, "\x00\x02\x18\x08")), badMetaEvent},
			"overlong tempo":         {between("\x00\xff\x51\x20\x07\xa1\x20"), unreadableEvents},
			"text beyond the track":  {between("\x00\xff\x01\x8f\x7fla"), unreadableEvents},
			"text over notes":        {between("\x00\xff\x01\x20la"), unreadableEvents},
			"endless delta":          {between("\xff\xff\xff\xff\xff\xff"), unreadableEvents},
			"system messages":        {between("\x00\xf2\x7f\x7f\x00\xf8\x00\xf1\x01\x00\xfe"), systemMessage},
			"pitch above 127":        {between("\x00\x90\xc0\x50\x00\x80\xc0\x00"), badDataByte},
			"data without a status":  {file(0, "\x00\x3c\x00"+notes+notes), unreadableEvents},
			"header of a bad length": {chunkOfLength(headerTag, 0, header[8:]) + whole + whole, badHeader},
		} {
			score := mustRead(t, c.data)
			assert.Equal(t, slices.Concat(scale, scale), pitchesOf(score), "%s, %s", name, style)
			assert.Subset(t, score.Warnings, c.want.warnings(), "%s, %s", name, style)
		}
	}
}

func TestEveryCutKeepsWhatCameBefore(t *testing.T) {
	data := file(0, play(0, scale...))
	const firstEvent, bytesANote, noteOnBytes = 22, 8, 4
	for size := range len(data) - 1 {
		score, err := Read([]byte(data[:size]))
		if size < firstEvent+noteOnBytes {
			assert.Error(t, err, size)
			continue
		}
		require.NoError(t, err, size)
		assert.Equal(t, scale[:(size-firstEvent+noteOnBytes)/bytesANote], pitchesOf(score), size)
		assert.Equal(t, cutOff.warnings(), score.Warnings, size)
	}
}

func TestLostBytesAndNoiseCostOnlyNearbyNotes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const count, trials = 60, 500
	for style, encode := range map[string]func(...uint8) string{
		"full status":    func(p ...uint8) string { return play(0, p...) },
		"running status": playRunning,
	} {
		for harm, replacement := range map[string]func() string{
			"lost byte": func() string { return "" },
			"noise": func() string {
				noise := make([]byte, 2+rng.IntN(100))
				for i := range noise {
					noise[i] = byte(rng.Uint32())
				}
				return string(noise)
			},
		} {
			lost, invented := 0, 0
			for range trials {
				pitches := randomPitches(rng, count)
				data := file(0, encode(pitches...))
				at := 40 + rng.IntN(len(data)-60)
				score := mustRead(t, data[:at]+replacement()+data[at+1:])
				require.NotEmpty(t, score.Warnings)
				got := pitchesOf(score)
				kept := commonSubsequence(pitches, got)
				lost, invented = lost+count-kept, invented+len(got)-kept
			}
			assert.Less(t, lost, 2*trials, "%s, %s", harm, style)
			assert.Less(t, invented, trials/10, "%s, %s", harm, style)
		}
	}
}

func commonSubsequence(a, b []uint8) int {
	row := make([]int, len(b)+1)
	for _, x := range a {
		above := slices.Clone(row)
		for j, y := range b {
			if row[j+1] = max(row[j], above[j+1]); x == y {
				row[j+1] = above[j] + 1
			}
		}
	}
	return row[len(b)]
}
