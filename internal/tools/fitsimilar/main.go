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

	"melodyfind/internal/search/similar"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tools/learn"
	"melodyfind/internal/words"
)

func main() {
	if len(os.Args) < 3 {
		log.Fatal("give an index and some lists")
	}
	s, err := readSet(os.Args[1], os.Args[2:])
	learn.Check(err)
	examples, err := s.examples(context.Background(), false)
	learn.Check(err)
	fitWays(examples, similar.ByMelody, similar.ByArrangement)
	fitWays(examples, similar.ByPassage)
	text := "// Weights gives each clue its weight in each way.\nvar Weights = [Ways][ClueCount]float64{\n"
	for _, weights := range similar.Weights {
		text += "{" + strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.3g", weights), "[]"), " ", ", ") + "},\n"
	}
	learn.Check(learn.WriteGo("internal/search/similar/weights.go", "fitsimilar", "similar", text+"}"))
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
		if letters := words.Letters(title); len(letters) >= leastLetters {
			titles = append(titles, letters)
		}
	}
	return slices.Compact(titles)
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
	haveOneTitle := slices.ContainsFunc(s.titles[a], func(title string) bool { return slices.Contains(s.titles[b], title) })
	return s.areVersions(a, b) || !haveOneTitle && (s.family[a] != "" || s.family[b] != "" || areApart)
}

func (s *set) isHeldOut(file int) bool {
	const folds = 3
	return slices.Contains(unseen, s.folder(file)) || s.family[file] != "" && learn.Fold(s.family[file], folds) == 0
}

// cluesOf says which clues each way weighs.
var cluesOf = [similar.Ways][]similar.Clue{
	similar.ByMelody: {similar.One, similar.Strophes, similar.Strength, similar.Gain},
	similar.ByArrangement: {
		similar.One, similar.RareRuns, similar.ChordGain, similar.ChordNovelty, similar.SameKey, similar.SameTempo, similar.OtherMelodies,
	},
	similar.ByPassage: {similar.One, similar.RunLength},
}

// example is a pair of files, and whether they are one piece.
type example struct {
	similar.Clues
	same bool
}

// examples returns the labelled pairs that the tree proposes, each once: those that are held out, or the others.
func (s *set) examples(ctx context.Context, heldOut bool) (examples []example, err error) {
	const candidates = 20 // of each file
	pairs, err := similar.Sample(ctx, s.Catalog, candidates, func(a, b int) bool { return s.isLabelled(a, b) && heldOut == (s.isHeldOut(a) || s.isHeldOut(b)) })
	seen := map[[2]int]bool{}
	for _, p := range pairs {
		if seen[[2]int{p.A, p.B}] = true; !seen[[2]int{p.B, p.A}] {
			examples = append(examples, example{p.Clues, s.areVersions(p.A, p.B)})
		}
	}
	return examples, err
}

// fitWays sets the weights of some ways. Each pair is a choice between those and being unrelated, and for versions any way is right.
func fitWays(examples []example, ways ...similar.Way) {
	// Unrelated folders do share a few carols, and one title may stand for two pieces.
	const ridge, mislabelled = 0.03, 0.05
	size := 0
	for _, way := range ways {
		size += len(cluesOf[way])
	}
	var questions []learn.Question
	for _, e := range examples {
		candidates, right, first := []learn.Candidate{{}}, []bool{!e.same}, 0
		for _, way := range ways {
			values := make([]float32, size)
			for i, clue := range cluesOf[way] {
				values[first+i] = e.Clues[clue]
			}
			if first += len(cluesOf[way]); e.Allows(way) {
				candidates, right = append(candidates, learn.Candidate{Clues: values}), append(right, e.same)
			}
		}
		if len(candidates) > 1 {
			questions = append(questions, learn.Pick(candidates, right))
		}
	}
	weights := learn.Linear{Clues: size, Ridge: ridge, Mislabelled: mislabelled}.Fit(questions)
	for _, way := range ways {
		similar.Weights[way] = [similar.ClueCount]float64{}
		for _, clue := range cluesOf[way] {
			similar.Weights[way][clue], weights = weights[0], weights[1:]
		}
	}
}
