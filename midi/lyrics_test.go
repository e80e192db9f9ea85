package midi

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// sing gives a note to each event. They are parted by |, or by + where they share their note.
func sing(kind byte, events string) string {
	var track strings.Builder
	for text := range strings.SplitSeq(events, "|") {
		for each := range strings.SplitSeq(text, "+") {
			track.WriteString(meta(kind, each))
		}
		track.WriteString(play(0, 60))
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
		"a dash after each":  {sing(metaLyric, "Twin-|kle, -|twin-|kle, -|lit-|tle -|star, -|\r-|how -|I -|won-|der-"), want},
		"two after some":     {sing(metaLyric, "Twin--|kle,-|twin--|kle,-|lit--|tle-|star,-|how-|I-|won--|der-"), oneLine},
		"each twice":         {sing(metaLyric, "Twin-+Twin-|kle,+kle,|twin-+twin-|kle,+kle,|lit-+lit-|tle+tle|star,+star,|how+how|I+I|won-+won-|der+der"), oneLine},
		"a word at a time":   {sing(metaLyric, "Twin+kle, |twin+kle, |lit+tle |sil+ver |shin+ing |win+ter |eve+ning "), "Twinkle, twinkle, little silver shining winter evening\n"},
		"chords in brackets": {sing(metaLyric, "[C]Twin|kle, |twin|(Am7)kle, |lit|tle |(G/B) |star, |\r|how |I |won|der"), want},
		"chords between":     {sing(metaLyric, "C+Twin-|kle,|G7+twin-|kle,|F#m|lit-|tle|Am+star,|how|I|won-|der"), oneLine},
		"chords alone":       {sing(metaLyric, "C|F|G|C|Am|F|G"), ""},
		"letters":            {sing(metaLyric, "A |B |C |D |E |F |G |H |I |J |Am |I"), "A B C D E F G H I J Am I\n"},
		"spread readings":    {sing(metaLyric, "港[み|な|と]|の|灯(あ|か)|り|(ラ|ラ)"), "港の灯り(ララ)\n"},
		"chord symbols":      {sing(metaText, "C  |Am |F  |G7 |C  |Am |F  |G7 |C  "), ""},
	} {
		assert.Equal(t, c.want, joinSyllables(mustRead(t, file(0, c.track)).Lyrics), name)
	}
}

func TestSyllablesKeepTheirTimes(t *testing.T) {
	score := mustRead(t, file(0, tempo(1e6)+sing(metaLyric, "Ma|ry|\r| had")))
	assert.Equal(t, []Syllable{{0, "Ma"}, {1, "ry\n"}, {3, "had\n"}}, score.Lyrics)
}

func TestVersesInOneTrackAreParted(t *testing.T) {
	score := mustRead(t, file(0, sing(metaLyric, "Sil-+Gold-|ver+en|lan-+mead-|tern+ow|on+in|the+the|wa-+sum-|ter+mer|Row|on")))
	assert.Equal(t, "Silver lantern on the water Row on\n", joinSyllables(score.Lyrics))
	assert.Equal(t, []string{"Golden meadow in the summer"}, score.Text)
}

func TestXFChunksHoldTitleAndLyrics(t *testing.T) {
	information := meta(metaText, "XFhd:1999/01/01:US:Pop:8Beat:1:f1:Anon") + meta(metaText, "XFln:L1:Harbour Light:Anon")
	lyrics := meta(metaCue, "$Lyrc:1:240:L1") + meta(metaLyric, "Sil") + "\x60" + meta(metaLyric, "ver^")[1:]
	score := mustRead(t, file(0, play(0, 60, 62))+chunk("XFIH", information+end)+chunk("XFKM", lyrics+end))
	assert.Equal(t, "Harbour Light", score.Title)
	assert.Equal(t, []Syllable{{0, "Sil"}, {0.5, "ver\n"}}, score.Lyrics)
	assert.Empty(t, score.Warnings)
}

func TestSingersTakeTurns(t *testing.T) {
	first := sing(metaLyric, "Who |goes |there?\r") + quarters(2) + sing(metaLyric, "Pass, |friend")
	score := mustRead(t, file(1, first, first, quarters(3)+sing(metaLyric, "A |friend\r|Thank |you")))
	assert.Equal(t, "Who goes there?\nA friend\nPass, friend\n", joinSyllables(score.Lyrics))
	assert.Equal(t, []string{"Thank you"}, score.Text, "words sung at the same time can still be found")
}

func TestTextHoldsWhatNothingElseSays(t *testing.T) {
	credits := named("Molly Malone") + meta(metaCopyright, "\xa9 Anon") + meta(metaText, "From Dublin\r\nFrom  Dublin") + meta(metaText, "@LENGL") + meta(metaText, "G D7 Em")
	score := mustRead(t, file(1, credits, named("Flute")+meta(metaMarker, "Chorus")+play(0, 60), named("*****")))
	assert.Equal(t, []string{"© Anon", "From Dublin", "Chorus"}, score.Text)
}
