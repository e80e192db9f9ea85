package corpus

import "melodyfind/internal/store/catalog"

// Listing names a score of a corpus.
type Listing struct {
	Path  string `json:"path"`
	Title string `json:"title"`
}

// List returns the scores whose title or path holds every word of a filter, whatever the case and accents.
// Those that match by title come first, and copies are listed once. A limit of 0 means all.
func (c *Corpus) List(filter string, limit int) ([]Listing, error) {
	byTitle, byPath := []Listing{}, []Listing{}
	err := c.read(func(cat *catalog.Catalog) error {
		words, listed := newWordFilter(filter), make([]bool, cat.Files())
		for file := 0; file < cat.Files() && (limit <= 0 || len(byTitle) < limit); file++ {
			found := Listing{Path: cat.Path(file), Title: cat.Title(file)}
			if listed[cat.Original(file)] || !words.matches(found.Title, found.Path) {
				continue
			}
			if listed[cat.Original(file)] = true; words.matches(found.Title) {
				byTitle = append(byTitle, found)
			} else {
				byPath = append(byPath, found)
			}
		}
		return nil
	})
	all := append(byTitle, byPath...)
	if limit > 0 && len(all) > limit {
		all = all[:limit]
	}
	return all, err
}
