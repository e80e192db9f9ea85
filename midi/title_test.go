package midi

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
)

func TestSequenceNameAsTitle(t *testing.T) {
	titleOf := func(name string) string { return mustRead(t, file(1, named(name), play(0, 60))).Title }
	for _, name := range []string{"Piano Man", "1812", "Song of the Volga Boatmen", "No. 6 - Trio", "Für Elise", "春", "Tracks of My Tears"} {
		assert.Equal(t, name, titleOf(name))
	}
	for _, name := range []string{
		"", " ", "untitled", "-Untitled Song-", "Track 1", "Track01", "Seq-1", "(No Name)", "Piano", "Acoustic Grand Piano",
		"Violin I", "Tempo Track", "01", "---", "NOREEN~1", `C:\MUSIC\A`, "Sequenced by Anon", "無題",
	} {
		assert.Empty(t, titleOf(name), name)
	}
	assert.Equal(t, "Hard Times", titleOf(" Hard  Times.KAR"))
}

func TestTitleAndPartNames(t *testing.T) {
	const flute = "\x00\xc0\x49"
	karaoke := meta(metaText, "@KMIDI KARAOKE FILE") + meta(metaText, "@TMolly Malone") + meta(metaText, "@TTraditional")
	for _, c := range []struct{ data, title, part string }{
		{file(1, named("Demo Tune"), karaoke, named("Lead")+play(0, 60)), "Molly Malone", "Lead"},
		{file(0, named("Molly Malone")+flute+play(0, 60)), "Molly Malone", "Flute"},
		{file(0, named("Melody")+play(0, 60)), "", "Melody"},
		{file(0, named("Oboe")+flute+play(0, 60)+play(1, 60)), "", "Flute"},
		{file(1, named("Spanish Guitar")+play(0, 60), play(1, 60)), "", "Spanish Guitar"},
		{file(1, flute, named("untitled")+play(0, 60)), "", "Flute"},
		{file(1, "", named("Molly")+play(0, 60)), "", "Molly"},
	} {
		score := mustRead(t, c.data)
		assert.Equal(t, c.title, score.Title)
		assert.Equal(t, c.part, score.Parts[0].Name)
	}
}

func TestDecodeTextTellsEncodingsApart(t *testing.T) {
	for enc, texts := range map[encoding.Encoding][]string{
		encoding.Nop:        {"Grüße", "さくら", "Калинка"},
		charmap.Windows1252: {"Grüße", "Café", "Grüne Au©", "Été", "It’s", "C’était", "“Hello”", "A – B", "Šárka", "Œuvre", "ÄÖ", "Canção", "¿Qué?"},
		japanese.ShiftJIS:   {"さくら", "荒城の月", "故郷", "春", "赤とんぼ", "FF5 戦闘", "BGM戦闘曲", "ﾒﾆｭｰ", "ソナタ"},
	} {
		for _, text := range texts {
			raw, err := enc.NewEncoder().String(text)
			require.NoError(t, err)
			assert.Equal(t, text, DecodeText([]byte(raw)))
		}
	}
}

func TestDecodeTextCleans(t *testing.T) {
	for raw, want := range map[string]string{
		"\ufeff a\t\r\nb\x00\x00":              "a b",
		"\x1b[2Jred\x07\u009b":                 "[2Jred",
		"a\u202eb\u2066c\u2028d":               "abc d",
		"Grüße"[:5]:                            "Grü",
		"\x82\xb3\x82\xad\x82\xe7\x82\xb3\x82": "さくらさ",
		strings.Repeat("é", 9999):              strings.Repeat("é", maxTextBytes/2),
	} {
		assert.Equal(t, want, DecodeText([]byte(raw)))
	}
}
