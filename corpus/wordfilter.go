package corpus

import (
	"slices"
	"strings"
)

// wordFilter matches titles and paths alone.
type wordFilter []string

func newWordFilter(text string) wordFilter { return strings.Fields(string(appendFolded(nil, text))) }

func (f wordFilter) matches(texts ...string) bool {
	folded := string(appendFolded(nil, strings.Join(texts, " ")))
	return !slices.ContainsFunc(f, func(word string) bool { return !strings.Contains(folded, word) })
}
