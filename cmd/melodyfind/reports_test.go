package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/wire"
)

// reportedCase is what must come of one file that is made after a public bug report.
type reportedCase struct {
	Pitches  []int
	InAnyKey []int `json:"pitches_in_any_key"`
	Titles   []string
	Warnings *int
	FromNote int `json:"from_note"`
	Bar      *int
}

func TestReportedCases(t *testing.T) {
	const folder = "testdata/reports"
	list, err := os.ReadFile(filepath.Join(folder, "expected.json"))
	require.NoError(t, err)
	var cases map[string]reportedCase
	require.NoError(t, json.Unmarshal(list, &cases))
	require.NotEmpty(t, cases)
	for name, want := range cases {
		t.Run(name, func(t *testing.T) {
			data, err := os.ReadFile(filepath.Join(folder, name))
			require.NoError(t, err)
			want.check(t, testtunes.Save(t, t.TempDir(), name, data))
		})
	}
}

func (want reportedCase) check(t *testing.T, path string) {
	folder := filepath.Dir(path)
	if discover.IsArchive(path) {
		listed := jsonLines[wire.Info](t, melodyfind(t, "info", "--list", "--json", "-i", folder))[0].List
		require.Len(t, listed, 1)
		path = listed[0].Path
		assert.Contains(t, want.Titles, listed[0].Title)
	}
	score := jsonLines[wire.Score](t, melodyfind(t, "inspect", "--json", path))[0]
	require.NotEmpty(t, score.Lines)
	var pitches []int
	for _, note := range score.Lines[0].Notes {
		pitches = append(pitches, int(note.Pitch))
	}
	if want.Titles != nil {
		assert.Contains(t, want.Titles, score.Title)
	}
	if want.Warnings != nil {
		assert.Len(t, score.Warnings, *want.Warnings)
	}
	if want.Pitches != nil {
		assert.Equal(t, want.Pitches, pitches)
	}
	if want.InAnyKey != nil {
		var moved []int
		for _, pitch := range pitches {
			moved = append(moved, pitch-pitches[0]+want.InAnyKey[0])
		}
		assert.Equal(t, want.InAnyKey, moved)
	}
	if want.Bar != nil {
		notes := strings.Trim(fmt.Sprint(pitches[want.FromNote:][:12]), "[]")
		assert.Equal(t, *want.Bar, firstMatch(t, "-i", folder, "--notes", notes).Occurrences[0].Bar)
	}
}
