package main

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/melody"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// BenchmarkHeldOut measures the weights that are built in.
func BenchmarkHeldOut(b *testing.B) {
	folders := []string{evaldata.Dir(b, "pop909/songs"), evaldata.Dir(b, "wild"), evaldata.Dir(b, "versions/pop")}
	examples, err := readExamples(folders, evaldata.Dir(b, "ioacas/arranged.tsv"))
	require.NoError(b, err)
	report(examples)
}

// report prints the mean note-level figures of the held-out scores, beside those of taking the top of every chord.
func report(examples []*example) {
	type sums struct{ scores, precision, recall, f1, topLine float64 }
	var groups []string
	totals := map[string]*sums{}
	for _, e := range examples {
		if !e.heldOut {
			continue
		}
		if totals[e.group] == nil {
			groups, totals[e.group] = append(groups, e.group), &sums{}
		}
		precision, recall, f1 := e.judge(e.traced())
		_, _, topLine := e.judge(e.topLine())
		t := totals[e.group]
		*t = sums{t.scores + 1, t.precision + precision, t.recall + recall, t.f1 + f1, t.topLine + topLine}
	}
	for _, group := range groups {
		t := totals[group]
		fmt.Printf("%-32s %4.0f unseen scores: precision %.3f  recall %.3f  F1 %.3f  (top line: F1 %.3f)\n",
			group, t.scores, t.precision/t.scores, t.recall/t.scores, t.f1/t.scores, t.topLine/t.scores)
	}
}

func (e *example) traced() (notes []midi.Note) {
	reading := melody.Read(e.score)
	for _, number := range reading.Melody() {
		note, _ := reading.Note(number)
		notes = append(notes, note)
	}
	return notes
}

func (e *example) topLine() []midi.Note { return pitch.TopLine(pitch.AllNotes(e.score)) }

// judge counts a note as right if the melody has its pitch at its time.
func (e *example) judge(traced []midi.Note) (precision, recall, f1 float64) {
	found := map[midi.Note]bool{}
	for _, note := range traced {
		if known, _ := melodyAt(e.line, note.Start); known.Pitch == note.Pitch && math.Abs(known.Start-note.Start) <= together {
			found[known] = true
		}
	}
	right := float64(len(found))
	return right / float64(max(len(traced), 1)), right / float64(len(e.line)), 2 * right / float64(len(traced)+len(e.line))
}
