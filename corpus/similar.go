package corpus

import (
	"cmp"
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/search/similar"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/words"
)

// SimilarOptions narrows a search for a score's relatives.
type SimilarOptions struct {
	Top    int    // the most to return; 0 for all that are related, and the nearest of the others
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
	similar.SameNotes: SameNotes,
}

// Relative is a score that shares music with another. Its Chance is that the two are one piece, or for a
// SharedPassage that it is no accident.
type Relative struct {
	Match
	Relation Relation `json:"relation"`
	// Shared is how much of the given score's melody the relative has, and SharedOfMatch how much of the relative's
	// the given score has. They run from 0 to 1, and count a repeated passage once.
	Shared        float64 `json:"shared"`
	SharedOfMatch float64 `json:"shared_of_match"`
	// SharedChords is how much of the given score goes through the relative's chords, or 0 if chance could give as much.
	SharedChords float64 `json:"shared_chords"`
	KnownAs      string  `json:"known_as,omitempty"` // the title that the versions agree on, if its own is cryptic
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
			return slices.DeleteFunc(withCopies(cat, file), func(f int) bool { return f == self })
		}
		limits := similar.Options{Top: options.Top, Self: self, Accept: func(file int) bool {
			if accept == nil {
				return file != self || cat.Copies(file) != nil
			}
			return slices.ContainsFunc(others(file), accept)
		}}
		if self != similar.NoFile {
			limits.Self = cat.Original(self)
		}
		found, err := similar.Search(ctx, cat, score.compared(), limits)
		for _, match := range found {
			relatives = append(relatives, describeRelative(cat, score, match, others(match.File)))
		}
		nameVersions(score, found, relatives)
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

// compared returns what a comparison reads of a score.
func (s *Score) compared() catalog.Entry {
	entry := catalog.Entry{Lines: make([]catalog.Line, len(s.Lines)), All: catalog.Pack(s.Notes), Bars: s.Bars}
	for i, line := range s.Lines {
		entry.Lines[i] = catalog.Line{Role: line.Role, Melody: line.Melody, Notes: catalog.Pack(line.Notes)}
		if len(line.Tune) == len(line.Notes) {
			entry.Lines[i].Tunes = line.Tune
		}
	}
	return entry
}

// describeRelative takes the files that have the match's notes.
func describeRelative(cat *catalog.Catalog, score *Score, found similar.Match, files []int) Relative {
	r := Relative{
		Match:    newMatch(cat, files, found.Score, found.Chance, found.Confidence()),
		Relation: relations[found.Relation], Shared: rounded(found.Shared, 2), SharedOfMatch: rounded(found.SharedOfFile, 2), SharedChords: rounded(found.SharedChords, 2),
	}
	for _, p := range found.Passages {
		r.Occurrences, r.Sources = append(r.Occurrences, passageIn(cat, found.File, p.File)), append(r.Sources, score.passage(p.Query.Line, p.Query.Note, p.Query.Notes))
	}
	return r
}

// rounded takes a share, which rounding errors may have put over 1.
func rounded(share float64, digits int) float64 {
	return math.Round(min(share, 1)*math.Pow10(digits)) / math.Pow10(digits)
}

func passageIn(cat *catalog.Catalog, file int, hit search.Hit) Passage {
	line := cat.NewReader()
	line.OpenLine(file, hit.Line)
	place := Passage{Line: hit.Line, Note: hit.Note, Notes: hit.Notes, Part: cat.LineName(file, hit.Line)}
	return place.timed(line.At(hit.Note), line.At(hit.Note+hit.Notes-1), cat.Bars(file), cat.Numbering(file))
}

// nameVersions numbers the pieces of some relatives. Those that are the score's own piece share a number and the best of their titles.
func nameVersions(score *Score, found []similar.Match, relatives []Relative) {
	titles, pieces, own := []titled{{score.Path, score.Title}}, 0, 0
	for i, r := range relatives {
		if !found[i].IsOnePiece() || own == 0 {
			pieces++
		}
		if relatives[i].Piece = pieces; found[i].IsOnePiece() {
			own, titles = cmp.Or(own, pieces), append(titles, titled{r.Path, r.Title})
			relatives[i].Piece = own
		}
	}
	best := bestTitle(titles)
	for i, r := range relatives {
		if r.Piece == own {
			relatives[i].KnownAs = titled{r.Path, r.Title}.knownAs(best)
		}
	}
}
