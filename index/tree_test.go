package index

import (
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/naive"
	"melodyfind/oracle"
)

func mustBuild[T oracle.Integer](tb testing.TB, sequences ...[]T) *Tree[T] {
	tb.Helper()
	tree, err := Build(sequences)
	require.NoError(tb, err)
	return tree
}

// randomCorpus pastes together fresh values, ostinatos, and copies of what came before, plain, stretched
// or with one slip, so that suffixes agree far deeper than the sorted prefixes reach.
func randomCorpus(random *rand.Rand, sequences, maxLength int) [][]int {
	alphabet := []int{2, 3, 8, 40, 1000}[random.IntN(5)]
	var pool []int
	corpus := make([][]int, sequences)
	for s := range corpus {
		start := len(pool)
		for length := random.IntN(maxLength + 1); len(pool)-start < length; {
			count := min(1+random.IntN(45), start+length-len(pool))
			from, scale, shift := random.IntN(len(pool)+1), 1+random.IntN(4)/3, random.IntN(3)-1
			fresh := from == len(pool) || random.IntN(4) == 0
			if random.IntN(3) == 0 {
				from, scale = max(0, len(pool)-1-random.IntN(6)), 1
			}
			for i := range count {
				if fresh || random.IntN(60) == 0 {
					pool = append(pool, random.IntN(alphabet)-alphabet/2)
				} else {
					pool = append(pool, pool[from+i]*scale+shift)
				}
			}
		}
		corpus[s] = slices.Clone(pool[start:])
	}
	return corpus
}

// smallCorpora yields every short string, every pair of shorter ones, every short string repeated
// until it is deep, and seeded random corpora.
func smallCorpora() iter.Seq[[][]int] {
	var all [][][]int
	for a := range naive.Strings(3, 7) {
		all = append(all, [][]int{a})
	}
	for a := range naive.Strings(3, 3) {
		for b := range naive.Strings(3, 3) {
			all = append(all, [][]int{a, b})
		}
	}
	for a := range naive.Strings(3, 4) {
		all = append(all, [][]int{append(slices.Repeat(a, 40/max(len(a), 1)), 1)})
	}
	random := rand.New(rand.NewPCG(3, 4))
	for range 150 {
		all = append(all, randomCorpus(random, random.IntN(5), 70))
	}
	return slices.Values(all)
}

func allPlaces(corpus [][]int) (places []Place) {
	for s, sequence := range corpus {
		for offset := range sequence {
			places = append(places, Place{s, offset})
		}
	}
	return places
}

func sortedPlaces(tree *Tree[int], l Locus) []Place {
	return slices.SortedFunc(tree.Places(l), func(a, b Place) int { return int(tree.position(a)) - int(tree.position(b)) })
}

func naiveFind(corpus [][]int, pattern []int) (places []Place) {
	for s, sequence := range corpus {
		for _, offset := range naive.Find(sequence, pattern) {
			places = append(places, Place{s, offset})
		}
	}
	return places
}

func TestPaperSuffixTree(t *testing.T) {
	tree := mustBuild(t, []int{6, 8, 2, 0, 7, 9, 3, 1, 4, 5})
	// The paper lists the suffix codes 0100352145, 000242145, 00232145, 0121134, 010023, 00023, 0023, 012, 01, 0.
	assert.Equal(t, []uint32{5, 1, 2, 6, 4, 0, 3, 7, 8, 9}, tree.Arrays().Leaves)
	assert.Equal(t, []Place{{0, 0}, {0, 4}}, sortedPlaces(tree, tree.Find([]int{3, 4, 2, 1})))
}

func TestLCAOfEveryPair(t *testing.T) {
	for corpus := range smallCorpora() {
		tree := mustBuild(t, corpus...)
		lca, places := NewLCA(tree), allPlaces(corpus)
		for i, a := range places {
			for _, b := range places[:i+1] {
				want := naive.CommonShape(corpus[a.Sequence][a.Offset:], corpus[b.Sequence][b.Offset:])
				if got := lca.Of(a, b).Length(); got != want {
					t.Fatalf("%v: %v and %v agree for %d, want %d", corpus, a, b, got, want)
				}
			}
		}
	}
}

func TestFind(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	shortPatterns := slices.Collect(naive.Strings(3, 3))[1:]
	for corpus := range smallCorpora() {
		tree, joined := mustBuild(t, corpus...), slices.Concat(corpus...)
		patterns := slices.Clone(shortPatterns)
		for range min(len(joined), 20) {
			from := random.IntN(len(joined)) // some of these cross from one sequence into the next
			patterns = append(patterns, joined[from:from+1+random.IntN(len(joined)-from)])
		}
		for _, pattern := range patterns {
			found, want := tree.Find(pattern), naiveFind(corpus, pattern)
			if found.Count() != len(want) || !slices.Equal(sortedPlaces(tree, found), want) {
				t.Fatalf("%v in %v: found %v, want %v", pattern, corpus, sortedPlaces(tree, found), want)
			}
		}
	}
}

func TestBranchesReachEveryWindowOnce(t *testing.T) {
	for corpus := range smallCorpora() {
		tree := mustBuild(t, corpus...)
		unseen := 0
		for _, sequence := range corpus {
			unseen += len(sequence) * (len(sequence) + 1) / 2
		}
		var walk func(Locus)
		walk = func(at Locus) {
			for branch := range tree.Branches(at) {
				unseen -= branch.Count()
				if branch.Length() != at.Length()+1 || branch.Length() < 20 && tree.Find(tree.Example(branch)) != branch {
					t.Fatalf("%v: %v is no branch of %v", corpus, tree.Example(branch), tree.Example(at))
				}
				walk(branch)
			}
		}
		walk(tree.Root())
		require.Zero(t, unseen, corpus)
	}
}

// A corpus this large is shared out among workers, and spans many chunks of nodes.
func TestLargeCorpus(t *testing.T) {
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 7))
		corpus := randomCorpus(random, 300, 500)
		corpus = append(corpus, slices.Repeat(corpus[:2], 20)...)
		tree := mustBuild(t, corpus...)
		lca := NewLCA(tree)
		require.Equal(t, allPlaces(corpus), sortedPlaces(tree, tree.Root()))
		for range 3000 {
			leaf := random.IntN(tree.Root().Count())
			a, b := tree.Leaf(leaf), tree.Leaf(max(0, leaf-1<<random.IntN(12)))
			want := naive.CommonShape(corpus[a.Sequence][a.Offset:], corpus[b.Sequence][b.Offset:])
			require.Equal(t, want, lca.Of(a, b).Length())
		}
		for range 10 {
			at := tree.Leaf(random.IntN(tree.Root().Count()))
			suffix := corpus[at.Sequence][at.Offset:]
			pattern := suffix[:min(len(suffix), 4+random.IntN(30))]
			require.Equal(t, naiveFind(corpus, pattern), sortedPlaces(tree, tree.Find(pattern)))
		}
	}
}

func TestFromArrays(t *testing.T) {
	built := mustBuild(t, []uint8{0, 255, 0}, nil, []uint8{255, 0})
	tree, err := FromArrays(built.Arrays())
	require.NoError(t, err)
	assert.Equal(t, 2, tree.Find([]uint8{9, 1}).Count())
	assert.Zero(t, tree.Find([]uint8{1, 1}).Count(), "a separator is not a value")

	short := built.Arrays()
	short.Leaves = short.Leaves[1:]
	_, err = FromArrays(short)
	assert.Error(t, err)
	_, err = FromArrays(Arrays[uint8]{})
	assert.Error(t, err)
}
