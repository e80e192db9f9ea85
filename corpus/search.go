package corpus

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/search/mixed"
	"melodyfind/internal/search/played"
	"melodyfind/internal/search/similar"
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

// ByPiece gathers the matches of one search that are versions of one piece. The pieces, and the versions of each, stay best first.
func ByPiece(matches []Match) (pieces [][]Match) {
	places := map[int]int{}
	for _, match := range matches {
		at, known := places[match.Piece]
		if !known || match.Piece == 0 {
			at, places[match.Piece], pieces = len(pieces), len(pieces), append(pieces, nil)
		}
		pieces[at] = append(pieces[at], match)
	}
	return pieces
}

// samePiece returns the test of versions for one search.
func samePiece(cat *catalog.Catalog) func(a, b *search.Match) bool {
	pieces := similar.NewPieces(cat)
	return func(a, b *search.Match) bool {
		return pieces.Same(similar.Found{File: a.File, Line: a.Hits[0].Line}, similar.Found{File: b.File, Line: b.Hits[0].Line})
	}
}

// Merge makes one ranking of what two indexes found for the same query, and numbers the pieces anew.
// A score that both found is listed once, if twins says so: that is the second index's Twins in the first, or nil.
func Merge[T Match | Relative](first, second []T, twins map[string]string) []T {
	type piece struct{ index, number int }
	var (
		lists   = [2][]T{first, second}
		merged  = make([]T, 0, len(first)+len(second))
		numbers = map[piece]int{}
		pieces  = 0
		places  = map[string]int{} // in merged, by a path of the first index
		surest  = [2]float64{1, 1} // that a match of each index may still be
	)
	for len(lists[0])+len(lists[1]) > 0 {
		from := 0
		if len(lists[0]) == 0 || len(lists[1]) > 0 && matchOf(&lists[1][0]).Score > matchOf(&lists[0][0]).Score {
			from = 1
		}
		merged, lists[from] = append(merged, lists[from][0]), lists[from][1:]
		match := matchOf(&merged[len(merged)-1])
		key, path := piece{from, match.Piece}, [2]string{match.Path, twins[match.Path]}[from]
		if at, listed := places[path]; listed && path != "" {
			twin := matchOf(&merged[at])
			twin.Copies, numbers[key] = slices.Concat(twin.Copies, []string{match.Path}, match.Copies), cmp.Or(numbers[key], twin.Piece)
			merged = merged[:len(merged)-1]
			continue
		}
		places[path] = len(merged) - 1
		// A small index knows too little of wrong pieces: no match is surer than a better one from the other.
		if match.Chance > surest[from] {
			match.Chance, match.Confidence = surest[from], confidences[search.ConfidenceOf(surest[from])]
		}
		surest[1-from] = min(surest[1-from], match.Chance)
		if numbers[key] == 0 {
			pieces++
			numbers[key] = pieces
		}
		match.Piece = numbers[key]
	}
	return merged
}

func matchOf[T Match | Relative](found *T) *Match {
	if relative, ok := any(found).(*Relative); ok {
		return &relative.Match
	}
	return any(found).(*Match)
}
