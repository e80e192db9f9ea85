package staff

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// passageOf plays typed notes at 120 quarter notes a minute.
func passageOf(t *testing.T, beats, unit int, typed string) Passage {
	t.Helper()
	melody, err := pitch.ParseNotes(typed)
	require.NoError(t, err)
	return Passage{
		Notes: melody.Notes, Around: melody.Notes, All: melody.Notes, MayHideUpbeat: true, Metres: []midi.Metre{{Beats: beats, Unit: unit}},
		Bars: midi.Bars{{Length: 2 * float64(beats) / float64(unit), Number: 1, Beats: beats}},
	}
}

func barsOf(p Passage) []Bar {
	written, _ := Write(p)
	return written.Bars
}

// spell writes values as in "4. 8~ | r4 8t g".
func spell(bars []Bar) string {
	var words []string
	for _, bar := range bars {
		for _, s := range bar.Symbols {
			word := map[bool]string{true: "g", false: fmt.Sprint(s.Value)}[s.Value == 0]
			mark := func(is bool, sign string) string { return map[bool]string{true: sign}[is] }
			words = append(words, mark(s.Note == Rest, "r")+word+mark(s.Dotted, ".")+mark(s.Triplet, "t")+mark(s.Tied, "~"))
		}
		if !bar.Open {
			words = append(words, "|")
		}
	}
	return strings.Join(words, " ")
}

func TestRhythmsAreWrittenAsACopyistWould(t *testing.T) {
	for _, c := range []struct {
		beats, unit int
		typed, want string
	}{
		{4, 4, "C D:1.5 E:.5 F G:4", "4 4. 8 4 | 1 |"},
		{4, 4, "C:.75 D:.25 E:.5 F:1 G:.5 A:2", "8. 16 8 8~ 8 8 4~ | 4"},
		{4, 4, "C:.5 D E:.5 F:2 G R A R", "8 4 8 2 | 4 r4 4"},
		{4, 4, "C/12 D/12 E/12 F G/6 A/12 B", "8t 8t 8t 4 4t 8t 4 |"},
		{4, 4, "C R:7 D E F G", "4 r4 r2 | r1 | 4 4 4 4 |"},
		{4, 4, "C:.25 D:1.25 E:.5 F G A B C:2", "16 8.~ 8 8 4 4 | 4 4 2 |"},
		{3, 4, "C:2 D E:5 F", "2 4 | 2.~ | 2 4 |"},
		{6, 8, "C D/8 E/8. F/16 E/8 D:3 C:2.5 B/8", "4 8 8. 16 8 | 2. | 4.~ 4 8 |"},
		{4, 4, "C D:.03 E:.97 F G A B C D", "4 g 4 4 4 | 4 4 4 4 |"},
	} {
		p := passageOf(t, c.beats, c.unit, c.typed)
		p.All = nil // so that the bar lines stay
		assert.Equal(t, c.want, spell(barsOf(p)), c.typed)
	}
}

func TestAnUpbeatIsTheEndOfBarZero(t *testing.T) {
	p := passageOf(t, 3, 4, "G:.5 C:2 D E:3")
	p.Bars[0].Start, p.Bars[0].Number = -1.25, 0
	bars := barsOf(p)
	assert.Equal(t, "8 | 2 4 | 2. |", spell(bars))
	assert.Equal(t, 0, bars[0].Number)
}

const song = "C D:.5 E:.5 F:1.5 G:.5 A:.75 G:.25 F E:2 D:.5 E:.5 F:.5 G:.5 A B C:2 G:2 "

func TestPlayingToAMetronomeIsWrittenAsItWasMeant(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	want := spell(barsOf(passageOf(t, 4, 4, song+song)))
	for range 50 {
		p := passageOf(t, 4, 4, song+song)
		for i := range p.Notes {
			note := &p.Notes[i]
			note.End -= (note.End - note.Start) * 0.15 * random.Float64()
			note.Start += 0.03 + 0.05*(random.Float64()-0.5)
		}
		require.Equal(t, want, spell(barsOf(p)))
	}
}

func TestTheBeatIsFoundWhereTheFilesIsWrong(t *testing.T) {
	const waltz, jig = "C:2 E:.5 C:.5 E:2 D C:2 A G:2 G ", "C:.5 D:.5 E:.5 F E:.5 D:.5 C:.5 D:.5 G:1.5 "
	for _, meant := range []Passage{passageOf(t, 4, 4, song+song), passageOf(t, 3, 4, waltz+waltz+waltz), passageOf(t, 12, 8, jig+jig+jig+"C:3")} {
		want := spell(barsOf(meant))
		for _, stretch := range []float64{0.83, 1.07, 1.19} {
			rubato := func(time float64) float64 { return stretch * (time + 0.08*math.Sin(time)) }
			var played []midi.Note
			for _, note := range meant.Notes {
				played = append(played, midi.Note{Start: rubato(note.Start), End: rubato(note.End), Pitch: note.Pitch})
			}
			all := slices.Clone(played)
			for time := 0.0; time < meant.Notes[len(played)-1].End; time += meant.Bars[0].Length {
				all = append(all, midi.Note{Start: rubato(time), End: rubato(time + 1), Pitch: 36})
			}
			slices.SortFunc(all, func(a, b midi.Note) int { return cmp.Compare(a.Start, b.Start) })
			written, err := Write(Passage{Notes: played, Around: played, All: all})
			require.NoError(t, err)
			assert.True(t, written.FoundBeat)
			assert.Equal(t, want, spell(written.Bars), stretch)
		}
	}
}

func TestAPassageWithoutAStaffSaysWhy(t *testing.T) {
	random, free := rand.New(rand.NewPCG(5, 6)), ""
	for range 60 {
		free += fmt.Sprintf(" C:%.3f", 0.4+3*random.Float64()*random.Float64())
	}
	_, err := Write(passageOf(t, 4, 4, free))
	assert.ErrorIs(t, err, ErrFreeRhythm)
	p := passageOf(t, 4, 4, "C D E F")
	p.Notes[3].Start, p.Notes[3].End = 3000, 3001
	_, err = Write(p)
	assert.ErrorIs(t, err, ErrScattered)
}

func TestSwingAndLiltAreWrittenPlainly(t *testing.T) {
	for _, c := range []struct {
		beats, unit        int
		typed, metre, want string
		swing              bool
	}{
		{4, 4, "C:.64 D:.36 E:.64 F:.36 G:.64 A:.36 G:.64 F:.36 E:4", "4/4", "8 8 8 8 8 8 8 8 | 1 |", true},
		{4, 4, "C:.75 D:.25 E:.75 F:.25 G:.75 A:.25 G E:4", "4/4", "8. 16 8. 16 8. 16 4 | 1 |", false},
		{6, 8, strings.Repeat("C:.63 D:.42 E:.45 ", 4) + "F:3", "6/8", "8 8 8 8 8 8 | 8 8 8 8 8 8 | 2. |", false},
		{3, 4, strings.Repeat("C:1/3 D:1/3 E:1/3 ", 3) + "F:2/3 G:1/3 A:2", "9/8", "8 8 8 8 8 8 8 8 8 | 4 8 2. |", false},
	} {
		p := passageOf(t, c.beats, c.unit, c.typed)
		p.All = nil
		written, err := Write(p)
		require.NoError(t, err)
		assert.Equal(t, []any{c.metre, c.want, c.swing}, []any{written.Bars[0].Metre, spell(written.Bars), written.Swing})
	}
}

func TestOneShortBarDoesNotCostAFileItsBeat(t *testing.T) {
	p := passageOf(t, 1, 4, "G C:2 E G:2 E D:2 B C:3")
	p.Bars, p.Metres = append(p.Bars, midi.BarRun{Start: 0.5, Length: 1.5, Number: 2, Beats: 3}), append(p.Metres, midi.Metre{Start: 0.5, Beats: 3, Unit: 4})
	written, err := Write(p)
	require.NoError(t, err)
	assert.False(t, written.FoundBeat)
}

func TestBarsOfRestAreCounted(t *testing.T) {
	bars := barsOf(passageOf(t, 4, 4, "C D E F R:20 G:4"))
	assert.Equal(t, "4 4 4 4 | r1 | 1 |", spell(bars))
	assert.Equal(t, []int{5, 7}, []int{bars[1].Silent, bars[2].Number})
}

func TestAMelodyKeepsItsClef(t *testing.T) {
	notes := func(typed string) []midi.Note { return passageOf(t, 4, 4, typed).Notes }
	melody := notes("A3 C4 G4 A4 C5 C6")
	for _, passage := range []string{"G3 A3 C4", "G5 C6 E6"} {
		assert.Equal(t, Clef{"treble", 0}, ClefOf(notes(passage), melody), passage)
	}
	assert.Equal(t, Clef{"bass", 0}, ClefOf(notes("G2 C3 E3"), melody))
	low := notes("D3 G3 A3")
	assert.Equal(t, Clef{"bass", 0}, ClefOf(low, melody), "a low part has a clef of its own")
	assert.Equal(t, Clef{"treble", 0}, ClefOf(low, notes("D3 G3 A3 G4 A4 C5 C6")), "but not a low phrase of the melody")
}

func TestBarLinesFollowTheMusicWhereTheFilesDoNot(t *testing.T) {
	assert.Equal(t, "8 | 4. 8 4 | 2 4 | 4. 8 4 | 2. |", spell(barsOf(passageOf(t, 3, 4, "G:.5 C:1.5 D:.5 E F:2 E D:1.5 C:.5 B C:3"))))
	assert.Equal(t, "4 | 2 4 | 2 4 | 2 4 | 2. |", spell(barsOf(passageOf(t, 3, 4, "G C:2 E G:2 E D:2 B C:3"))))
	jigInFour := passageOf(t, 4, 4, "A:.75"+strings.Repeat(" C:1.5 D:.75 E:1.125 F:.375 E:.75", 4)+" D:2.25")
	assert.NotContains(t, spell(barsOf(jigInFour)), "~", "its eighths are dotted eighths of the file")
	assert.Equal(t, "4 | 2 4 | 2 4 | 2 4 | 2. |", spell(barsOf(passageOf(t, 1, 4, "G C:2 E G:2 E D:2 B C:3"))), "bars of one beat say nothing")
}

func TestEveryNoteIsWrittenOnceAndEveryBarAddsUp(t *testing.T) {
	random, written := rand.New(rand.NewPCG(3, 4)), 0
	lengths := []string{"1", "1", ".5", ".5", ".25", "2", "1.5", ".75", "3", "1/3 D:1/3 E:1/3", "1 R:1", ".5 R:2.5"}
	for range 150 {
		m := []metre{{4, 4}, {3, 4}, {2, 2}, {6, 8}, {12, 8}, {7, 8}, {5, 4}, {6, 16}}[random.IntN(8)]
		var typed strings.Builder
		for range 12 {
			typed.WriteString(" C:" + lengths[random.IntN(len(lengths))])
		}
		p := passageOf(t, m.beats, m.unit, typed.String())
		staff, _ := Write(p)
		bars, next := staff.Bars, 0
		for i, bar := range bars {
			ticks := 0
			for _, s := range bar.Symbols {
				if s.Note != Rest {
					require.Equal(t, next, s.Note)
					if !s.Tied {
						next++
					}
				}
				if at := slices.IndexFunc(values, func(v value) bool { return v.value == s.Value && v.dotted == s.Dotted }); s.Triplet {
					ticks += values[at].ticks * 2 / 3
				} else if s.Value > 0 {
					ticks += values[at].ticks
				}
			}
			if i > 0 && !bar.Open {
				_, err := fmt.Sscanf(bar.Metre, "%d/%d", &m.beats, &m.unit)
				require.NoError(t, err)
				require.Equal(t, m.barTicks(), ticks, "%v:%s is %s", m, &typed, spell(bars))
			}
		}
		if bars != nil {
			require.Len(t, p.Notes, next)
			written++
		}
	}
	assert.Greater(t, written, 135)
}
