package motif

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// song has eight random bars for each letter of a form. A prime alters every fourth note but for the first few.
func song(seed uint64, form string) Score {
	var line pitch.Line
	for i, label := range strings.Fields(form) {
		random, now := rand.New(rand.NewPCG(seed, uint64(label[0]))), 16*float64(i)
		for n, end := 0, now+16; now < end; n++ {
			note := midi.Note{Start: now, End: now + 0.25*float64(1+random.IntN(2)), Pitch: uint8(60 + random.IntN(11))}
			if note.End > end-1 {
				note.End = end
			}
			if len(label) > 1 && n > 7 && n%4 == 0 && note.End < end-2 {
				note.Pitch++
			}
			line.Notes, now = append(line.Notes, note), note.End
		}
	}
	return Score{Lines: []pitch.Line{line}}
}

func TestFormIsFoundWithItsBars(t *testing.T) {
	for _, form := range []string{"A A B A", "A A B B", "A B A C A", "A A B B C C D D A B", "A B B C B D", "A A B A'", "A A A A", "A A B B C A A B B"} {
		var want []string
		for i, label := range strings.Fields(form) {
			want = append(want, fmt.Sprintf("%s %d-%d", label, 8*i+1, 8*i+8))
		}
		for seed := range uint64(5) {
			var got []string
			for _, span := range analyse(t, song(seed, form), 10).Form {
				got = append(got, fmt.Sprintf("%s %d-%d", span.Label, span.Bar, span.LastBar))
				assert.Equal(t, strings.Count(form, span.Label[:1]) > 1, span.Repeated, form)
			}
			assert.Equal(t, want, got, "seed %d", seed)
		}
	}
}

func TestARecapitulationMayChangeKeyHalfway(t *testing.T) {
	score := song(1, "A B C D A B C D E F A B C D")
	for i, n := range score.Lines[0].Notes {
		if n.Start >= 12*16 {
			score.Lines[0].Notes[i].Pitch += 5
		}
	}
	var got []string
	for _, span := range analyse(t, score, 10).Form {
		got = append(got, fmt.Sprintf("%s %d", span.Label, span.Bar))
	}
	assert.Equal(t, []string{"A 1", "A 33", "B 65", "A' 81"}, got)
}

func TestSectionsAreOnlyWhatRepeats(t *testing.T) {
	analysis := analyse(t, song(1, "A B B C B'"), 10)
	require.Len(t, analysis.Sections, 1)
	assert.Equal(t, "B", analysis.Sections[0].Label)
	assert.Equal(t, []Relation{Exact, Exact, Varied}, relations(analysis.Sections[0].Motif))
	for _, m := range analysis.Motifs {
		assert.Less(t, len(m.Occurrences[0].Notes), len(analysis.Sections[0].Occurrences[0].Notes))
	}

	analysis = analyse(t, song(1, "A B C D"), 10)
	assert.Empty(t, analysis.Sections)
	assert.Empty(t, analysis.Form)
}
