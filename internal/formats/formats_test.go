package formats

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"melodyfind/internal/formats/sheet"
	"melodyfind/midi"
)

func readFirst(ctx context.Context, name, data string) (*midi.Score, error) {
	entries, err := Open(name, []byte(data))
	if err != nil {
		return nil, err
	}
	return entries[0](ctx)
}

func mustReadFirst(t *testing.T, name, data string) *midi.Score {
	t.Helper()
	score, err := readFirst(t.Context(), name, data)
	require.NoError(t, err)
	return score
}

func fixture(tb testing.TB, name string) string {
	data, err := os.ReadFile("testdata/" + name)
	require.NoError(tb, err)
	return string(data)
}

// zipped takes each member's name and then its content.
func zipped(members ...string) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for i := 0; i < len(members); i += 2 {
		w, _ := archive.Create(members[i])
		w.Write([]byte(members[i+1]))
	}
	archive.Close()
	return data.String()
}

// spelledOut gives each note of a part as pitch@start+length, in seconds.
func spelledOut(part midi.Part) string {
	var notes []string
	for _, n := range part.Notes {
		notes = append(notes, fmt.Sprintf("%d@%.4g+%.4g", n.Pitch, n.Start, n.End-n.Start))
	}
	return strings.Join(notes, " ")
}

// The fixtures are one song for clarinet and piano at a quarter note a second, with an upbeat, a grace note, a triplet,
// a tie, two verses, two endings, an octave line and drums.
func TestEveryFormatGivesTheSameSong(t *testing.T) {
	container := `<container><rootfiles><rootfile full-path="style.mss"/><rootfile full-path="b/song.xml"/></rootfiles></container>`
	files := map[string]string{
		"a.mxl":  zipped("a.xml", "<other/>", manifest, container, "b/song.xml", fixture(t, "song.musicxml")),
		"a.mscz": zipped("Thumbnails/a.png", "", "song.mscx", fixture(t, "song3.mscx")),
		"a.mid":  fixture(t, "song.musicxml"),
	}
	for _, name := range []string{"song.musicxml", "song2.mscx", "song3.mscx"} {
		files[name] = fixture(t, name)
	}
	for name, data := range files {
		score := mustReadFirst(t, name, data)
		require.Len(t, score.Parts, 3, name)
		assert.Equal(t, "Three Songs: Für Elise", score.Title, name)
		assert.Equal(t, "60@0+1 62@1+0.3333 64@1.333+0.3333 65@1.667+0.3333 67@2+3 62@5+0.3333 64@5.333+0.3333 65@5.667+0.3333 67@6+1 72@7+1.5", spelledOut(score.Parts[0]), name)
		assert.Equal(t, "88@1+2 84@1+2 55@2+1 88@5+2 84@5+2 55@6+1", spelledOut(score.Parts[1]), name)
		assert.Equal(t, "48@3+2", spelledOut(score.Parts[2]), name)
		assert.Equal(t, []string{"Clarinet", "Piano, staff 2"}, []string{score.Parts[0].Name, score.Parts[2].Name}, name)
		assert.EqualValues(t, 71, score.Parts[0].Program, name)
		assert.Equal(t, "[{0 Oh } {1 sil} {2 ver } {5 gol} {6 den\n}]", fmt.Sprint(score.Lyrics), name)
		assert.Contains(t, score.Text, "Anne Other", name)
		assert.Equal(t, []midi.Metre{{Beats: 2, Unit: 4}}, score.Metres, name)
		for seconds, want := range map[float64]int{0: 0, 1: 1, 3: 2, 5: 1, 7: 3} {
			bar, _ := score.Bars.At(seconds)
			assert.Equal(t, want, score.Numbering.Printed(bar), name)
		}
		assert.Empty(t, score.Warnings, name)
	}
}

func TestPackedScoreIsKnownWithoutAName(t *testing.T) {
	score := partwise("", "C")
	for _, members := range [][]string{{"a.xml", score, manifest, "<a/>"}, {"META-INF/", "", manifest, "<a/>", "a.xml", score}} {
		assert.Len(t, mustReadFirst(t, "", zipped(members...)).Parts, 1)
	}
	assert.Nil(t, Sniff([]byte(zipped("a.xml", score, "b.xml", score))), "an archive of scores")
}

// partwise gives each of its texts a measure, where a letter in capitals is a quarter note.
func partwise(heading string, measures ...string) string {
	text := "<score-partwise>" + heading + `<part id="P">`
	for _, m := range measures {
		text += "<measure>"
		for piece := range strings.SplitSeq(m, "|") {
			if piece != "" && piece[0] != '<' {
				piece = "<note><pitch><step>" + piece[:1] + "</step><octave>4</octave></pitch><duration>1</duration>" + piece[1:] + "</note>"
			}
			text += piece
		}
		text += "</measure>"
	}
	return text + "</part></score-partwise>"
}

// museScore3 is partwise for MuseScore, in 1/4.
func museScore3(measures ...string) string {
	text := `<museScore version="3.02"><Score><Staff>`
	for i, m := range measures {
		signs, voice, _ := strings.Cut(m, "|")
		if len(voice) == 1 {
			voice = fmt.Sprintf("<Chord><durationType>quarter</durationType><Note><pitch>%d</pitch></Note></Chord>", 60+int(semitones[voice]))
		}
		if i == 0 {
			voice = "<TimeSig><sigN>1</sigN><sigD>4</sigD></TimeSig>" + voice
		}
		text += "<Measure>" + signs + "<voice>" + voice + "</voice></Measure>"
	}
	return text + "</Staff></Score></museScore>"
}

func TestNotesAreThoseThatArePlayed(t *testing.T) {
	say := func(words string) string {
		return "|<direction><direction-type><words>" + words + "</words></direction-type></direction>"
	}
	marker := func(label string) string { return "<Marker><label>" + label + "</label></Marker>" }
	jump := func(to, until, then string) string {
		return "<Jump><jumpTo>" + to + "</jumpTo><playUntil>" + until + "</playUntil><continueAt>" + then + "</continueAt></Jump>"
	}
	const backup, repeat = "|<backup><duration>2</duration></backup>|", `|<barline><repeat direction="backward" times="3"/></barline>`
	timewise := strings.NewReplacer("partwise", "timewise", `<part id="P">`, "", "</part>", "", "<measure>", `<measure><part id="P">`, "</measure>", "</part></measure>")
	for _, c := range []struct{ name, data, want string }{
		{"timewise", timewise.Replace(partwise("", "C", "D"+repeat)), "CDCDCD"},
		{"sounds", partwise("", "C", `<sound segno="a"/>|D|<sound tocoda="b"/>`, `E|<sound dalsegno="a"/>`, `<sound coda="b"/>|F`), "CDEDF"},
		{"words", partwise("", "C"+say("Fine"), "D"+say("fine and slow"), "E"+say("Menuetto D.C.")), "CDEC"},
		{"silent", partwise("", "C|D<cue/>|E<notehead>slash</notehead>|F"), "CF"},
		{"crossing", partwise("", "C<voice>1</voice>|D<voice>1</voice><staff>2</staff>"+backup+"E<voice>5</voice><staff>2</staff>"), "CD E"},
		{"one number", partwise("", "C<voice>1</voice>|D<voice>1</voice>"+backup+"E<voice>1</voice><staff>2</staff>"), "CD E"},
		{"coda", museScore3("|C", marker("segno")+marker("coda")+"|D", jump("segno", "coda", "codab")+"|E", marker("codab")+"|F"), "CDEDF"},
		{"fine", museScore3(marker("fine")+"|C", jump("start", "fine", "")+"|D"), "CDC"},
		{"long rest", museScore3("|C", "<multiMeasureRest>2</multiMeasureRest><endRepeat>2</endRepeat>|", "|D"), "CD"},
		{"bar again", museScore3("|C", "|<RepeatMeasure/>", "|<RepeatMeasure/>", "|D"), "CCCD"},
		{"two again", museScore3("|C", "|D", "<measureRepeatCount>1</measureRepeatCount>|<MeasureRepeat><subtype>2</subtype></MeasureRepeat>", "|", "|E"), "CDCDE"},
	} {
		got := ""
		for _, part := range mustReadFirst(t, "a", c.data).Parts {
			for _, n := range part.Notes {
				got += "C D EF"[n.Pitch-60:][:1]
			}
			got += " "
		}
		assert.Equal(t, c.want+" ", got, c.name)
	}
}

func TestTitleOfSheetMusic(t *testing.T) {
	credit := func(size, text string) string {
		return `<credit><credit-words justify="center" font-size="` + size + `">` + text + "</credit-words></credit>"
	}
	for heading, want := range map[string]string{
		credit("12", "Copyright © Anon"): "My Song",
		"":                               "My Song",
		"<work><work-title>Untitled score</work-title></work>" + credit("12", "for flute") + credit("24", "Salt &amp; Sea"): "Salt & Sea",
		"<movement-title>song.mxl</movement-title>":                                        "My Song",
		"<work><work-title>Air</work-title></work><movement-title>2. Air</movement-title>": "2. Air",
		"<movement-title>Salt & Sea\x1b\n&eacute;</movement-title>":                        "Salt & Sea é",
	} {
		assert.Equal(t, want, mustReadFirst(t, "in/My Song.xml", partwise(heading, "C")).Title)
	}
}

func TestAnyEncodingIsRead(t *testing.T) {
	for _, c := range []struct {
		declared, title string
		codec           encoding.Encoding
	}{
		{"UTF-8", "Für Elise", unicode.UTF8BOM},
		{"UTF-16", "Für Elise", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"UTF-16", "Für Elise", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"ISO-8859-2", "Gdy się", charmap.ISO8859_2},
		{"Shift_JIS", "さくら", japanese.ShiftJIS},
		{"ISO-8859-1", "Für Elise", unicode.UTF8},
		{"UTF-16", "Für Elise", unicode.UTF8},
		{"UTF-8", "Für Elise", charmap.Windows1252},
	} {
		text := `<?xml version="1.1" encoding="` + c.declared + `"?>` + "\r\n<!DOCTYPE score-partwise>" + partwise("<movement-title>"+c.title+"</movement-title>", "C")
		data, err := c.codec.NewEncoder().String(text)
		require.NoError(t, err)
		assert.Equal(t, c.title, mustReadFirst(t, "", data).Title, c.declared)
	}
}

func TestAStrayByteLeavesUTF8(t *testing.T) {
	assert.Equal(t, "Für Élise a", mustReadFirst(t, "", partwise("<movement-title>Für Élise\xe9a</movement-title>", "C")).Title)
}

func TestDamageCostsOnlyWhatFollows(t *testing.T) {
	whole := partwise("", "C", "D", "E")
	at := strings.LastIndex(whole, "<note>")
	for data, warning := range map[string]string{whole[:at+3]: "cut off", whole[:at] + "\n</x>" + whole[at:]: "damaged on line 2"} {
		score := mustReadFirst(t, "a.xml", data)
		assert.Len(t, score.Parts[0].Notes, 2)
		assert.Contains(t, score.Warnings[0], warning)
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	for _, c := range []struct{ name, data, want string }{
		{"pom.xml", "<project><part/></project>", ErrNotMusic.Error()},
		{"empty.XML", "", ErrNotMusic.Error()},
		{"a.mscx", "<html></html>", "neither MusicXML nor"},
		{"a.xml", `<mei xmlns="x"/>`, "MEI files are not read"},
		{"a.mid", "SMF2CLIP", "MIDI 2 clip files are not read"},
		{"a.GP5", "x", "Guitar Pro files are not read"},
		{"a.mscx", `<museScore version="1.14"/>`, "MuseScore 1 files are not read"},
		{"a.txt", "words", "not a MIDI file"},
		{"a.mxl", zipped("a.png", ""), "holds no score"},
		{"a.mxl", zipped("a.xml", partwise("", "C"))[:50], "damaged or cut off"},
		{"a.mxl", zipped("a.xml", strings.Repeat(" ", maxUnpacked+1)), errUnpackedTooLarge.Error()},
		{"a.xml", "<score-partwise><part", "no notes could be recovered"},
		{"a.xml", partwise(strings.Repeat("<a>", maxDepth)), errTooDeep.Error()},
		{"a.xml", partwise(strings.Repeat("<a/>", maxElements)), errTooManyElements.Error()},
		{"a.xml", partwise("", `C|<barline><repeat direction="backward" times="999999"/></barline>`), sheet.ErrTooLong.Error()},
	} {
		_, err := readFirst(t.Context(), c.name, c.data)
		assert.ErrorContains(t, err, c.want, c.name)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := readFirst(ctx, "", partwise("", "C"))
	assert.ErrorIs(t, err, context.Canceled)
}

func FuzzDocument(f *testing.F) {
	for _, name := range []string{"song.musicxml", "song2.mscx", "song3.mscx"} {
		f.Add(fixture(f, name))
	}
	f.Add(zipped(manifest, "<a/>", "a.xml", partwise("", `C|<sound dacapo="yes"/>`)))
	f.Fuzz(func(t *testing.T, data string) {
		score, err := readDocument(t.Context(), "a", []byte(data))
		if err != nil {
			return
		}
		for _, part := range score.Parts {
			for i, n := range part.Notes {
				require.True(t, n.Pitch < 128 && part.Notes[max(i-1, 0)].Start <= n.Start && 0 <= n.Start && n.Start <= n.End && n.End <= midi.MaxDuration, n)
			}
		}
		before := midi.BarRun{Start: math.Inf(-1), Number: -1}
		for _, run := range score.Bars {
			require.True(t, run.Start > before.Start && run.Number > before.Number && run.Length > 0, run)
			before = run
		}
		require.NoError(t, midi.Write(new(bytes.Buffer), score))
	})
}
