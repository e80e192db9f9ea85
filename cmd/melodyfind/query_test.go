package main

import (
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/evaluate"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/synth"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/wire"
)

const (
	exampleHum = "../../examples/hum.wav"
	odeToJoy   = "E E F G G F E D C C D E E D D"
)

func firstMatch(t *testing.T, args ...string) corpus.Match {
	t.Helper()
	result := melodyfind(t, append([]string{"query", "--json"}, args...)...)
	require.Equal(t, found, result.status, result.stderr)
	return jsonLines[wire.Answer](t, result)[0].Matches[0]
}

func TestTheReadmesFirstCommand(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	require.NoError(t, err)
	_, command, _ := strings.Cut(string(readme), "go run ./cmd/melodyfind ")
	command, _, _ = strings.Cut(command, "\n")
	t.Chdir("../..")
	result := melodyfind(t, strings.Fields(command)...)
	require.Equal(t, found, result.status, result.stderr)
	assert.True(t, strings.HasPrefix(result.stdout, " 1. Greensleeves (strong"), result.stdout)
	assert.Contains(t, result.stdout, "Melody, bar 0, 0:00.0 to ")
}

func TestTextShowsTheBestGuessesWhenNoneIsSure(t *testing.T) {
	hum := testtunes.Save(t, t.TempDir(), "other.wav", synth.WAV(synth.Hum(testtunes.Random(1, 20), synth.Voice{})))
	result := melodyfind(t, "query", "--demo", hum)
	assert.Equal(t, found, result.status)
	assert.Regexp(t, `^No match is sure. .*\n( \d\. .*%\)\n    demo:.*\n(    .*\n)+){3}\nWeak matches:\n 4\. (?s).*\nHumming or playing on would help`, result.stdout)

	result = melodyfind(t, "query", "--demo", "--exact", "--notes", "40 90 41 89 42 88 43 87 44 86")
	assert.Equal(t, foundNothing, result.status)
	assert.Equal(t, "Nothing matched.\n", result.stdout)
}

func TestQueriesAreToldByContent(t *testing.T) {
	hum, err := os.ReadFile(exampleHum)
	require.NoError(t, err)
	utf16 := []byte{0xff, 0xfe}
	for _, letter := range strings.ReplaceAll(odeToJoy, " D ", " d\r\n") {
		utf16 = append(utf16, byte(letter), 0)
	}
	notes, err := corpus.NotesQuery(odeToJoy)
	require.NoError(t, err)
	csv := []byte("time,frequency\n")
	for frame, p := range (testtunes.Singer{Error: 0.1}).Track(notes.Notes()).Pitch {
		csv = fmt.Appendf(csv, "%.3f,%.1f\n", 0.032*float64(frame), min(float64(p), 1)*440*math.Exp2(float64(p-69)/12))
	}
	for _, c := range []struct {
		content []byte
		title   string
	}{
		{hum, "Greensleeves"}, {utf16, "Ode to Joy"}, {csv, "Ode to Joy"}, {[]byte("*RUURDDDDRUURDR\n"), "Ode to Joy"},
		{testtunes.File(t, "", notes.Notes()), "Ode to Joy"},
	} {
		assert.Equal(t, c.title, firstMatch(t, "--demo", testtunes.Save(t, t.TempDir(), "query.dat", c.content)).Title)
		piped := melodyfindWithInput(t, string(c.content), "query", "--demo", "--json", "-")
		assert.Equal(t, c.title, jsonLines[wire.Answer](t, piped)[0].Matches[0].Title)
	}
}

func TestBadInputGetsOneClearLine(t *testing.T) {
	folder := t.TempDir()
	file := func(name, content string) string { return testtunes.Save(t, folder, name, []byte(content)) }
	silence := file("silence.wav", string(synth.WAV(audio.Clip{Rate: 8000, Samples: make([]float32, 16000)})))
	oneNote := file("one.wav", string(synth.WAV(synth.Hum(testtunes.Random(1, 1), synth.Voice{}))))
	query := func(args ...string) []string { return append([]string{"query", "--demo"}, args...) }
	for want, args := range map[string][]string{
		"missing.wav: ":                          query(filepath.Join(folder, "missing.wav")),
		"empty.wav: the file is empty":           query(file("empty.wav", "")),
		"photo.wav: not MIDI, audio":             query(file("photo.wav", "\x89PNG\r\n\x1a\n\x00\x00\x00\x0dIHDR\x00\x00\x01")),
		"letter.txt: ":                           query(file("letter.txt", "Dear Sir or Madam")),
		"cut.mid: ":                              query(file("cut.mid", "MThd\x00\x00")),
		folder + ": ":                            query(folder),
		"silence.wav: no melody can be heard":    query(silence),
		"quiet.pv: no melody can be heard":       query(file("quiet.pv", strings.Repeat("0\n", 250))),
		"one.wav: too short":                     query(oneNote),
		"give at least 3 notes":                  query("--notes", "C D"),
		"give at least 2 notes":                  query("--exact", "--notes", "C"),
		`--notes: `:                              query("--notes", "C D X"),
		`--contour: `:                            query("--contour", "*UXD"),
		"give a file, --notes or --contour":      query(),
		"--top cannot be negative":               query("--top=-1", exampleHum),
		"unknown flag: --tpo":                    query("--tpo", "3"),
		"either --demo or -i":                    query("-i", folder, exampleHum),
		"need a single query":                    query("--svg", "x.svg", exampleHum, exampleHum),
		"none.idx: no such index":                {"query", "-i", filepath.Join(folder, "none.idx"), exampleHum},
		"notes.txt: not a melodyfind index":      {"info", "-i", file("notes.txt", "my notes")},
		"cut.idx: the index is damaged":          {"query", "-i", file("cut.idx", "melodyfind-index\x01\x00"), exampleHum},
		"new.idx: the index was written by a ne": {"info", "-i", file("new.idx", "melodyfind-index\x09\x00\x00\x00\x00\x00\x00\x00")},
		"thesis.txt: not a melodyfind index, so": {"index", "-i", file("thesis.txt", "my thesis"), "../../examples"},
		"page.mid: not a MIDI file":              {"index", "-i", filepath.Join(folder, "x.idx"), file("page.mid", "<html></html>")},
		"list.tsv: line 1":                       {"eval", "--demo", file("list.tsv", "no tabs")},
		`there is no command "serach"`:           {"serach"},
	} {
		result := melodyfind(t, args...)
		assert.Equal(t, failed, result.status, want)
		assert.Empty(t, result.stdout, want)
		assert.Contains(t, result.stderr, want)
		assert.Equal(t, 1, strings.Count(result.stderr, "\n"), result.stderr)
	}
}

func TestABatchKeepsItsOrderAndSurvivesAFailure(t *testing.T) {
	folder, args := t.TempDir(), []string{"query", "--demo", "--json"}
	for i := range 3 * lookAhead {
		args = append(args, testtunes.Save(t, folder, fmt.Sprint(i), []byte(odeToJoy[:min(i, 1)*len(odeToJoy)])))
	}
	result := melodyfind(t, args...)
	assert.Equal(t, failed, result.status)
	lines := jsonLines[wire.Answer](t, result)
	require.Len(t, lines, 3*lookAhead)
	for i, line := range lines {
		assert.Equal(t, args[3+i], line.Query)
		assert.Equal(t, i == 0, line.Error != "")
		assert.Equal(t, i == 0, len(line.Matches) == 0)
	}
}

func TestTheJSONOfAMatch(t *testing.T) {
	folder := t.TempDir()
	path := testtunes.Save(t, folder, "a.mid", testtunes.File(t, "Air", testtunes.Retimed(testtunes.Random(1, 3), 2, 1)))
	notes := strings.Trim(fmt.Sprint(testtunes.Pitches(testtunes.Random(1, 3))), "[]")
	typed, err := corpus.NotesQuery(notes)
	require.NoError(t, err)
	notation, _ := typed.Reading()
	end := 2 + testtunes.Random(1, 3)[2].End
	result := melodyfind(t, "query", "-i", folder, "--exact", "--json", "--notes", notes)
	chance := jsonLines[wire.Answer](t, result)[0].Matches[0].Chance
	assert.JSONEq(t, fmt.Sprintf(`{"query":%q, "notation":%q, "more_would_help":true, "matches":[{"path":%q, "title":"Air", "copies":[], "piece":1, "score":1,
		"chance":%v, "confidence":"possible", "isomorphic":true,
		"occurrences":[{"line":0, "note":0, "notes":3, "start":2, "end":%v, "part":"Flute", "bar":2}]}]}`, notes, notation, path, chance, end), result.stdout)
}

func TestSavedFilesMakeTheNextQuery(t *testing.T) {
	folder := t.TempDir()
	picture, passage, heard := filepath.Join(folder, "m.svg"), filepath.Join(folder, "m.mid"), filepath.Join(folder, "heard.mid")
	firstMatch(t, "--demo", exampleHum, "--svg", picture, "--midi", passage)
	drawn, err := os.ReadFile(picture)
	require.NoError(t, err)
	require.NoError(t, xml.Unmarshal(drawn, new(struct{})))
	assert.Contains(t, string(drawn), "Greensleeves")
	again := firstMatch(t, "--demo", "--exact", passage)
	assert.Equal(t, "Greensleeves", again.Title)
	assert.InDelta(t, 1, again.Score, 0.001)

	require.Equal(t, found, melodyfind(t, "inspect", exampleHum, "--midi", heard).status)
	assert.Equal(t, "Greensleeves", firstMatch(t, "--demo", heard).Title)
	assert.Contains(t, melodyfind(t, "query", "--demo", heard, "--midi", heard).stderr, "is also an input")
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems refuse such names")
	}
	folder, index := t.TempDir(), filepath.Join(t.TempDir(), "test.idx")
	path := testtunes.Save(t, folder, "\x1b[2J\xff\u202e.mid", testtunes.File(t, "\x1b]0;Title\a", testtunes.Random(1, 30)))
	testtunes.Save(t, folder, "\x1b[31m.mid", []byte("text"))
	for _, args := range [][]string{{"index", "-i", index, folder}, {"query", "-i", index, path}, {"inspect", path}, {"info", "-i", index, "--list"}} {
		result := melodyfind(t, args...)
		assert.Equal(t, found, result.status, result.stderr)
		assert.Contains(t, result.stdout+result.stderr, `\x1b[`)
		assert.False(t, strings.ContainsAny(result.stdout+result.stderr, "\x1b\a\u202e"), args[0])
		assert.True(t, utf8.ValidString(result.stdout+result.stderr), args[0])
	}
}

func TestEval(t *testing.T) {
	folder := t.TempDir()
	testtunes.Save(t, folder, "right.txt", []byte(odeToJoy))
	wrong := testtunes.Save(t, folder, "wrong.txt", []byte(odeToJoy))
	list := testtunes.Save(t, folder, "list.tsv", []byte("right.txt\tother.mid\tode-to-joy.mid\r\nwrong.txt\tnowhere.mid\r\n"))
	result := melodyfind(t, "eval", "--demo", "--json", list)
	require.Equal(t, found, result.status, result.stderr)
	figures := jsonLines[evalOutput](t, result)[0]
	assert.Equal(t, evaluate.Figures{Queries: 2, Top1: 0.5, Top10: 0.5, MRR: 0.5, Strong: 1, StrongRight: 0.5}, figures.Figures)
	assert.Equal(t, []evalMiss{{Query: wrong, First: "demo:ode-to-joy.mid"}}, figures.Misses)
	assert.Contains(t, melodyfind(t, "eval", "--demo", list).stdout, "missed     "+wrong+"\nqueries 2  top1 0.500")
}

func TestHelpAndVersion(t *testing.T) {
	for _, c := range commands {
		assert.Contains(t, melodyfind(t, "--help").stdout, c.summary)
		help := melodyfind(t, c.name, "--help")
		assert.Equal(t, found, help.status)
		assert.Contains(t, help.stdout, "Examples:\n  melodyfind "+c.name)
	}
	assert.Contains(t, melodyfind(t, "--help").stdout, "MIDI, ABC, MusicXML and MuseScore")
	assert.Contains(t, melodyfind(t, "--version").stdout, "melodyfind "+release)
}
