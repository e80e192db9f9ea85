package corpus_test

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
)

// bookOf returns an ABC book with a made-up score for each seed. That of seed 0 has no notes.
func bookOf(seeds ...int) []byte {
	var book []byte
	for _, seed := range seeds {
		book = fmt.Appendf(book, "X:%d\nT:Reel %[1]d\nL:1/8\nK:C\n", seed)
		for i, random := 0, rand.New(rand.NewPCG(uint64(seed), 1)); seed > 0 && i < 32; i++ {
			book = append(book, "CDEFGABcdefg"[random.IntN(12)])
		}
		book = append(book, "|\n\n"...)
	}
	return book
}

// titles returns what an index holds, by path under a folder.
func titles(t *testing.T, index, folder string) map[string]string {
	t.Helper()
	c := open(t, index)
	defer c.Close()
	all, err := c.All()
	require.NoError(t, err)
	found := map[string]string{}
	for _, score := range all {
		path := filepath.ToSlash(strings.TrimPrefix(score.Path, folder))
		require.NotContains(t, found, path)
		found[path] = score.Title
	}
	return found
}

func TestEachScoreOfABookHasAPath(t *testing.T) {
	folder, index := t.TempDir(), newIndexPath(t)
	book := testtunes.Save(t, folder, "book.abc", bookOf(1, 0, 3))
	testtunes.Save(t, folder, "one#2.abc", bookOf(4))
	testtunes.Save(t, folder, "a.zip", zipOf(t, "copy.abc", bookOf(3, 5)))
	report := update(t, index, folder)
	assert.Equal(t, [2]int{5, 3}, [2]int{report.Scores, report.Read})
	assert.Equal(t, book+"#2", report.Skipped[0].Path, "one bad score does not cost the book")
	assert.Equal(t, map[string]string{
		"/book.abc#1": "Reel 1", "/book.abc#3": "Reel 3", "/one#2.abc": "Reel 4", "/a.zip/copy.abc#1": "Reel 3", "/a.zip/copy.abc#2": "Reel 5",
	}, titles(t, index, folder))
	assert.False(t, update(t, index, folder).Written)

	c, copied := open(t, index), filepath.Join(folder, "a.zip", "copy.abc#1")
	for _, path := range []string{book + "#3", copied} {
		score, err := corpus.ReadScore(path)
		require.NoError(t, err)
		assert.Equal(t, [2]string{path, "Reel 3"}, [2]string{score.Path, score.Title})
		query, err := corpus.ReadQuery(t.Context(), path)
		require.NoError(t, err)
		match := search(t, c, query, topTen)[0]
		assert.Equal(t, []string{copied, book + "#3"}, append([]string{match.Path}, match.Copies...))
	}
	name, content, err := c.File(t.Context(), book+"#3")
	require.NoError(t, err)
	assert.Equal(t, [2]string{"book.abc", string(bookOf(1, 0, 3))}, [2]string{name, string(content)})

	first, err := corpus.ReadScore(book)
	require.NoError(t, err)
	assert.Equal(t, book+"#1", first.Path)
	assert.Contains(t, first.Warnings[0], "3 scores")
	_, err = corpus.ReadScore(book + "#4")
	assert.ErrorContains(t, err, "last is #3")
	_, err = corpus.ReadScore(book + "#0")
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestScoresOfABookComeAndGoOneByOne(t *testing.T) {
	for _, name := range []string{"book.abc", "a.zip/book.abc"} {
		top, index := t.TempDir(), newIndexPath(t)
		folder, seconds := filepath.Join(top, "disk"), int64(0)
		save := func(content []byte) {
			if seconds++; name != "book.abc" {
				content = zipOf(t, "book.abc", content)
			}
			setTime(t, testtunes.Save(t, folder, strings.Split(name, "/")[0], content), seconds)
		}
		expect := func(why string, numbers ...string) {
			t.Helper()
			var got []string
			for path := range titles(t, index, filepath.Join(folder, name)) {
				got = append(got, path)
			}
			assert.ElementsMatch(t, numbers, got, "%s: %s", name, why)
			assert.False(t, update(t, index).Written, "%s: %s", name, why)
		}
		save(bookOf(1, 2, 3))
		book := filepath.Join(folder, name)
		update(t, index, book+"#2")
		expect("one is added", "#2")
		update(t, index, folder)
		expect("then all", "#1", "#2", "#3")
		remove(t, index, book+"#2")
		expect("one is removed", "#1", "#3")
		save(bookOf(1, 2, 3, 4))
		update(t, index)
		expect("and stays out", "#1", "#3", "#4")

		require.NoError(t, os.Rename(folder, folder+"2"))
		folder, book = folder+"2", filepath.Join(folder+"2", name)
		update(t, index, book)
		update(t, index, folder)
		expect("it has moved, and is added again", "#1", "#2", "#3", "#4")
		save(nil)
		assert.Zero(t, update(t, index).Removed)
		save(bookOf(1))
		update(t, index)
		expect("it has one score left", "")
		save(bookOf(1, 2))
		update(t, index)
		assert.Equal(t, 2, remove(t, index, book).Removed)
	}
}

func TestANameThatEndsAsANumberDoesIsItsOwn(t *testing.T) {
	folder, index := t.TempDir(), newIndexPath(t)
	odd := testtunes.Save(t, folder, "book.abc#2", testtunes.File(t, "Morning Dew", testtunes.Random(1, 30)))
	testtunes.Save(t, folder, "book.abc", bookOf(1, 2, 3))
	disc, second := saveTunes(t, filepath.Join(folder, "Disc"), 0, 1), saveTunes(t, filepath.Join(folder, "Disc#2"), 1, 2)
	update(t, index, folder, odd, disc, second)
	assert.Equal(t, 1, remove(t, index, disc).Removed)
	assert.False(t, update(t, index).Written)
	assert.Equal(t, "Morning Dew", titles(t, index, folder)["/book.abc#2"])
	score, err := corpus.ReadScore(odd)
	require.NoError(t, err)
	assert.Equal(t, "Morning Dew", score.Title)
}

func TestWhatIsNotReadIsCountedOrPassedOver(t *testing.T) {
	folder, index := saveTunes(t, t.TempDir(), 0, 1), newIndexPath(t)
	for _, name := range []string{"a.gp5", "b.GP3", "c.krn", "d.7z"} {
		testtunes.Save(t, folder, name, []byte("music"))
	}
	testtunes.Save(t, folder, "more.zip", zipOf(t, "e.sib", nil))
	pom := testtunes.Save(t, folder, "pom.xml", []byte("<project/>"))
	for _, bin := range []string{"$RECYCLE.BIN/S-1", ".Trash-1000/files", "#recycle", ".local/share/Trash/files"} {
		saveTunes(t, filepath.Join(folder, bin), 5, 6)
	}
	saveTunes(t, filepath.Join(folder, "Trash"), 6, 7) // a band
	for _, written := range []bool{true, false} {
		report := update(t, index, folder)
		assert.Equal(t, map[string]int{"Guitar Pro": 2, "Humdrum kern": 1, "7z": 1, "Sibelius": 1}, report.Unread)
		assert.Equal(t, [2]int{2, 5}, [2]int{report.Scores, len(report.Skipped)})
		assert.Equal(t, written, report.Written)
	}
	_, report, _ := corpus.Build(t.Context(), []string{pom}, nil)
	assert.Contains(t, report.Skipped[0].Reason, "not a score", "of a file that is named, the reason is given")
}
