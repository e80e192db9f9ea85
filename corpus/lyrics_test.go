package corpus

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/midi"
)

func TestLyricsBetween(t *testing.T) {
	oneASecond := func(text string) (lyrics []midi.Syllable) {
		for i, syllable := range strings.Split(text, "|") {
			lyrics = append(lyrics, midi.Syllable{Start: float64(i) - 0.05, Text: syllable})
		}
		return lyrics
	}
	star := oneASecond("Twin|kle, |lit|tle |star\n|how |I |won|der\n")
	assert.Equal(t, "Twinkle, little star", lyricsBetween(star, 0, 5))
	assert.Equal(t, "little star / how I wonder", lyricsBetween(star, 3, 8))
	assert.Empty(t, lyricsBetween(star, 20, 30))
	assert.Empty(t, lyricsBetween(nil, 0, 30))
	assert.Equal(t, "一朵", lyricsBetween(oneASecond("跑|马|溜|溜|的|山|上|一|朵|溜|溜|的|云|哟|端|端"), 7, 9))
	assert.Regexp(t, `^(la ){50,}la…$`, lyricsBetween(oneASecond(strings.Repeat("la |", 999)), 0, 999))
}
