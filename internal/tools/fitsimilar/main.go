// Fitsimilar fits the weights by which package similar judges a match, and measures the search and the groups.
//
//	go run ./internal/tools/fitsimilar [-o internal/search/similar/weights.go] [-groups] INDEX LIST [INDEX LIST]...
//
// Each line of a list is a score's path and then the file names of its other versions, separated by tabs.
// The families are split in two by a hash of their names. One half is fitted, and the other only measured.
// The measures are of the weights that were compiled in, so run it again after a fit.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"melodyfind/internal/search/similar"
	"melodyfind/internal/store/catalog"
)

func main() {
	output := flag.String("o", "", "write the fitted weights to this `file`")
	groups := flag.Bool("groups", false, "measure the groups, and list the pairs in them that the labels call wrong")
	flag.Parse()
	if err := run(flag.Args(), *output, *groups); err != nil {
		log.Fatal(err)
	}
}

func run(operands []string, output string, groups bool) error {
	if len(operands) == 0 || len(operands)%2 != 0 {
		return errors.New("give pairs of an index and a list")
	}
	var fitted []trial
	for pair := range slices.Chunk(operands, 2) {
		set, err := readSet(pair[0], pair[1])
		if err != nil {
			return err
		}
		if groups {
			err = set.reportGroups()
		} else {
			var halves [2][]trial
			halves, err = set.search()
			fmt.Printf("%s\n  fitted:   %s\n  held out: %s\n", pair[1], measure(halves[0]), measure(halves[1]))
			fitted = append(fitted, halves[0]...)
		}
		if err = errors.Join(err, set.catalog.Close()); err != nil {
			return err
		}
	}
	if output == "" || groups {
		return nil
	}
	return writeWeights(output, fitted)
}

// set is an index and what is known of its versions.
type set struct {
	catalog  *catalog.Catalog
	familyOf map[string]string // by file name; a family goes by the first of its names
	queries  []string
	files    map[string]int
}

func readSet(index, list string) (*set, error) {
	text, err := os.ReadFile(list)
	if err != nil {
		return nil, err
	}
	s := &set{familyOf: map[string]string{}, files: map[string]int{}}
	if s.catalog, err = catalog.Open(index); err != nil {
		return nil, err
	}
	for file := range s.catalog.Files() {
		s.files[s.name(file)] = file
	}
	for line := range strings.Lines(string(text)) {
		names := strings.Split(strings.TrimSpace(line), "\t")
		names[0] = filepath.Base(names[0])
		s.queries = append(s.queries, names[0])
		for _, name := range names {
			if _, ok := s.files[name]; !ok {
				return nil, fmt.Errorf("%s: %q is not in %s", list, name, index)
			}
			s.familyOf[name] = slices.Min(names)
		}
	}
	return s, nil
}

func (s *set) name(file int) string { return filepath.Base(s.catalog.Path(file)) }

func halfOf(family string) int { return int(crc32.ChecksumIEEE([]byte(family)) % 2) }

// trial is the answer to one query.
type trial struct {
	matches  []similar.Match
	folded   map[int]bool // those of the first ten that a query would fold under the score
	versions map[int]bool // the searched files that are right
}

func (s *set) search() (halves [2][]trial, err error) {
	for _, name := range s.queries {
		query, t := s.catalog.Original(s.files[name]), trial{versions: map[int]bool{}, folded: map[int]bool{}}
		for other, family := range s.familyOf {
			if file := s.catalog.Original(s.files[other]); family == s.familyOf[name] && file != query {
				t.versions[file] = true
			}
		}
		if t.matches, err = similar.Search(context.Background(), s.catalog, s.catalog.Entry(query).Lines, similar.Options{Except: query}); err != nil {
			return halves, fmt.Errorf("%s: %w", name, err)
		}
		for _, m := range t.matches[:min(len(t.matches), 10)] {
			pieces := similar.NewPieces(s.catalog)
			t.folded[m.File] = pieces.Of(query, m.Passages[0].Query.Line) == pieces.Of(m.File, m.Passages[0].File.Line)
		}
		if half := halfOf(s.familyOf[name]); len(t.versions) > 0 {
			halves[half] = append(halves[half], t)
		}
	}
	return halves, nil
}
