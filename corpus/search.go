package corpus

import (
	"context"
	"errors"

	"melodyfind/internal/search"
	"melodyfind/internal/search/mixed"
	"melodyfind/internal/search/played"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/words"
)

// SearchOptions narrows a search. The zero value ranks every score that comes near.
type SearchOptions struct {
	// Top is the most matches to return. With 0 an exact or contour search returns all,
	// and a ranked one all that it aligned. The first matches are the same whatever it is.
	Top int
	// Exact asks for every place where a line's notes, repeated ones included,
	// are order-isomorphic to the whole query, and for nothing else.
	Exact bool
	// AtStart asks only for passages that open their line.
	AtStart bool
	// Filter asks only for scores that hold each of its words in their title, path, text or lyrics, whatever the case and accents.
	Filter string
	// Pieces makes Top count pieces, so that the other versions of each come as matches besides. See ByPiece.
	Pieces bool
}

// Confidence is the Chance of a match in a word.
type Confidence string

// The degrees of confidence.
const (
	Strong   Confidence = "strong"   // 0.93 or more; right at least 19 times in 20
	Possible Confidence = "possible" // 0.1 or more, or 0.25 for a Relative; worth a listen
	Weak     Confidence = "weak"     // probably another piece
)

var confidences = [...]Confidence{search.Weak: Weak, search.Possible: Possible, search.Strong: Strong}

// Match is a score that holds the query, however often.
type Match struct {
	Path   string   `json:"path"`
	Title  string   `json:"title"`
	Copies []string `json:"copies"` // other files with the same notes
	Score  float64  `json:"score"`  // 0 to 1
	// Chance is the probability that this is the piece that was meant, supposing that nine queries in ten have
	// theirs in the collection. Versions of one piece share it.
	Chance      float64    `json:"chance"`
	Confidence  Confidence `json:"confidence"`
	Isomorphic  bool       `json:"isomorphic"`  // the best occurrence has exactly the query's shape
	Occurrences []Passage  `json:"occurrences"` // best first
	Piece       int        `json:"piece"`       // versions of one piece have one number; they count from 1, in order of their best match

	fit search.Alignment
}

// Search returns the scores that hold a query, best first.
func (c *Corpus) Search(ctx context.Context, q *Query, options SearchOptions) ([]Match, error) {
	switch {
	case ctx == nil || q == nil:
		return nil, errors.New("a search needs a context and a query")
	case options.Top < 0:
		return nil, errors.New("the number of matches cannot be negative")
	}
	matches := []Match{}
	err := c.read(func(cat *catalog.Catalog) error {
		limits := search.Options{
			Top: options.Top, Pieces: options.Pieces, AtStart: options.AtStart,
			Accept: words.NewFilter(cat, options.Filter).Accepter(), Same: samePiece(cat),
		}
		ranked, err := search.Find(ctx, limits, func(limits search.Options) ([]search.Match, error) {
			return q.rank(ctx, cat, options.Exact, limits)
		})
		for _, found := range ranked {
			matches = append(matches, describeMatch(cat, found))
		}
		return err
	})
	if errors.Is(err, ErrTooShort) && q.name != "" {
		err = &FileError{Path: q.name, Err: err}
	}
	if err != nil {
		return nil, err
	}
	return matches, nil
}

func (q *Query) rank(ctx context.Context, cat *catalog.Catalog, exact bool, options search.Options) ([]search.Match, error) {
	switch {
	case q.kind == KindContour:
		return search.Contour(ctx, cat, q.contour, options)
	case exact:
		return search.Exact(ctx, cat, q.played.Lead, options)
	case q.kind == KindAudio || q.kind == KindTrack:
		return mixed.Search(ctx, cat, q.recording, options)
	}
	return played.Search(ctx, cat, q.played, options)
}

// newMatch takes the files that have the same notes.
func newMatch(cat *catalog.Catalog, files []int, score, chance float64, confidence search.Confidence) Match {
	match := Match{
		Path: cat.Path(files[0]), Title: cat.Title(files[0]), Copies: []string{},
		Score: rounded(score, 4), Chance: rounded(chance, 4), Confidence: confidences[confidence],
	}
	for _, file := range files[1:] {
		match.Copies = append(match.Copies, cat.Path(file))
	}
	return match
}

func withCopies(cat *catalog.Catalog, file int) []int {
	return append([]int{file}, cat.Copies(file)...)
}

func describeMatch(cat *catalog.Catalog, found search.Match) Match {
	match := newMatch(cat, withCopies(cat, found.File), found.Score, found.Chance, found.Confidence)
	match.Isomorphic, match.Piece, match.fit = found.Isomorphic, found.Piece+1, found.Alignment
	bars, lyrics, line := cat.Bars(found.File), cat.Lyrics(found.File), cat.NewReader()
	for _, hit := range found.Hits {
		line.OpenLine(found.File, hit.Line)
		passage := Passage{Line: hit.Line, Note: hit.Note, Notes: hit.Notes, Part: cat.LineName(found.File, hit.Line)}
		last := line.At(hit.Note + hit.Notes - 1)
		match.Occurrences = append(match.Occurrences, passage.timed(line.At(hit.Note), last, bars, cat.Numbering(found.File)).withWords(last, lyrics))
	}
	return match
}
