package oracle

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/naive"
)

func naivePhi[T Integer](sequence []T, suffix, position int) (char Char) {
	for _, earlier := range sequence[suffix:position] {
		switch cmp.Compare(earlier, sequence[position]) {
		case -1:
			char.Less++
		case 0:
			char.Equal++
		}
	}
	return char
}

func TestPaperExamples(t *testing.T) {
	a, b := []int{5, 2, 7, 5, 1, 4, 9, 4, 5}, []int{6, 4, 7, 6, 3, 5, 8, 5, 6}
	assert.True(t, Isomorphic(a, b))
	assert.Equal(t, []Char{{0, 0}, {0, 0}, {2, 0}, {1, 1}, {0, 0}, {2, 0}, {6, 0}, {2, 1}, {4, 2}}, Code(a))
	assert.Equal(t, []int{3, 1, 4, 3, 0, 2, 5, 2, 3}, Shape(b))
	// The paper's φ(suf₂, 8), which counts from 1.
	assert.Equal(t, Char{2, 1}, New([]int{5, 4, 7, 5, 8, 6, 1, 5, 6}).Phi(1, 7))
}

func TestEveryShortString(t *testing.T) {
	for sequence := range naive.Strings(4, 6) {
		oracle := New(sequence)
		for position := range sequence {
			for suffix := range position + 1 {
				if got, want := oracle.Phi(suffix, position), naivePhi(sequence, suffix, position); got != want || Last(sequence[suffix:position+1]) != want {
					t.Fatalf("φ(%d, %d) of %v is %v, want %v", suffix, position, sequence, got, want)
				}
			}
		}
	}
}

func TestCodeShapeAndIsomorphismAgreeWithTheDefinition(t *testing.T) {
	for a := range naive.Strings(3, 4) {
		for b := range naive.Strings(4, 4) {
			want := naive.Isomorphic(a, b)
			if Isomorphic(a, b) != want || slices.Equal(Code(a), Code(b)) != want {
				t.Fatalf("%v and %v: isomorphic should be %v", a, b, want)
			}
		}
	}
}

func checkRandomRanges[T Integer](t *testing.T, draw func(*rand.Rand) T) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	for _, length := range []int{1, 63, 64, 255, 256, 257, 512, 3000} {
		sequence := make([]T, length)
		for i := range sequence {
			sequence[i] = draw(random)
		}
		oracle := New(sequence)
		for range 2000 {
			position := random.IntN(length)
			suffix := random.IntN(position + 1)
			require.Equal(t, naivePhi(sequence, suffix, position), oracle.Phi(suffix, position))
		}
	}
}

func TestAnyAlphabet(t *testing.T) {
	extremes := []int64{math.MinInt64, -1, 0, 1, math.MaxInt64}
	checkRandomRanges(t, func(*rand.Rand) int { return 7 })
	checkRandomRanges(t, func(r *rand.Rand) uint8 { return uint8(r.IntN(128)) })
	checkRandomRanges(t, func(r *rand.Rand) int { return r.IntN(129) - 64 })
	checkRandomRanges(t, func(r *rand.Rand) int8 { return int8(r.IntN(128) - 100) })
	checkRandomRanges(t, func(r *rand.Rand) int8 { return int8(r.Uint32()) })
	checkRandomRanges(t, func(r *rand.Rand) int64 { return extremes[r.IntN(len(extremes))] })
	checkRandomRanges(t, func(r *rand.Rand) int64 { return int64(r.Uint64()) })
	checkRandomRanges(t, func(r *rand.Rand) uint64 { return r.Uint64() &^ (1<<55 - 1) })
}
