package corpus

import (
	"cmp"
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"melodyfind/internal/ingest"
	"melodyfind/internal/search/similar"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/words"
)

// SimilarOptions narrows a search for a score's relatives.
type SimilarOptions struct {
	Top    int    // the most to return; 0 for all that were compared
	Filter string // as in SearchOptions
}

// Relation says in words what one score is to another.
type Relation string

// The relations, from the closest.
const (
	SameNotes       Relation = "same notes"
	SameArrangement Relation = "same arrangement" // most passages of most parts are in both
	AnotherVersion  Relation = "another version"  // the same piece, arranged or remembered differently
	SharedPassage   Relation = "shared passage"   // as a medley, a quotation or a riff is
	FaintLikeness   Relation = "faint likeness"   // no more than chance gives
)

var relations = [...]Relation{
	similar.Faint: FaintLikeness, similar.SharedPassage: SharedPassage, similar.Version: AnotherVersion, similar.Arrangement: SameArrangement,
}

// Relative is a score that shares music with another. Its Confidence is that the two are truly related.
type Relative struct {
	Match
	Relation Relation `json:"relation"`
	// Shared is how much of the given score's melody the relative has, and SharedOfMatch how much of the relative's
	// the given score has. They run from 0 to 1, and count a repeated passage once.
	Shared        float64 `json:"shared"`
	SharedOfMatch float64 `json:"shared_of_match"`
	// Sources gives the place in the given score of each of the Occurrences.
	Sources []Passage `json:"query_occurrences"`
}

// Similar returns the scores that share a whole score's music, best first, whatever their key, tempo, instruments
// and order of sections. The score may be in the index or not, and is itself left out.
func (c *Corpus) Similar(ctx context.Context, score *Score, options SimilarOptions) ([]Relative, error) {
	switch {
	case ctx == nil || score == nil:
		return nil, errors.New("a search for similar scores needs a context and a score")
	case options.Top < 0:
		return nil, errors.New("the number of matches cannot be negative")
	}
	relatives := []Relative{}
	err := c.read(func(cat *catalog.Catalog) error {
		self := findItself(cat, score.Path)
		accept := words.NewFilter(cat, options.Filter).Accepter()
		others := func(file int) []int {
			return slices.DeleteFunc(append([]int{file}, cat.Copies(file)...), func(f int) bool { return f == self })
		}
		limits := similar.Options{Top: options.Top, Except: similar.NoFile}
		if self != similar.NoFile && len(others(cat.Original(self))) == 0 {
			limits.Except = self
		}
		if accept != nil {
			limits.Accept = func(file int) bool { return slices.ContainsFunc(others(file), accept) }
		}
		found, err := similar.Search(ctx, cat, packLines(score), limits)
		piece := 0
		for i, match := range found {
			relative := describeRelative(cat, score, match, others(match.File))
			if i == 0 || match.Relation < similar.Version || found[0].Relation < similar.Version {
				piece++
				relative.Piece = piece
			} else {
				relative.Piece = 1
			}
			relatives = append(relatives, relative)
		}
		return err
	})
	if errors.Is(err, ErrTooShort) && score.Path != "" {
		err = &FileError{Path: score.Path, Err: err}
	}
	if err != nil {
		return nil, err
	}
	return relatives, nil
}

// findItself returns the indexed file at a path, however that is spelt.
func findItself(cat *catalog.Catalog, path string) int {
	absolute, _ := filepath.Abs(path)
	resolved, _ := filepath.EvalSymlinks(absolute)
	for _, spelling := range []string{path, absolute, resolved} {
		if file, ok := findFile(cat, spelling); ok {
			return file
		}
	}
	return similar.NoFile
}

func packLines(score *Score) []catalog.Line {
	lines := make([]catalog.Line, len(score.Lines))
	for i, line := range score.Lines {
		lines[i] = catalog.Line{Role: line.Role, Melody: line.Melody, Notes: catalog.Pack(line.Notes)}
		if len(line.Tune) == len(line.Notes) {
			lines[i].Tunes = line.Tune
		}
	}
	return lines
}

// describeRelative takes the files that have the match's notes.
func describeRelative(cat *catalog.Catalog, score *Score, found similar.Match, files []int) Relative {
	share := func(x float64) float64 { return math.Round(min(x, 1)*100) / 100 }
	r := Relative{
		Match: Match{
			Path: cat.Path(files[0]), Title: cat.Title(files[0]), Copies: []string{},
			Score: math.Round(found.Score*1e4) / 1e4, Confidence: confidences[found.Confidence],
		},
		Relation: relations[found.Relation], Shared: share(found.Shared), SharedOfMatch: share(found.SharedOfFile),
	}
	if found.Identical {
		r.Relation = SameNotes
	}
	for _, file := range files[1:] {
		r.Copies = append(r.Copies, cat.Path(file))
	}
	bars, line := cat.Bars(files[0]), cat.NewReader()
	for _, passage := range found.Passages {
		ours, theirs := passage.Query, passage.File
		line.OpenLine(found.File, theirs.Line)
		place := Passage{Line: theirs.Line, Note: theirs.Note, Notes: theirs.Notes, Part: cat.LineName(files[0], theirs.Line)}
		r.Occurrences = append(r.Occurrences, place.timed(line.At(theirs.Note), line.At(theirs.Note+theirs.Notes-1), bars, cat.Numbering(files[0])))
		r.Sources = append(r.Sources, score.passage(ours.Line, ours.Note, ours.Notes))
	}
	return r
}

// Group is the files of an index that are versions of one piece.
type Group struct {
	Paths []string `json:"paths"` // two or more, in order
	Title string   `json:"title"` // the one that most of them have
}

// Groups returns every family of versions in the index, the largest first. No file is in two. It uses every core,
// and takes time near linear in the size of the index. Progress may be nil, and is called from one goroutine at a time.
func (c *Corpus) Groups(ctx context.Context, progress func(done, total int)) ([]Group, error) {
	if ctx == nil {
		return nil, errors.New("a search for groups needs a context")
	}
	groups := []Group{}
	err := c.read(func(cat *catalog.Catalog) error {
		families, err := similar.Groups(ctx, cat, progress)
		for _, files := range families {
			groups = append(groups, describeGroup(cat, files))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(groups, func(a, b Group) int { return cmp.Or(len(b.Paths)-len(a.Paths), cmp.Compare(a.Paths[0], b.Paths[0])) })
	return groups, nil
}

// describeGroup prefers a title that a file gives itself to one made from its name.
func describeGroup(cat *catalog.Catalog, files []int) (g Group) {
	votes, most := map[string]int{}, 0
	for _, file := range files {
		path, title := cat.Path(file), cat.Title(file)
		g.Paths = append(g.Paths, path)
		key := strings.ToLower(title)
		if votes[key]++; title != ingest.TitleFromPath(path) {
			votes[key] += 2
		}
		if votes[key] > most {
			g.Title, most = title, votes[key]
		}
	}
	slices.Sort(g.Paths)
	return g
}
