package corpus

import (
	"bytes"
	"io/fs"
	"slices"
	"strings"

	"melodyfind/internal/store/catalog"
)

// Listing names a score of a corpus.
type Listing struct {
	Path  string `json:"path"`
	Title string `json:"title"`
}

// List returns the scores that hold every word of a filter in their title, path, text or lyrics, whatever the
// case and accents. Those that match by title come first, then by path, then with the words as a phrase.
// Copies are listed once. A limit of 0 means all.
func (c *Corpus) List(filter string, limit int) ([]Listing, error) {
	listed := []Listing{}
	err := c.read(func(cat *catalog.Catalog) error {
		for _, file := range newTextFilter(filter).best(cat, limit) {
			listed = append(listed, Listing{Path: cat.Path(file), Title: cat.Title(file)})
		}
		return nil
	})
	return listed, err
}

// best returns the most relevant files. Once it has enough, it looks only where a better one could be.
func (f *textFilter) best(cat *catalog.Catalog, limit int) []int {
	var found [absent][]int
	bestCopy := make(map[int]relevance) // by original
	toBeat := absent
	for file := 0; file < cat.Files() && toBeat > inTitle; file++ {
		level := f.judge(cat, file, toBeat)
		if level >= toBeat {
			continue
		}
		original := cat.Original(file)
		if before, isCopy := bestCopy[original]; isCopy && before <= level {
			continue
		} else if isCopy {
			found[before] = slices.DeleteFunc(found[before], func(other int) bool { return cat.Original(other) == original })
		}
		found[level], bestCopy[original] = append(found[level], file), level
		for level, count := inTitle, 0; limit > 0 && level < toBeat; level++ {
			if count += len(found[level]); count >= limit {
				toBeat = level
			}
		}
	}
	files := slices.Concat(found[:]...)
	if limit > 0 {
		files = files[:min(limit, len(files))]
	}
	return files
}

// Quote returns the line of a score's text or lyrics that best shows why a filter lists it.
// It is empty if the title and path suffice. If the index has no such path, the error is fs.ErrNotExist.
func (c *Corpus) Quote(path, filter string) (quote string, err error) {
	err = c.read(func(cat *catalog.Catalog) error {
		file, ok := findFile(cat, path)
		if !ok {
			return &FileError{Path: path, Err: fs.ErrNotExist}
		}
		if f := newTextFilter(filter); f.judge(cat, file, absent) > inNames {
			quote = f.quote(cat.Words(file))
		}
		return nil
	})
	return quote, err
}

// quote expects the text as judge has left it. Folding keeps the lines, and nearly always the blanks.
func (f *textFilter) quote(text string) string {
	const wordsBefore = 4
	at := f.indexOfPhrase(f.text)
	for i := 0; at < 0 && i < len(f.words); i++ {
		if !bytes.Contains(f.names, f.words[i]) {
			at = indexOfWord(f.text, f.bare[i], 0)
		}
	}
	if at < 0 {
		return ""
	}
	lines, before := strings.Split(text, "\n"), bytes.Split(f.text[:at], []byte("\n"))
	words := strings.Fields(lines[min(len(before), len(lines))-1])
	if skipped := len(bytes.Fields(before[len(before)-1])) - wordsBefore; skipped > wordsBefore && skipped < len(words) {
		words = append([]string{"…"}, words[skipped:]...)
	}
	return shortened(strings.Join(words, " "))
}
