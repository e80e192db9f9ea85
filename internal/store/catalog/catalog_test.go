package catalog

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/store/sections"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
	"melodyfind/midi"
	"melodyfind/oracle"
)

func TestPackedNotesKeepTheirTimes(t *testing.T) {
	notes := []midi.Note{{Start: 0.001, End: 60.001, Pitch: 0}, {Start: 100, End: 700, Pitch: 127}, {Start: midi.MaxDuration - 1, End: midi.MaxDuration}}
	c, err := Build([]Entry{{Lines: []Line{{Notes: Pack(notes)}}}})
	require.NoError(t, err)
	assert.Equal(t, notes, c.Entry(0).Lines[0].Unpack())
	assert.Equal(t, 61.0, Pack([]midi.Note{{End: 61.4}}).At(0).End, "beyond a minute, to the second")
}

func TestEntriesComeBackWhole(t *testing.T) {
	c, err := Build(madeUpEntries(40))
	require.NoError(t, err)
	for file, want := range madeUpEntries(40) {
		got := c.Entry(file)
		require.Equal(t, want, got)
		require.Equal(t, "Anon.\n"+want.Text[1]+"\nHello ", c.Words(file))
		for i, part := range got.UnpackParts() {
			require.Equal(t, want.Lines[i].Unpack(), part.Notes)
		}
	}
}

func TestAReaderGivesAnyNoteInAnyOrder(t *testing.T) {
	entries, random := madeUpEntries(10), rand.New(rand.NewPCG(1, 2))
	c, err := Build(entries)
	require.NoError(t, err)
	r := c.NewReader()
	for range 1000 {
		file := random.IntN(len(entries))
		line := random.IntN(len(entries[file].Lines) + 1)
		want := entries[file].AllNotes()
		if r.OpenAll(file); line < len(entries[file].Lines) {
			want = entries[file].Lines[line].Notes
			r.OpenLine(file, line)
			require.Equal(t, [2]int{file, line}, [2]int{c.FileAt(r.Slot(r.Len() - 1)), r.Line()})
			require.Equal(t, want.Tune(want.Len()/2), r.Tune(want.Len()/2))
		}
		for range 4 {
			from, onset := random.IntN(want.Len()), uint32(random.IntN(500)*100)
			to := from + random.IntN(want.Len()-from+1)
			require.Equal(t, want.At(from), r.At(from))
			require.Equal(t, want.Unpack()[from:to], r.Notes(from, to).Unpack())
			first, _ := slices.BinarySearch(want.Onsets, onset)
			require.Equal(t, first, r.Search(onset))
		}
	}
}

// start is where a change of pitch is, and the changes from there on.
type start struct {
	slot    int
	changes []uint8
}

func placesIn(c *Catalog) (places []start) {
	r := c.NewReader()
	for file := range c.Files() {
		for line := 0; line < c.Lines(file) && c.Original(file) == file; line++ {
			r.OpenLine(file, line)
			for note := 0; note < r.Len(); note = r.NextChange(note) {
				places = append(places, start{r.Slot(note), r.Changes(nil, note, tree.Depth)})
			}
		}
	}
	return places
}

// checkTree compares the tree's answers with a scan, and returns the share of the places that are seeds.
func checkTree(t *testing.T, c *Catalog) float64 {
	places, random := placesIn(c), rand.New(rand.NewPCG(1, 2))
	seeds := slices.Sorted(c.Tree().Seeds(tree.Guide{}, sketch.Sieve{}))
	for range 30 {
		pattern := places[random.IntN(len(places))].changes
		pattern = pattern[:1+random.IntN(len(pattern))]
		found, count := slices.Collect(c.Tree().WithEchoes(slices.Collect(c.Tree().Seeds(tree.ShapeOf(pattern), sketch.Sieve{})))), 0
		for _, p := range places {
			if len(p.changes) >= len(pattern) && oracle.Isomorphic(p.changes[:len(pattern)], pattern) {
				_, isFound := slices.BinarySearch(found, p.slot)
				require.True(t, isFound, "%v at %d", pattern, p.slot)
				_, isSeed := slices.BinarySearch(seeds, p.slot)
				count += int(num.Bit(isSeed))
			}
		}
		require.Equal(t, count, c.Tree().Count(tree.ShapeOf(pattern)), pattern)
	}
	var slots []int
	for _, p := range places {
		slots = append(slots, p.slot)
	}
	require.Equal(t, slots, slices.Collect(c.Tree().WithEchoes(slices.Clone(seeds))), "every place is a seed or an echo")
	return float64(len(seeds)) / float64(len(places))
}

func TestTheTreeAndItsEchoesFindWhatAScanDoes(t *testing.T) {
	for _, memory := range []int{1 << 30, 200_000} {
		u := Update{Fill: fillWith(madeUpEntries(60)), limits: limits{memory: memory}}
		c, err := u.InMemory(t.Context())
		require.NoError(t, err)
		assert.Equal(t, memory < 1<<30, c.Trees() > 1)
		assert.Less(t, checkTree(t, c), 0.9)
	}
	assert.Equal(t, 1.0, checkTree(t, opened(t, "../../../corpus/testdata/format-1.idx")))
}

func TestAnEchoHasTheSameRhythmAndIsNoMoreTheTune(t *testing.T) {
	verse := func(pace float64, tune uint8) Line {
		var notes []midi.Note
		for i := range 40 {
			notes = append(notes, midi.Note{Start: float64(i) * pace, End: float64(i+1) * pace, Pitch: uint8(40 + i*i%41)})
		}
		line := Line{Notes: Pack(notes)}
		line.Tunes = slices.Repeat([]uint8{tune}, len(notes))
		return line
	}
	seedsOf := func(second Line) int {
		c, err := Build([]Entry{{Lines: []Line{verse(0.3, 8), second}}})
		require.NoError(t, err)
		return c.Tree().Count(tree.Guide{}) - 39
	}
	assert.Equal(t, 4, seedsOf(verse(0.31, 3)), "those that open the line")
	assert.Equal(t, 39, seedsOf(verse(0.5, 8)))
	assert.Equal(t, 39, seedsOf(verse(0.3, 15)))
}

var rewrite = flag.Bool("rewrite-format", false, "write the file of the current format anew, which is only for a format that no release has")

// A change to the tree, the sketches or a table that forgets to raise FormatVersion fails here.
func TestTheCurrentFormatIsStillWhatIsWritten(t *testing.T) {
	const path = "testdata/made-up-2.idx"
	c, err := Build(append(madeUpEntries(6), madeUpEntry("/scores/copy.mid", 3)))
	require.NoError(t, err)
	if *rewrite {
		require.NoError(t, os.WriteFile(path, c.storage.bytes, 0o666))
	}
	want, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.True(t, slices.Equal(want, c.storage.bytes))
}

// openDamaged is Open for bytes in memory.
func openDamaged(data []byte) (*Catalog, error) {
	head, err := sections.ReadHead(bytes.NewReader(data), FormatVersion)
	if err != nil {
		return nil, err
	}
	c := &Catalog{storage: storage{bytes: data, head: head}}
	return c, c.Guard(c.load)
}

func TestAFlippedBitGivesAnErrorOrTheRightAnswer(t *testing.T) {
	sound, err := Build(madeUpEntries(3))
	require.NoError(t, err)
	want := stateOf(sound)
	for at := 0; at < len(sound.storage.bytes); at += 1 + 6*int(num.Bit(at > 100)) {
		flipped := slices.Clone(sound.storage.bytes)
		flipped[at] ^= 1 << (at % 8)
		c, err := openDamaged(flipped)
		if err != nil {
			continue
		}
		require.ErrorIs(t, c.Verify(), sections.ErrDamaged, "byte %d", at)
		if err := c.Guard(func() error { require.Equal(t, want, stateOf(c), "byte %d", at); return nil }); err != nil {
			require.ErrorIs(t, err, sections.ErrDamaged, "byte %d", at)
		}
	}
}
