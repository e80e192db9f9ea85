// Fitsimilar fits the weights by which package similar judges two scores.
//
//	go run ./internal/tools/fitsimilar INDEX DATA/versions/pop.tsv DATA/versions/folk.tsv
//
// The index holds versions, tunes/essen-2k, pop909/songs and wild. Each line of a list is a score's path and then the file
// names of its other versions, separated by tabs. A listed score is no version of any other file. Two other files are versions
// if they have one title, and are not if they lie in unrelated folders. A third of the families are held out, with some
// folders, and TestHeldOut measures on those.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tools/learn"
	"melodyfind/internal/words"
)

func main() {
	if len(os.Args) < 3 {
		log.Fatal("give an index and some lists")
	}
	s, err := readSet(os.Args[1], os.Args[2:])
	if err == nil {
		err = s.fit(context.Background(), "internal/search/similar/weights.go")
	}
	if err != nil {
		log.Fatal(err)
	}
}

// Unrelated folders have hardly a piece in common. A distinct one also has each piece only once, in one arranger's style.
var (
	distinct  = []string{"songs", "irishmidifiles"}
	unseen    = []string{"aol_israelmidi", "sankey", "halhkmusic", "elephanttalk", "mahamidi"}
	unrelated = slices.Concat(distinct, unseen, []string{"essen-2k", "laurasmidiheaven", "perso", "pop"})
)

// set is an index and what is known of its files.
type set struct {
	*catalog.Catalog
	family []string // goes by the first of its names; empty if the file is in no list
	titles [][]string
	titled map[string]int // files
}

func readSet(index string, lists []string) (*set, error) {
	c, err := catalog.Open(index)
	if err != nil {
		return nil, err
	}
	s, files := &set{Catalog: c, family: make([]string, c.Files()), titled: map[string]int{}}, map[string]int{}
	for file := range c.Files() {
		files[filepath.Base(c.Path(file))], s.titles = file, append(s.titles, titlesOf(c, file))
		for _, title := range s.titles[file] {
			s.titled[title]++
		}
	}
	for _, list := range lists {
		text, err := os.ReadFile(list)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(string(text)) {
			names := strings.Split(strings.TrimSpace(line), "\t")
			names[0] = filepath.Base(names[0])
			for _, name := range names {
				if _, ok := files[name]; !ok {
					return nil, fmt.Errorf("%s: %q is not in the index", list, name)
				}
				s.family[files[name]] = slices.Min(names)
			}
		}
	}
	return s, nil
}

// titlesOf returns the letters of a file's title and of its name, unless they are too few to tell a piece by.
func titlesOf(c *catalog.Catalog, file int) (titles []string) {
	const leastLetters = 5
	for _, title := range []string{c.Title(file), words.FileTitle(c.Path(file))} {
		if letters := strings.Join(strings.FieldsFunc(strings.ToLower(title), func(r rune) bool { return !unicode.IsLetter(r) }), ""); len(letters) >= leastLetters {
			titles = append(titles, letters)
		}
	}
	return slices.Compact(titles)
}

func (s *set) haveOneTitle(a, b int) bool {
	return slices.ContainsFunc(s.titles[a], func(title string) bool { return slices.Contains(s.titles[b], title) })
}

func (s *set) folder(file int) string { return filepath.Base(filepath.Dir(s.Path(file))) }

// areVersions goes by the lists, or else by the titles. Those of two lone melodies may name only their words.
func (s *set) areVersions(a, b int) bool {
	if s.family[a] != "" || s.family[b] != "" {
		return s.family[a] == s.family[b]
	}
	const mostFiles = 3 // more have a title such as "Toccata"
	return s.Lines(a)+s.Lines(b) > 2 && slices.ContainsFunc(s.titles[a], func(title string) bool { return s.titled[title] <= mostFiles && slices.Contains(s.titles[b], title) })
}

// isLabelled reports whether areVersions can be trusted.
func (s *set) isLabelled(a, b int) bool {
	ours, theirs := s.folder(a), s.folder(b)
	areApart := slices.Contains(unrelated, ours) && slices.Contains(unrelated, theirs) && (ours != theirs || slices.Contains(distinct, ours))
	return s.areVersions(a, b) || !s.haveOneTitle(a, b) && (s.family[a] != "" || s.family[b] != "" || areApart)
}

func (s *set) isHeldOut(file int) bool {
	const folds = 3
	return slices.Contains(unseen, s.folder(file)) || s.family[file] != "" && learn.Fold(s.family[file], folds) == 0
}
