package corpus

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"

	"melodyfind/internal/store/catalog"
)

// textFilter matches text as people type it: in any order of words, in any case, and without accents.
// It is for one goroutine.
type textFilter struct {
	words [][]byte
	// bare holds the words without the punctuation around them, which nobody remembers of lyrics.
	bare        [][]byte
	names, text []byte // working space
}

func newTextFilter(text string) *textFilter {
	f := &textFilter{words: bytes.Fields(appendFolded(nil, text))}
	for _, word := range f.words {
		if bare := bytes.TrimFunc(word, partsWords); len(bare) > 0 {
			word = bare
		}
		f.bare = append(f.bare, word)
	}
	return f
}

func partsWords(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// relevance says where a score holds a filter's words. The best comes first.
type relevance uint8

const (
	inTitle   relevance = iota
	inNames             // the title and the path
	inPhrase            // one after another, in the text or the lyrics
	scattered           // over all of these
	absent
)

// accepter returns the test of a search's scope, or nil if every file passes.
func (f *textFilter) accepter(cat *catalog.Catalog) func(file int) bool {
	if len(f.words) == 0 {
		return nil
	}
	return func(file int) bool { return f.judge(cat, file, absent) != absent }
}

// judge returns a file's relevance if that is better than toBeat, and otherwise may return absent.
// In the short and cryptic names a word may be anywhere, but in the text it must start a word.
func (f *textFilter) judge(cat *catalog.Catalog, file int, toBeat relevance) relevance {
	lacks := func(word []byte) bool { return !bytes.Contains(f.names, word) }
	if f.names = appendFolded(f.names[:0], cat.Title(file)); !slices.ContainsFunc(f.words, lacks) {
		return inTitle
	}
	if toBeat <= inNames {
		return absent
	}
	if f.names = appendFolded(append(f.names, ' '), cat.Path(file)); !slices.ContainsFunc(f.words, lacks) {
		return inNames
	}
	if toBeat <= inPhrase {
		return absent
	}
	f.text = appendFolded(f.text[:0], cat.Words(file))
	for i, word := range f.words {
		if lacks(word) && indexOfWord(f.text, f.bare[i], 0) < 0 {
			return absent
		}
	}
	if f.indexOfPhrase(f.text) >= 0 {
		return inPhrase
	}
	return scattered
}

// indexOfWord returns the first place from an offset on where a word starts with prefix, or -1.
// Scripts that are written without blanks may start one anywhere.
func indexOfWord(text, prefix []byte, from int) int {
	const firstUnspaced = 0x0e00 // Thai, and then those of East Asia
	for ; ; from++ {
		at := bytes.Index(text[from:], prefix)
		if at < 0 {
			return -1
		}
		from += at
		if before, _ := utf8.DecodeLastRune(text[:from]); partsWords(before) || before >= firstUnspaced {
			return from
		}
	}
}

// indexOfPhrase returns the first place where the words follow each other, or -1.
func (f *textFilter) indexOfPhrase(text []byte) int {
	for at := indexOfWord(text, f.bare[0], 0); at >= 0; at = indexOfWord(text, f.bare[0], at+1) {
		rest, follows := text[at:], true
		for i := 0; follows && i < len(f.bare); i++ {
			rest, follows = bytes.CutPrefix(bytes.TrimLeftFunc(rest, partsWords), f.bare[i])
		}
		if follows {
			return at
		}
	}
	return -1
}
