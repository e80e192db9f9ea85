package main

import (
	"encoding/json"
	"fmt"
	"index/suffixarray"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

// indexCost is what one run of the index command took, for each note.
type indexCost struct {
	notes                     int
	nanoseconds, memory, disk float64
}

func measureIndex(b *testing.B, index string, folders ...string) indexCost {
	require.NoError(b, os.RemoveAll(index))
	status := filepath.Join(b.TempDir(), "status")
	cmd := process(b, append([]string{"index", "--json", "-i", index}, folders...)...)
	cmd.Env = append(cmd.Env, statusFile+"="+status)
	began := time.Now()
	output, err := cmd.Output()
	took := time.Since(began)
	require.NoError(b, err)

	var report corpus.Report
	require.NoError(b, json.Unmarshal(output, &report))
	account, err := os.ReadFile(status)
	require.NoError(b, err)
	var peakKiB float64
	_, afterLabel, _ := strings.Cut(string(account), "VmHWM:")
	_, err = fmt.Sscan(afterLabel, &peakKiB)
	require.NoError(b, err)
	file, err := os.Stat(index)
	require.NoError(b, err)
	notes := float64(report.Notes)
	return indexCost{report.Notes, float64(took) / notes, peakKiB * 1024 / notes, float64(file.Size()) / notes}
}

// eachScore visits the scores under some folders, copies once.
func eachScore(b *testing.B, visit func(*corpus.Score), folders ...string) {
	collection, _, err := corpus.Build(b.Context(), folders, nil)
	require.NoError(b, err)
	listed, err := collection.List("", 0)
	require.NoError(b, err)
	for _, listing := range listed {
		score, err := collection.Score(listing.Path)
		require.NoError(b, err)
		visit(score)
	}
}

// BenchmarkIndexTunes compares the whole command with the standard library's suffix array of the same pitches.
func BenchmarkIndexTunes(b *testing.B) {
	tunes, index := evaldata.Dir(b, "tunes"), filepath.Join(b.TempDir(), "tunes.idx")
	var pitches []uint8
	eachScore(b, func(s *corpus.Score) { pitches = append(pitches, testtunes.Pitches(s.Lines[0].Notes)...) }, tunes)
	var command, yardstick, memory, disk float64
	for b.Loop() {
		cost := measureIndex(b, index, tunes)
		command, memory, disk = command+cost.nanoseconds, max(memory, cost.memory), cost.disk
		began := time.Now()
		suffixarray.New(pitches)
		yardstick += float64(time.Since(began)) / float64(len(pitches))
	}
	b.ReportMetric(command/float64(b.N), "ns/note")
	b.ReportMetric(command/yardstick, "x-suffixarray")
	b.ReportMetric(memory, "peak-B/note")
	b.ReportMetric(disk, "disk-B/note")
}

// BenchmarkIndexRepetitive compares a million notes of each kind of repetition with ordinary tunes.
func BenchmarkIndexRepetitive(b *testing.B) {
	tunes, index := evaldata.Dir(b, "tunes"), filepath.Join(b.TempDir(), "test.idx")
	looped := func(figure []midi.Note, notes int) []midi.Note {
		line := slices.Repeat(figure, notes/len(figure))
		for i := range line {
			line[i].Start, line[i].End = float64(i)/4, float64(i+1)/4
		}
		return line
	}
	for _, input := range []struct {
		name  string
		files int
		line  []midi.Note
	}{
		{"one-note", 20, looped(testtunes.Random(1, 1), 50_000)},
		{"ostinato", 20, looped(testtunes.Random(1, 8), 50_000)},
		{"copies", 500, testtunes.Random(1, 2000)},
	} {
		b.Run(input.name, func(b *testing.B) {
			folder := b.TempDir()
			for i := range input.files {
				// Each at its own tempo, or all but one would be set aside as a copy before the tree is built.
				testtunes.Save(b, folder, fmt.Sprint(i, ".mid"), testtunes.File(b, "", testtunes.Retimed(input.line, 0, 1+float64(i)/1000)))
			}
			var repetitive, ordinary, memory float64
			for b.Loop() {
				cost := measureIndex(b, index, folder)
				repetitive, memory = repetitive+cost.nanoseconds, max(memory, cost.memory)
				ordinary += measureIndex(b, index, tunes).nanoseconds
			}
			b.ReportMetric(repetitive/ordinary, "x-tunes")
			b.ReportMetric(memory, "peak-B/note")
		})
	}
}
