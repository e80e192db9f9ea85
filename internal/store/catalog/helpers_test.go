package catalog

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// repetitiveLine strings a few figures together, as they are and moved, so that it is full of echoes and near misses.
func repetitiveLine(random *rand.Rand, figures [][]uint8, notes int) (line []midi.Note) {
	for time := 0; len(line) < notes; {
		shift, pace := uint8(random.IntN(2)*random.IntN(5)), 200+100*(random.IntN(8)/7)
		for _, p := range figures[random.IntN(len(figures))] {
			line = append(line, midi.Note{Start: float64(time) / 1000, End: float64(time+pace/2) / 1000, Pitch: p + shift})
			time += pace
		}
	}
	return line[:notes]
}

// madeUpEntry has every kind of content. The same seed gives the same notes.
func madeUpEntry(path string, seed int) Entry {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	figures := make([][]uint8, 1+random.IntN(3))
	for i := range figures {
		for range 1 + random.IntN(20) {
			figures[i] = append(figures[i], uint8(60+random.IntN(5)))
		}
	}
	entry := Entry{
		Source: Source{Path: path, Size: int64(seed), Stamp: -7, Revision: 2}, Title: "Title of " + path,
		Bars: midi.Bars{{Start: -0.5, Length: 2, Beats: 4}}, Metres: []midi.Metre{{Start: 1.5, Beats: 6, Unit: 8}},
		Text: []string{"Anon.", fmt.Sprint(seed)}, Lyrics: []midi.Syllable{{Start: 0.25, Text: "Hel"}, {Start: 0.5, Text: "lo "}},
	}
	for bar := range seed / 8 % 3 {
		entry.Numbering = append(entry.Numbering, midi.BarNumber{Bar: 9 + bar, Printed: seed})
	}
	var parts []midi.Part
	for i := range 1 + random.IntN(3) {
		notes := repetitiveLine(random, figures, 1+random.IntN(200))
		line := Line{Name: fmt.Sprint("Part ", i), Role: pitch.Role(i / 2), Melody: i == 1, Notes: Pack(notes)}
		for j := 0; seed%2 == 1 && j < len(notes); j++ {
			line.Tunes = append(line.Tunes, uint8((j/40+i)%2*pitch.MaxTune))
		}
		entry.Lines, parts = append(entry.Lines, line), append(parts, midi.Part{Name: line.Name, Program: uint8(i), Notes: notes})
	}
	entry.SetParts(parts)
	return entry
}

func madeUpEntries(count int) (entries []Entry) {
	for seed := range count {
		entries = append(entries, madeUpEntry(fmt.Sprintf("/scores/%03d.mid", seed), seed))
	}
	return entries
}

func fillWith(entries []Entry) func(*Writer) (Origins, error) {
	return func(w *Writer) (Origins, error) {
		for _, entry := range entries {
			if err := w.Add(Prepare(entry)); err != nil {
				return Origins{}, err
			}
		}
		return Origins{Roots: []string{"/scores"}}, nil
	}
}

func opened(t *testing.T, path string) *Catalog {
	t.Helper()
	c, err := Open(path)
	require.NoError(t, err)
	t.Cleanup(func() { c.Close() })
	return c
}

// state is all that a catalog says, in terms that do not depend on how it is laid out.
type state struct {
	Entries         []Entry
	Originals       []int
	Copies          [][]int
	Notes, Searched int
	Changes         [][3]int // the file, line and note of every change of pitch that the tree leads to
}

func stateOf(c *Catalog) state {
	s := state{Notes: c.NoteCount(), Searched: c.SearchedNotes()}
	for file := range c.Files() {
		s.Entries, s.Originals, s.Copies = append(s.Entries, c.Entry(file)), append(s.Originals, c.Original(file)), append(s.Copies, c.Copies(file))
	}
	r := c.NewReader()
	for slot := range c.Tree().WithEchoes(slices.Collect(c.Tree().Seeds(tree.Guide{}, sketch.Sieve{}))) {
		note := r.MoveTo(slot)
		s.Changes = append(s.Changes, [3]int{r.File(), r.Line(), note})
	}
	slices.SortFunc(s.Changes, func(a, b [3]int) int { return slices.Compare(a[:], b[:]) })
	return s
}
