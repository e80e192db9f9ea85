package catalog

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/index"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
	"melodyfind/oracle"
)

// paperTree is the whole suffix tree of a catalog's changes of pitch, with no echo left out.
type paperTree struct {
	*index.Tree[uint8]
	slots [][]int // of each change of each sequence
}

func paperTreeOf(t *testing.T, c *Catalog) (p paperTree) {
	var sequences [][]uint8
	r := c.NewReader()
	for file := range c.Files() {
		for line := 0; line < c.Lines(file) && c.Original(file) == file; line++ {
			r.OpenLine(file, line)
			var slots []int
			for note := 0; note < r.Len(); note = r.NextChange(note) {
				slots = append(slots, r.Slot(note))
			}
			sequences, p.slots = append(sequences, r.Changes(nil, 0, r.Len())), append(p.slots, slots)
		}
	}
	var err error
	p.Tree, err = index.Build(sequences)
	require.NoError(t, err)
	return p
}

func (p paperTree) find(pattern []uint8) (slots []int) {
	for place := range p.Places(p.Find(pattern)) {
		slots = append(slots, p.slots[place.Sequence][place.Offset])
	}
	slices.Sort(slots)
	return slots
}

// findStored searches as the engines do: the stored tree and its echoes propose places, and their notes settle them.
func findStored(c *Catalog, pattern []uint8) (slots []int) {
	r := c.NewReader()
	for slot := range c.Tree().WithEchoes(slices.Collect(c.Tree().Seeds(tree.ShapeOf(pattern), sketch.Sieve{}))) {
		if oracle.Isomorphic(r.Changes(nil, r.MoveTo(slot), len(pattern)), pattern) {
			slots = append(slots, slot)
		}
	}
	return slots
}

// requireSamePlaces returns how many of its patterns were deeper than the stored tree, and occurred more than once.
func requireSamePlaces(t *testing.T, c *Catalog, random *rand.Rand, patterns int) (deep int) {
	paper := paperTreeOf(t, c)
	for range patterns {
		sequence := paper.Sequence(random.IntN(paper.Sequences()))
		pattern := slices.Clone(sequence[random.IntN(len(sequence)):])
		pattern = pattern[:1+random.IntN(min(len(pattern), 4<<random.IntN(7)))]
		if random.IntN(4) == 0 {
			pattern[random.IntN(len(pattern))] += uint8(random.IntN(7) - 3)
		}
		want := paper.find(pattern)
		require.Equal(t, want, findStored(c, pattern), pattern)
		deep += int(num.Bit(len(pattern) > tree.Depth && len(want) > 1))
	}
	return deep
}

func TestTheStoredTreeFindsWhatThePapersDoes(t *testing.T) {
	random, deep, mostTrees, retired := rand.New(rand.NewPCG(3, 4)), 0, 0, false
	for _, files := range []int{1, 8, 40} {
		l := newLibrary(t, files)
		for range 6 {
			changes := map[string]int{pathOf(0): random.IntN(1000)}
			for range random.IntN(5) {
				changes[pathOf(1+random.IntN(files+5))] = max(random.IntN(60)-20, deleted)
			}
			require.NoError(t, l.update(opened(t, l.path), changes).Save(t.Context(), l.path))
			c := opened(t, l.path)
			deep, mostTrees = deep+requireSamePlaces(t, c, random, 25), max(mostTrees, c.Trees())
			retired = retired || slices.ContainsFunc(c.loaded, func(s *segment) bool { return s.Retired != 0 })
		}
	}
	assert.Greater(t, deep, 10)
	assert.Greater(t, mostTrees, 2)
	assert.True(t, retired, "some tree has seeds of files that are gone")
	requireSamePlaces(t, opened(t, "../../../corpus/testdata/format-1.idx"), random, 50)
}
