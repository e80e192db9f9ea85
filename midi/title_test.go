package midi

import (
	"encoding/binary"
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
	for _, name := range []string{"Piano Man", "1812", "Song of the Volga Boatmen", "No. 6 - Trio", "Für Elise", "春", "Tracks of My Tears",
		"BWV 846", "YMCA", "Rhythm of Life", "W żłobie leży", "Cwm Rhondda", "greensleeves", "STRENGTHS", "Opium", "moon", "i am",
		"Kojo no Tsuki", "By the Rivers of Babylon", "Prelude in C#", "100% Pure Love", "Калинка",
	} {
		assert.Equal(t, name, titleOf(name))
	}
	for _, name := range []string{
		"", " ", "untitled", "-Untitled Song-", "Track 1", "Track01", "Seq-1", "(No Name)", "Piano", "Acoustic Grand Piano",
		"Violin I", "Tempo Track", "01", "---", "NOREEN~1", `C:\MUSIC\A`, "Sequenced by Anon",
		"asdfgh", "QWERTY", "vblj;b", "LKNKJBK", "sdfsdf sdf", "xxxx", "pôp*m", "lù!", "ihiuh", "b oihi", "Äîðîæêà 1", "Cmaj7",
		"www.example.com", "http://example.org/midi", "me@example.de", "(c) 1997 Anon", "Gitarre 2",
		"\xb6\x87\xf7\xa6\x8f\xff\xb1", "無題",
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
		{file(1, flute, named("Lead%20Flute")+play(0, 60)), "", "Lead Flute"},
		{file(1, flute, named("lknb bb: bh:")+play(0, 60)), "", "Flute"},
		{file(1, flute, named("someone@example.org")+play(0, 60)), "", "Flute"},
		{file(1, flute, named("Vocal (www.example.com)")+play(0, 60)), "", "Vocal"},
		{file(1, flute, named("Sequenced by"), named("Anne Other")+play(0, 60)), "", "Flute"},
		{file(1, flute, named("-----")+meta(metaInstrument, "Fife")+play(0, 60)), "", "Fife"},
		{file(1, flute, named("Molly Malone")+play(0, 60), named("by Anon")), "Molly Malone", "Flute"},
	} {
		score := mustRead(t, c.data)
		assert.Equal(t, c.title, score.Title)
		assert.Equal(t, c.part, score.Parts[0].Name)
	}
}

func TestTitleIsChosenFromAllTheText(t *testing.T) {
	tune := named("Piano") + play(0, 60)
	for _, c := range []struct {
		name, want string
		tracks     []string
	}{
		{"a.mid", "Happy Birthday", []string{meta(metaMarker, "Happy Birthday") + meta(metaMarker, "piano"), tune}},
		{"a.mid", "BLUE DANUBE", []string{"", named("___BLUE DANUBE___"), named("JOHANN STRAUSS"), tune}},
		{"a.mid", "Shenandoah", []string{named("untitled"), tune, named("******"), named("Shenandoah"), named("Sequenced by"), named("Anne Other")}},
		{"a.mid", "Dance of the Reed Flutes", []string{"", tune, named(`"Dance of the`), named(`Reed Flutes"`)}},
		{"a.mid", "a", []string{meta(metaText, "Published by the Folk Song Society"), tune}},
		{"a.mid", "a", []string{meta(metaText, "!! Part of the Song Archive"), tune}},
		{"a.mid", "Lord Randal", []string{meta(metaText, "!! Part of the Song Archive") + meta(metaText, "!!!OTL: Lord Randal"), tune}},
		{"oneills-40.mid", "Gordon's Tune", []string{named("Gordon's Tune") + meta(metaText, `B:"O'Neill's 40"`), tune}},
		{"a.mid", "The Butterfly", []string{meta(metaText, "O:Ireland") + meta(metaText, "T:The Butterfly"), tune}},
		{"a.mid", "THE FLOWERS OF EDINBURGH", []string{named("THE FLOWERS OF EDINBURGH"), tune}},
		{"a.mid", "Barbara Allen", []string{named("Track 1") + meta(metaText, "Title: Barbara Allen"), tune}},
		{"a.mid", "Barbara Allen", []string{meta(metaLyric, "{#Title=Barbara Allen}"), tune}},
		{"a.mid", "Smile", []string{named("Smile, Words and Music by Anon"), tune}},
		{"a.mid", "Spring Song", []string{named("Spring%20Song.mid"), tune}},
		{"bigwhale.mid", "The Big Whale", []string{"", tune, named("Sea Stories II"), named("The Big Whale")}},
		{"silnght.mid", "Silent Night", []string{named("My Carols") + meta(metaText, "Silent Night"), tune}},
		{"a.mid", "a", []string{meta(metaMarker, "Intro") + meta(metaCopyright, "1996 Anne Other") + meta(metaText, "Anne Other"), tune}},
		{"a.mid", "a", []string{"", tune, named("Sequenced by"), named("Anne Other"), named("Have Fun")}},
		{"in/F%C3%BCr%2520Elise.MID", "Für Elise", []string{named("jhh;vh vb"), tune}},
		{"Für%20Elise.mid", "Für Elise", []string{named("take3"), tune, named("Bonn Edition")}},
	} {
		score, err := ReadNamed(c.name, []byte(file(1, c.tracks...)))
		require.NoError(t, err)
		assert.Equal(t, c.want, score.Title)
	}
}

func TestWrappersGiveTitlesAndNoWarnings(t *testing.T) {
	riffChunk := func(id, body string) string {
		return id + string(binary.LittleEndian.AppendUint32(nil, uint32(len(body)))) + body + "\x00"[:len(body)%2]
	}
	id3 := func(version, frames string) string {
		return "ID3" + version + "\x00\x00\x00\x00" + string([]byte{byte(len(frames) >> 7), byte(len(frames) & 0x7f)}) + frames
	}
	bare := file(0, named("Take Three")+play(0, scale...))
	data, info := riffChunk("data", bare), riffChunk("LIST", "INFO"+riffChunk("IART", "Anon\x00")+riffChunk("INAM", "Fr\xfchling\x00"))
	for name, content := range map[string]string{
		"INFO after":    riffChunk("RIFF", "RMID"+data+info),
		"INFO before":   riffChunk("RIFF", "RMID"+info+data+riffChunk("RIFF", "DLS MTrk")),
		"DISP":          riffChunk("RIFF", "RMID"+data+riffChunk("DISP", "\x01\x00\x00\x00Fr\xfchling\x00")),
		"ID3v2.2":       id3("\x02", "TT2\x00\x00\x09\x00Fr\xfchling") + bare,
		"ID3v2.3":       id3("\x03", "TIT2\x00\x00\x00\x13\x00\x00\x01\xff\xfeF\x00r\x00\xfc\x00h\x00l\x00i\x00n\x00g\x00"+strings.Repeat("\x00", 9000)) + bare,
		"ID3v2.4 and 1": id3("\x04", "TIT2\x00\x00\x00\x0a\x00\x00\x03Frühling") + bare + "TAG" + strings.Repeat(" ", 125),
		"ID3 and RIFF":  id3("\x03", "") + riffChunk("RIFF", "RMID"+data+info),
	} {
		assert.True(t, Sniff([]byte(content)), name)
		score := mustRead(t, content)
		assert.Equal(t, "Frühling", score.Title, name)
		assert.Equal(t, scale, pitchesOf(score), name)
		assert.Empty(t, score.Warnings, name)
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
		strings.Repeat("é", 9999):              strings.Repeat("é", 512),
	} {
		assert.Equal(t, want, DecodeText([]byte(raw)))
	}
}
