package web

import (
	"slices"
	"sync"

	"melodyfind/corpus"
)

// twins maps the path of an added score to that of the same notes in the served index, so that the two are listed once.
type twins map[string]string

// twinCache keeps the twins of the newest editions of the two indexes.
type twinCache struct {
	mu          sync.Mutex
	served, own *corpus.Corpus
	twins       twins
}

func (c *twinCache) of(served, own *corpus.Corpus) twins {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.served != served || c.own != own {
		c.served, c.own = served, own
		c.twins, _ = own.Twins(served) // Damage is for the request to report, if it reads that far.
	}
	return c.twins
}

// foldTwins makes each added match whose twin was found too a copy of that. Its versions join the twin's piece.
// It returns the matches of the served index with those that joined them, and the other added ones.
func foldTwins[T corpus.Match | corpus.Relative](t twins, served, own []T) (_, rest []T) {
	places, pieces := map[string]int{}, map[int]int{}
	for i := range served {
		places[matchOf(&served[i]).Path] = i
	}
	own = slices.DeleteFunc(own, func(found T) bool {
		match := matchOf(&found)
		at, isTwin := places[t[match.Path]]
		if isTwin = isTwin && t[match.Path] != ""; isTwin {
			twin := matchOf(&served[at])
			twin.Copies, pieces[match.Piece] = slices.Concat(twin.Copies, []string{match.Path}, match.Copies), twin.Piece
		}
		return isTwin
	})
	for _, found := range own {
		match := matchOf(&found)
		if pieces[match.Piece] == 0 {
			rest = append(rest, found)
			continue
		}
		match.Piece = pieces[match.Piece]
		at := len(served)
		for at > 0 && matchOf(&served[at-1]).Score < match.Score {
			at--
		}
		served = slices.Insert(served, at, found)
	}
	return served, rest
}

func matchOf[T corpus.Match | corpus.Relative](found *T) *corpus.Match {
	if relative, ok := any(found).(*corpus.Relative); ok {
		return &relative.Match
	}
	return any(found).(*corpus.Match)
}
