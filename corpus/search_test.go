package corpus_test

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/synth"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/pitch"
)

const collectionSize = 300

func stretched(notes []midi.Note) []midi.Note {
	return testtunes.Map(notes, func(pitch int) int { return 40 + (pitch-60)*(pitch-40)/14 })
}

func withSlips(notes []midi.Note) []midi.Note {
	slipped := slices.Delete(slices.Clone(notes), 12, 13)
	slipped[5].Pitch += 2
	extra := slipped[16]
	extra.Start, extra.Pitch, slipped[16].End = extra.Start+0.12, extra.Pitch+1, extra.Start+0.12
	return slices.Insert(slipped, 17, extra)
}

func TestEveryKindOfQueryFindsItsPlace(t *testing.T) {
	c := build(t, saveTunes(t, t.TempDir(), 0, collectionSize))
	const from, to = 17, 39
	for name, ask := range map[string]func([]midi.Note) *corpus.Query{
		"typed": func(n []midi.Note) *corpus.Query { return typed(t, testtunes.Transposed(n, 5)) },
		"typed with a leap the wrong way": func(n []midi.Note) *corpus.Query {
			return typed(t, slices.Concat(n[:11], testtunes.Transposed(n[11:], -12)))
		},
		"typed with slips":  func(n []midi.Note) *corpus.Query { return typed(t, withSlips(n)) },
		"played with slips": func(n []midi.Note) *corpus.Query { return played(t, testtunes.Retimed(withSlips(n), 1, 0.7)) },
		"played in minor":   func(n []midi.Note) *corpus.Query { return played(t, withSlips(inMinor(n))) },
		"played with both hands": func(n []midi.Note) *corpus.Query {
			return played(t, testtunes.Retimed(n, 0.03, 1), testtunes.Retimed(testtunes.Transposed(n, -15), 0, 1))
		},
		"sung badly": func(n []midi.Note) *corpus.Query {
			return sung(t, testtunes.Singer{Error: 0.35, Drift: -0.1}, testtunes.Retimed(n, 0, 1.25))
		},
		"sung narrow": func(n []midi.Note) *corpus.Query { return sung(t, testtunes.Singer{Squeeze: 0.3, Error: 0.15}, n) },
		"sung wide":   func(n []midi.Note) *corpus.Query { return sung(t, testtunes.Singer{Squeeze: -0.3, Error: 0.15}, n) },
		"hummed": func(n []midi.Note) *corpus.Query {
			return parseQuery(t, synth.WAV(synth.Hum(testtunes.Retimed(n, 0.5, 0.9), synth.Voice{Transpose: -10})))
		},
	} {
		for seed := range 5 {
			matches := search(t, c, ask(testtunes.Random(seed, tuneLength)[from:to]), topTen)
			require.Equal(t, tuneName(seed), names(matches)[0], name)
			best := matches[0].Occurrences[0]
			assert.InDelta(t, from, best.Note, 2, name)
			assert.InDelta(t, to, best.Note+best.Notes, 2, name)
			assert.NotEqual(t, corpus.Weak, matches[0].Confidence, name)
			assert.NotEqual(t, corpus.Strong, matches[1].Confidence, name)
		}
	}
}

func TestATuneThatIsNotThereIsNotCalledStrong(t *testing.T) {
	for _, size := range []int{2, collectionSize} {
		c := build(t, saveTunes(t, t.TempDir(), 0, size))
		for seed := 1000; seed < 1010; seed++ {
			tune := testtunes.Random(seed, 20)
			for _, query := range []*corpus.Query{typed(t, tune), played(t, tune), sung(t, testtunes.Singer{Error: 0.2}, tune)} {
				for _, match := range search(t, c, query, topTen) {
					assert.NotEqual(t, corpus.Strong, match.Confidence, "%s among %d", query.Kind(), size)
				}
			}
		}
		there := sung(t, testtunes.Singer{Error: 0.2}, testtunes.Random(1, 20))
		assert.Equal(t, corpus.Strong, search(t, c, there, topTen)[0].Confidence, "among %d", size)
	}
}

func TestATranspositionComesFirstAndOtherModesAreIsomorphic(t *testing.T) {
	for seed := 500; seed < 510; seed++ {
		folder, tune := saveTunes(t, t.TempDir(), 0, 40), testtunes.Random(seed, 16)
		testtunes.Save(t, folder, "a-minor.mid", testtunes.File(t, "", inMinor(tune)))
		testtunes.Save(t, folder, "b-stretched.mid", testtunes.File(t, "", stretched(tune)))
		testtunes.Save(t, folder, "c-transposed.mid", testtunes.File(t, "", testtunes.Retimed(testtunes.Transposed(tune, 7), 2, 1.1)))
		c := build(t, folder)
		for _, query := range []*corpus.Query{typed(t, tune), played(t, tune), sung(t, testtunes.Singer{}, tune)} {
			matches := search(t, c, query, corpus.SearchOptions{Top: 3})
			require.Equal(t, []string{"c-transposed.mid", "a-minor.mid", "b-stretched.mid"}, names(matches), "%s %d", query.Kind(), seed)
			for _, match := range matches {
				assert.True(t, match.Isomorphic, "%s %s", query.Kind(), match.Path)
			}
		}
	}
}

func TestAScoreIsOneMatchWithEachOccurrence(t *testing.T) {
	folder, theme := saveTunes(t, t.TempDir(), 0, 20), testtunes.Random(77, 20)
	testtunes.Save(t, folder, "rondo.mid", testtunes.File(t, "", slices.Concat(
		withSlips(theme), testtunes.Retimed(testtunes.Random(78, 10), 15, 1), testtunes.Retimed(testtunes.Transposed(theme, 5), 30, 1))))
	for _, query := range []*corpus.Query{played(t, theme), sung(t, testtunes.Singer{}, theme)} {
		matches := search(t, build(t, folder), query, topTen)
		assert.Equal(t, "rondo.mid", names(matches)[0])
		assert.NotContains(t, names(matches)[1:], "rondo.mid")
		assert.Equal(t, corpus.Passage{Note: 30, Notes: 20, Start: 30, End: 30 + theme[19].End, Part: "Flute", Bar: 16}, matches[0].Occurrences[0])
	}
}

func TestAMelodyOfFewPitchesIsFoundDespiteASlip(t *testing.T) {
	folder := saveTunes(t, t.TempDir(), 0, 50)
	chant := testtunes.Random(90, 18)
	for i := range chant {
		chant[i].Pitch = []uint8{62, 69, 65}[i/6]
	}
	testtunes.Save(t, folder, "chant.mid", testtunes.File(t, "", chant))
	matches := search(t, build(t, folder), played(t, slices.Delete(chant, 8, 9)), topTen)
	assert.Equal(t, "chant.mid", names(matches)[0])
}

func TestFilters(t *testing.T) {
	folder, tune := t.TempDir(), testtunes.Random(1, 20)
	testtunes.Save(t, folder, "one.mid", testtunes.File(t, "Frère Jacques", tune))
	testtunes.Save(t, folder, filepath.Join("Reels", "two.mid"), testtunes.File(t, "O’Neill’s March",
		slices.Concat(testtunes.Random(2, 9), testtunes.Retimed(tune, 8, 1))))
	c := build(t, folder)
	contour := parseQuery(t, []byte(pitch.ContourOf(tune).String()))
	for _, query := range []*corpus.Query{typed(t, tune), played(t, tune), sung(t, testtunes.Singer{}, tune), contour} {
		for _, exact := range []bool{false, true} {
			found := func(options corpus.SearchOptions) string {
				options.Exact = exact
				matches := slices.DeleteFunc(search(t, c, query, options), func(m corpus.Match) bool { return m.Score < 0.6 })
				return strings.Join(slices.Sorted(slices.Values(names(matches))), " ")
			}
			assert.Equal(t, "one.mid two.mid", found(corpus.SearchOptions{}), query.Kind())
			assert.Equal(t, "one.mid", found(corpus.SearchOptions{AtStart: true}), query.Kind())
			assert.Equal(t, "one.mid", found(corpus.SearchOptions{Filter: "jacques FRERE"}), query.Kind())
			assert.Equal(t, "two.mid", found(corpus.SearchOptions{Filter: "reels o'neill"}), query.Kind())
			assert.Empty(t, found(corpus.SearchOptions{Filter: "jacques reels"}), query.Kind())
		}
	}
}

func TestACancelledSearchStops(t *testing.T) {
	c, tune := build(t, saveTunes(t, t.TempDir(), 0, 3)), testtunes.Random(1, 20)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, query := range []*corpus.Query{played(t, tune), sung(t, testtunes.Singer{}, tune), parseQuery(t, []byte("*UDU"))} {
		_, err := c.Search(ctx, query, topTen)
		assert.ErrorIs(t, err, context.Canceled, query.Kind())
	}
}

func TestTheOverlayLiesOnThePassage(t *testing.T) {
	c, tune := build(t, saveTunes(t, t.TempDir(), 0, 5)), testtunes.Random(3, tuneLength)[20:40]
	moved := testtunes.Retimed(testtunes.Transposed(tune, -7), 0, 1.2)
	for _, query := range []*corpus.Query{typed(t, moved), played(t, moved), sung(t, testtunes.Singer{}, moved)} {
		match := search(t, c, query, topTen)[0]
		score, err := c.Score(match.Path)
		require.NoError(t, err)
		overlay := query.Overlay(match, score)
		for _, note := range tune {
			middle := (note.Start + note.End) / 2
			near := func(p float64) bool { return math.Abs(p-float64(note.Pitch)) < 0.2 }
			covered := slices.ContainsFunc(overlay.Tones, func(t pitch.Tone) bool { return t.Start < middle && middle < t.End && near(t.Pitch) }) ||
				slices.ContainsFunc(overlay.Trace, func(p corpus.TracePoint) bool { return math.Abs(p.Time-middle) < 0.05 && near(p.Pitch) })
			assert.True(t, covered, "%s at %v", query.Kind(), note.Start)
		}
	}
}

func TestTheFirstMatchesAreTheSameWhateverTheTop(t *testing.T) {
	c := build(t, saveTunes(t, t.TempDir(), 0, collectionSize))
	for _, seed := range []int{1, 1000} { // there, and not
		notes := testtunes.Random(seed, tuneLength)[5:17]
		for _, query := range []*corpus.Query{typed(t, notes), played(t, notes), sung(t, testtunes.Singer{Error: 0.4}, notes)} {
			ten := search(t, c, query, topTen)
			require.Len(t, ten, 10)
			for _, options := range []corpus.SearchOptions{{Top: 1}, {Top: 10, Pieces: true}, {Top: 60}, {}} {
				other := search(t, c, query, options)
				assert.GreaterOrEqual(t, len(other), cmp.Or(options.Top, 60), query.Kind())
				assert.Equal(t, ten[:min(10, len(other))], other[:min(10, len(other))], "%s, %+v", query.Kind(), options)
				assert.True(t, slices.IsSortedFunc(other, func(a, b corpus.Match) int { return cmp.Compare(b.Score, a.Score) }))
			}
		}
	}
}

// inMinor lowers the third, sixth and seventh of a melody in C major.
func inMinor(notes []midi.Note) []midi.Note {
	return testtunes.Map(notes, func(pitch int) int {
		if class := pitch % 12; class == 4 || class == 9 || class == 11 {
			return pitch - 1
		}
		return pitch
	})
}

func TestPiecesThatShareOnlyAFewNotesShareTheChance(t *testing.T) {
	demo, err := corpus.Demo()
	require.NoError(t, err)
	defer demo.Close()
	opening, err := corpus.NotesQuery("C D E C")
	require.NoError(t, err)
	matches := search(t, demo, opening, topTen)
	assert.True(t, matches[0].Isomorphic && matches[1].Isomorphic)
	assert.NotEqual(t, corpus.Strong, matches[0].Confidence)
	assert.LessOrEqual(t, matches[0].Chance+matches[1].Chance, 1.0)
}
