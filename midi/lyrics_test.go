package midi

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// sing gives a note to each event. They are parted by |.
func sing(kind byte, events string) string {
	var track strings.Builder
	for text := range strings.SplitSeq(events, "|") {
		track.WriteString(meta(kind, text) + play(0, 60))
	}
	return track.String()
}

func joinSyllables(syllables []Syllable) (text string) {
	for _, s := range syllables {
		text += s.Text
	}
	return text
}

func TestLyricsReadAsWords(t *testing.T) {
	const want = "Twinkle, twinkle, little star,\nhow I wonder\n"
	const oneLine = "Twinkle, twinkle, little star, how I wonder\n"
	gbk, err := simplifiedchinese.GBK.NewEncoder().String("跑|马|溜|溜|的|山|上|\r|一|朵|云")
	require.NoError(t, err)
	for name, c := range map[string]struct{ track, want string }{
		"standard":           {sing(metaLyric, "Twin|kle, |twin|kle, |lit|tle |star, |\r|how |I |won|der"), want},
		"Soft Karaoke":       {meta(metaText, "@TStar") + sing(metaText, `\Twin|kle,| twin|kle,| lit|tle| star,|/how| I| won|der`), want},
		"karaoke, no header": {sing(metaText, `\Twin|kle,| twin|kle,| lit|tle| star,|/how| I| won|der`), want},
		"XF":                 {sing(metaLyric, "{@LATIN}|<Twin|kle,^|twin|kle,^|lit|tle^|star,|/|how^|I^|won|der"), want},
		"hyphens only":       {sing(metaLyric, "Twin-|kle,|twin -|kle,|lit|-tle|star,|how|I|won-|der"), oneLine},
		"hyphens and blanks": {sing(metaLyric, "Twin- |kle, |twin-|kle|, |lit-|-|tle |star, |_ |%Am|how_I |won-|der\x00"), oneLine},
		"Chinese":            {sing(metaLyric, gbk), "跑马溜溜的山上\n一朵云\n"},
		"readings":           {sing(metaLyric, "春[はる]|が|来(き)|た"), "春が来た\n"},
		"chord symbols":      {sing(metaText, "C  |Am |F  |G7 |C  |Am |F  |G7 |C  "), ""},
	} {
		assert.Equal(t, c.want, joinSyllables(mustRead(t, file(0, c.track)).Lyrics), name)
	}
}

func TestSyllablesKeepTheirTimes(t *testing.T) {
	score := mustRead(t, file(0, tempo(1e6)+sing(metaLyric, "Ma|ry|\r| had")))
	assert.Equal(t, []Syllable{{0, "Ma"}, {1, "ry\n"}, {3, "had\n"}}, score.Lyrics)
}

func TestSingersTakeTurns(t *testing.T) {
	first := sing(metaLyric, "Who |goes |there?\r") + quarters(2) + sing(metaLyric, "Pass, |friend")
	score := mustRead(t, file(1, first, first, quarters(3)+sing(metaLyric, "A |friend\r|Thank |you")))
	assert.Equal(t, "Who goes there?\nA friend\nPass, friend\n", joinSyllables(score.Lyrics))
	assert.Equal(t, []string{"Thank you"}, score.Text, "words sung at the same time can still be found")
}

func TestTextHoldsWhatNothingElseSays(t *testing.T) {
	credits := named("Molly Malone") + meta(metaCopyright, "\xa9 Anon") + meta(metaText, "From Dublin\r\nFrom  Dublin") + meta(metaText, "@LENGL")
	score := mustRead(t, file(1, credits, named("Flute")+meta(metaMarker, "Chorus")+play(0, 60), named("*****")))
	assert.Equal(t, []string{"© Anon", "From Dublin", "Chorus"}, score.Text)
}
