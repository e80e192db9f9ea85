package corpus_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func groupsOf(t *testing.T, c *corpus.Corpus, options corpus.GroupOptions) (groups []corpus.Group, names [][]string) {
	groups, err := c.FindGroups(t.Context(), options)
	require.NoError(t, err)
	for i, group := range groups {
		names = append(names, nil)
		for _, m := range group.Members {
			names[i] = append(names[i], filepath.Base(m.Path))
		}
	}
	return groups, names
}

func TestAGroupSaysWhatEachMemberIsAndWhichToKeep(t *testing.T) {
	folder, melody, bass := saveTunes(t, t.TempDir(), 0, 10), testtunes.Random(101, 200), testtunes.Transposed(testtunes.Random(102, 200), -24)
	varied := testtunes.Retimed(testtunes.Transposed(melody, 4), 0, 1.2)
	for i := 3; i < len(varied); i += 9 {
		varied[i].Pitch++
	}
	full := testtunes.Save(t, folder, "hbrwltz.mid", testtunes.File(t, "", melody, bass))
	testtunes.Save(t, folder, "z-copy-of-it.mid", testtunes.File(t, "", melody, bass))
	testtunes.Save(t, folder, "lower.mid", testtunes.File(t, "", testtunes.Transposed(melody[:190], -2), testtunes.Transposed(bass[:190], -2)))
	solo := testtunes.Save(t, folder, "solo.mid", testtunes.File(t, "Harbour Waltz", varied))
	testtunes.Save(t, folder, "solo2.mid", testtunes.File(t, "Harbour Waltz", varied))
	c := build(t, folder)

	groups, names := groupsOf(t, c, corpus.GroupOptions{})
	require.Equal(t, [][]string{{"hbrwltz.mid", "z-copy-of-it.mid", "lower.mid", "solo.mid", "solo2.mid"}}, names)
	group := groups[0]
	assert.Equal(t, []string{"Harbour Waltz", full, "it has the most parts, and of those has the most notes, and of those has the shortest path"}, []string{group.Title, group.Keep, group.KeepReason})
	first := group.Members[0]
	assert.Equal(t, "Harbour Waltz 2 400 false <nil>", fmt.Sprint(first.KnownAs, " ", first.Parts, first.Notes, first.Lyrics, first.Tie))
	assert.InDelta(t, max(melody[199].End, bass[199].End), first.Seconds, 0.01)
	for i, want := range []corpus.Tie{
		{To: full, Relation: corpus.SameNotes}, {To: full, Relation: corpus.SameArrangement}, {To: full, Relation: corpus.AnotherVersion}, {To: solo, Relation: corpus.SameNotes},
	} {
		m := group.Members[i+1]
		assert.Equal(t, want, corpus.Tie{To: m.Tie.To, Relation: m.Tie.Relation}, m.Path)
		assert.InDelta(t, m.Tie.Here.Note, m.Tie.There.Note, 3, m.Path)
		assert.Greater(t, m.Tie.Here.Notes, 100, m.Path)
	}
	assert.Empty(t, group.Members[4].KnownAs)

	_, names = groupsOf(t, c, corpus.GroupOptions{Copies: true})
	assert.Equal(t, [][]string{{"hbrwltz.mid", "z-copy-of-it.mid", "lower.mid"}, {"solo.mid", "solo2.mid"}}, names)
	assert.Equal(t, "Harbour Waltz", relativesOf(t, c, solo, corpus.SimilarOptions{})["lower.mid"].KnownAs)
}

func TestAPairHasOneVerdictWhicheverAsks(t *testing.T) {
	folder, random := saveTunes(t, t.TempDir(), 0, 10), rand.New(rand.NewPCG(1, 2))
	var paths []string
	for i := range 16 {
		melody := testtunes.Random(100+i/2, 60+i/2*25)
		for range i % 2 * len(melody) * 2 / 3 {
			melody[random.IntN(len(melody))].Pitch += 2
		}
		paths = append(paths, testtunes.Save(t, folder, fmt.Sprintf("v%02d.mid", i), testtunes.File(t, "", melody[:len(melody)-i%2*9])))
	}
	c, chances, unsure := build(t, folder), map[[2]string]float64{}, 0
	for _, path := range paths {
		for _, r := range relativesOf(t, c, path, corpus.SimilarOptions{}) {
			chances[[2]string{path, r.Path}] = r.Chance
		}
	}
	for pair, chance := range chances {
		assert.Equal(t, chance, chances[[2]string{pair[1], pair[0]}], pair)
		if chance < 1 {
			unsure++
		}
	}
	groups, _ := groupsOf(t, c, corpus.GroupOptions{})
	for _, group := range groups {
		assert.Equal(t, chances[[2]string{group.Paths[0], group.Paths[1]}], group.Members[1].Tie.Chance, group.Paths)
	}
	assert.Greater(t, min(unsure, len(groups)), 3)
}

// accompaniment plays a random triad in each bar, with its notes in some order.
func accompaniment(chords int, figure []int, low uint8) (notes []midi.Note) {
	random := rand.New(rand.NewPCG(uint64(chords), 1))
	for bar := range 70 {
		root, third := random.IntN(12), 3+random.IntN(2)
		for i, tone := range figure {
			start := 2 * (float64(bar) + float64(i)/float64(len(figure)))
			notes = append(notes, midi.Note{Start: start, End: start + 2/float64(len(figure)), Pitch: low + uint8(root+[]int{0, third, 7, 12}[tone])})
		}
	}
	return notes
}

func TestAVersionWithoutItsMelodyIsFoundByItsChords(t *testing.T) {
	folder, alberti, strum := saveTunes(t, t.TempDir(), 0, 10), []int{0, 2, 1, 2, 0, 2, 1, 2}, []int{0, 1, 2, 3, 2, 1}
	song := testtunes.Save(t, folder, "song.mid", testtunes.File(t, "", testtunes.Random(101, 200), accompaniment(1, alberti, 40), accompaniment(1, []int{0, 0, 2, 1}, 28)))
	testtunes.Save(t, folder, "backing.mid", testtunes.File(t, "", accompaniment(1, strum, 52), accompaniment(1, []int{0, 3}, 28)))
	testtunes.Save(t, folder, "same-style.mid", testtunes.File(t, "", testtunes.Random(102, 200), accompaniment(2, alberti, 40), accompaniment(2, []int{0, 0, 2, 1}, 28)))
	found := relativesOf(t, build(t, folder), song, corpus.SimilarOptions{})
	assert.Equal(t, corpus.AnotherVersion, found["backing.mid"].Relation)
	assert.Greater(t, found["backing.mid"].SharedChords, 0.8)
	assert.NotContains(t, []corpus.Relation{corpus.AnotherVersion, corpus.SameArrangement}, found["same-style.mid"].Relation)
}

// manyVersions writes ten variants of a melody, each in many keys and tempos, so that a file's nearest are all of its own variant.
func manyVersions(t *testing.T, folder string, melody []midi.Note, count int) (last string) {
	for i := range count {
		variant, random := slices.Clone(melody), rand.New(rand.NewPCG(1, uint64(i%10)))
		for range len(melody) / 15 {
			variant[random.IntN(len(variant))].Pitch += 2
		}
		last = testtunes.Save(t, folder, fmt.Sprintf("version-%03d.mid", i), testtunes.File(t, "", testtunes.Retimed(testtunes.Transposed(variant, i%23-12), 0, 0.8+float64(i)/1000)))
	}
	return last
}

func TestHundredsOfVersionsAreAllFoundAndOneGroup(t *testing.T) {
	const versions = 500
	for _, notes := range []int{40, 130} {
		folder := saveTunes(t, t.TempDir(), 0, 30)
		last := manyVersions(t, folder, testtunes.Random(100, notes), versions)
		c := build(t, folder)
		assert.Equal(t, versions-1, len(relativesOf(t, c, last, corpus.SimilarOptions{})), "%d notes", notes)
		_, names := groupsOf(t, c, corpus.GroupOptions{})
		require.Equal(t, 1, len(names), "%d notes", notes)
		assert.Equal(t, versions, len(names[0]), "%d notes", notes)
	}
}

func TestCopiesWithOtherLengthsOrAnotherOrderOfPartsHaveTheSameNotes(t *testing.T) {
	for _, notes := range []int{1, 2, 60} {
		folder, upper, lower := t.TempDir(), testtunes.Random(1, notes), testtunes.Transposed(testtunes.Random(2, notes/2+1), -24)
		short := slices.Clone(upper)
		for i, note := range short {
			short[i].End = (note.Start + note.End) / 2
		}
		for name, parts := range map[string][][]midi.Note{"a.mid": {upper}, "b.mid": {short}, "c.mid": {upper, lower}, "d.mid": {lower, upper}} {
			testtunes.Save(t, folder, name, testtunes.File(t, "", parts...))
		}
		groups, _ := groupsOf(t, build(t, folder), corpus.GroupOptions{Copies: true})
		require.NotEmpty(t, groups)
		for _, group := range groups {
			assert.Equal(t, corpus.SameNotes, group.Members[1].Tie.Relation, "%d notes", notes)
			assert.Positive(t, group.Members[1].Tie.Here.Notes)
		}
	}
}
