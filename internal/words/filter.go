package words

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

type Collection interface {
	Files() int
	Title(file int) string
	Path(file int) string
	Words(file int) string // the lines of its text, and then of its lyrics
	Original(file int) int // the same for a file and its copies
}

// Filter matches text as people type it: in any order of words, in any case, and without accents.
// It is for one goroutine.
type Filter struct {
	files Collection
	words [][]byte
	// bare holds the words without the punctuation around them, which nobody remembers of lyrics.
	bare        [][]byte
	names, text []byte // working space
}

func NewFilter(files Collection, text string) *Filter {
	f := &Filter{files: files, words: bytes.Fields(appendFolded(nil, text))}
	for _, word := range f.words {
		if bare := bytes.TrimFunc(word, partsWords); len(bare) > 0 {
			word = bare
		}
		f.bare = append(f.bare, word)
	}
	return f
}

// relevance says where a score holds a filter's words. The best comes first.
type relevance uint8

const (
	inTitle   relevance = iota
	inNames             // the title and the path
	inPhrase            // one after another, in the text or the lyrics
	scattered           // over all of these
	absent
)

// Accepter returns the test of a search's scope, or nil if every file passes.
func (f *Filter) Accepter() func(file int) bool {
	if len(f.words) == 0 {
		return nil
	}
	return func(file int) bool { return f.judge(file, absent) != absent }
}

// Best returns the most relevant files, with copies once. A limit of 0 means all.
// Once it has enough, it looks only where a better one could be.
func (f *Filter) Best(limit int) []int {
	var found [absent][]int
	bestCopy := make(map[int]relevance) // by original
	var counts [absent + 1]int
	toBeat := absent
	for file := 0; file < f.files.Files() && toBeat > inTitle; file++ {
		level, original := f.judge(file, toBeat), f.files.Original(file)
		before, isCopy := bestCopy[original]
		if level >= toBeat || isCopy && before <= level {
			continue
		}
		found[level], bestCopy[original] = append(found[level], file), level
		counts[level]++
		counts[before] -= one(isCopy)
		for level, count := inTitle, 0; limit > 0 && level < toBeat; level++ {
			if count += counts[level]; count >= limit {
				toBeat = level
			}
		}
	}
	var best []int
	for level, files := range found {
		best = append(best, slices.DeleteFunc(files, func(file int) bool { return bestCopy[f.files.Original(file)] != relevance(level) })...)
	}
	return best[:min(len(best), cmp.Or(max(limit, 0), len(best)))]
}

// judge returns a file's relevance if that is better than toBeat, and otherwise may return absent.
// In the short and cryptic names a word may be anywhere, but in the text it must start a word.
func (f *Filter) judge(file int, toBeat relevance) relevance {
	lacks := func(word []byte) bool { return !bytes.Contains(f.names, word) }
	if f.names = appendFolded(f.names[:0], f.files.Title(file)); !slices.ContainsFunc(f.words, lacks) {
		return inTitle
	}
	if toBeat <= inNames {
		return absent
	}
	if f.names = appendFolded(append(f.names, ' '), f.files.Path(file)); !slices.ContainsFunc(f.words, lacks) {
		return inNames
	}
	if toBeat <= inPhrase {
		return absent
	}
	f.text = appendFolded(f.text[:0], f.files.Words(file))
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
	for ; ; from++ {
		at := bytes.IndexByte(text[from:], prefix[0])
		if at < 0 {
			return -1
		}
		from += at
		if _, found := cutWord(text[from:], prefix); found {
			if before, _ := utf8.DecodeLastRune(text[:from]); isEdge(before) {
				return from
			}
		}
	}
}

func isEdge(r rune) bool {
	const firstUnspaced = 0x0e00 // Thai, and then those of East Asia
	return partsWords(r) || r >= firstUnspaced
}

// cutWord takes a prefix off text. Many files cannot say which syllables make a word, so a whole word is
// also found with blanks in it, as "lan tern".
func cutWord(text, prefix []byte) (rest []byte, found bool) {
	at, isSpread := 0, false
	for _, b := range prefix {
		if at < len(text) && (text[at] == ' ' || text[at] == '\n') {
			at, isSpread = at+1, true
		}
		if at == len(text) || text[at] != b {
			return nil, false
		}
		at++
	}
	next, _ := utf8.DecodeRune(text[at:])
	return text[at:], !isSpread || isEdge(next)
}

// indexOfPhrase returns the first place where the words follow each other, or -1.
func (f *Filter) indexOfPhrase(text []byte) int {
	if !bytes.ContainsFunc(f.bare[0], isSaid) { // it is skipped as punctuation, from every place where it stands
		return -1
	}
	for at := indexOfWord(text, f.bare[0], 0); at >= 0; at = indexOfWord(text, f.bare[0], at+1) {
		rest, follows := text[at:], true
		for i := 0; follows && i < len(f.bare); i++ {
			rest, follows = cutWord(bytes.TrimLeftFunc(rest, partsWords), f.bare[i])
		}
		if follows {
			return at
		}
	}
	return -1
}

// Quote returns the line of a file's text or lyrics that best shows why it passes, or nothing if its names suffice.
func (f *Filter) Quote(file int) string {
	const wordsBefore = 4
	if f.judge(file, absent) <= inNames {
		return ""
	}
	at := f.indexOfPhrase(f.text)
	for i := 0; at < 0 && i < len(f.words); i++ {
		if !bytes.Contains(f.names, f.words[i]) {
			at = indexOfWord(f.text, f.bare[i], 0)
		}
	}
	if at < 0 {
		return ""
	}
	// Folding keeps the lines, and nearly always the blanks.
	lines, before := strings.Split(f.files.Words(file), "\n"), bytes.Split(f.text[:at], []byte("\n"))
	words := strings.Fields(lines[min(len(before), len(lines))-1])
	if skipped := len(bytes.Fields(before[len(before)-1])) - wordsBefore; skipped > wordsBefore && skipped < len(words) {
		words = append([]string{"…"}, words[skipped:]...)
	}
	return ShortenQuote(strings.Join(words, " "))
}

// appendFolded adds text in the form in which it is compared: in lower case, without accents, and with plain punctuation.
func appendFolded(folded []byte, text string) []byte {
	if !utf8.ValidString(text) {
		text = Decode([]byte(text))
	}
	for _, r := range text {
		switch {
		case r >= utf8.RuneSelf:
			folded = append(folded, foldedRune(r)...)
		case r >= 'A' && r <= 'Z':
			folded = append(folded, byte(r-'A'+'a'))
		case r == '`':
			folded = append(folded, '\'')
		default:
			folded = append(folded, byte(r))
		}
	}
	return folded
}

// foldedRunes remembers the characters that have been met, as Unicode's tables are slow.
var foldedRunes [1 << 16]atomic.Pointer[string]

func foldedRune(r rune) string {
	if int(r) >= len(foldedRunes) {
		return foldRune(r)
	}
	if foldedRunes[r].Load() == nil {
		foldedRunes[r].Store(new(foldRune(r)))
	}
	return *foldedRunes[r].Load()
}

// plainForms spells what Unicode does not take apart, as people do whose keyboards lack it.
var plainForms = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ħ", "h", "ŧ", "t", "ı", "i", "ð", "d", "þ", "th", "æ", "ae", "œ", "oe",
	"‘", "'", "’", "'", "“", `"`, "”", `"`)

func foldRune(r rune) string {
	text := strings.ReplaceAll(string(r), "´", "'") // which Unicode would make a blank and an accent
	return plainForms.Replace(strings.Map(func(r rune) rune {
		switch {
		case unicode.In(r, unicode.Mn, unicode.Cf):
			return -1
		case unicode.Is(unicode.Pd, r):
			return '-'
		}
		return r
	}, cases.Fold().String(norm.NFKD.String(text))))
}
