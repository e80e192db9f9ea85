package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/wire"
)

func TestNotesNeedNoFlag(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, operands := range [][]string{
		{odeToJoy}, strings.Fields(odeToJoy), {"*RUURDDDDRUURDR"}, {"64,64,65,67,67,65,64,62,60,60,62,64"},
		{"E4/4 E4/4 F4/4 G4/4 G4/4 F4/4 E4/4 D4/4 C4/4 C4/4 D4/4 E4/4 E4/4. D4/8"},
		{odeToJoy + strings.Repeat(" ", 300)}, // longer than a file's name can be
	} {
		assert.Equal(t, "Ode to Joy", firstMatch(t, append([]string{"--demo"}, operands...)...).Title, operands)
	}
	assert.Len(t, jsonLines[wire.Answer](t, melodyfind(t, "query", "--demo", "--json", odeToJoy, "C C G G A A G")), 2)
}

func TestAFileComesBeforeNotes(t *testing.T) {
	t.Chdir(t.TempDir())
	testtunes.Save(t, ".", "C C G G A A G", []byte(odeToJoy))
	assert.Equal(t, "Ode to Joy", firstMatch(t, "--demo", "C C G G A A G").Title)
}

func TestAMissingFileIsNotTakenForNotes(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"hum", "a", "60", "a b c.wav", "./a b c", "*.mid", "take 1.m4a", "songs.zip/a b"} {
		result := melodyfind(t, "query", "--demo", name)
		assert.Equal(t, failed, result.status, name)
		assert.Regexp(t, `^melodyfind: \Q`+name+`\E: [^:]*\n$`, result.stderr)
	}
	assert.Regexp(t, `no such file, and as notes: .*"X"`, melodyfind(t, "query", "--demo", "C D X").stderr)
}

func TestQuerySaysHowItReadTypedNotes(t *testing.T) {
	assert.Contains(t, melodyfind(t, "query", "--demo", "e e f g").stderr, "read as note names: E4 E4 F4 G4\n")
	result := melodyfind(t, "query", "--demo", "--json", "e e f g")
	assert.Empty(t, result.stderr)
	assert.Equal(t, "note names", jsonLines[wire.Answer](t, result)[0].Notation)
}

func TestSlipsGetASuggestion(t *testing.T) {
	for args, want := range map[string]string{
		"qeury": `did you mean "query"?`, "QUERY": `"query"?`, "serach": `"query"?`, "motif": `"motifs"?`, "ind": `"index"?`,
		"server": `"serve"?`, "--verison": `"version"?`, "completions": `"completion"?`, "xylophone": "; see melodyfind --help",
		"--demo query": "flags come after the command", exampleHum: `put "query" before it`, "../../examples": `put "index" before it`,
		"query --tpo 3": "did you mean --top?", "query --note C": "--notes?", "query --atstart": "--at-start?", "query -json": "--json?",
		"query -top=3": "--top?", "serve --port 80": "--addr?", "info --verfy": "--verify?",
		"query --foo": "; see melodyfind query --help", "query -x": "; see melodyfind query --help",
	} {
		result := melodyfind(t, strings.Fields(args)...)
		assert.Equal(t, failed, result.status, args)
		assert.Contains(t, result.stderr, want, args)
	}
}

func TestWildcardsAreExpandedAsOnWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.mid", "B.MID", "c.txt", "Reels [1998]/é1.mid", "Reels [1998]/é22.mid", "Reels 1/é3.mid"} {
		testtunes.Save(t, ".", name, nil)
	}
	for pattern, want := range map[string][]string{
		"*.mid":               {"B.MID", "a.mid"},
		"reels [1998]/É?.mid": {"Reels [1998]/é1.mid"},
		"*/*3.mid":            {"Reels 1/é3.mid"},
		"*.wav":               {"*.wav"},
		"*UUDR":               {"*UUDR"},
		"[aB].mid":            {"[aB].mid"},
	} {
		for i := range want {
			want[i] = filepath.FromSlash(want[i])
		}
		require.Equal(t, append(want, "-"), expandWildcards([]string{pattern, "-"}), pattern)
	}
}
