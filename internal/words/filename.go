package words

import (
	"math/bits"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"
)

// fileName is a file's name as a clue to its title.
type fileName struct {
	title   string // without its extension and escapes
	letters string // in lower case
	wordy   bool   // it reads as several words, and so is a fair title itself
}

func newFileName(path string) fileName {
	if path == "" {
		return fileName{}
	}
	name := filepath.Base(path)
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		name = stem
	}
	if !strings.Contains(name, "%") { // escapes may stand for bytes of the same encoding
		name = Decode([]byte(name))
	}
	name = unescape(name[:min(len(name), maxNameBytes)])
	ws := split(name)
	real := 0
	for _, w := range ws {
		real += one(len(w) > 2 && isPronounceable(w))
	}
	return fileName{title: name, letters: strings.Join(ws, ""), wordy: real > 1 && strings.ContainsAny(name, " _")}
}

// isOnlyRepeatedBy is true of a text that is the same cryptic word, such as "FADEINOU" or "bay36".
func (n fileName) isOnlyRepeatedBy(text string) bool {
	capitalised := len(text) > 1 && text[1:] == strings.ToLower(text[1:]) && text != strings.ToLower(text)
	return (strings.EqualFold(text, n.title) || text == n.letters) && !strings.Contains(text, " ") && (!capitalised || strings.ContainsFunc(text, unicode.IsDigit))
}

// mayStandFor is true of a text with most of the name's letters. A mere aside needs that, since a shared word
// alone would make "Anthem Name" the title of anthem-Peru.mid.
func (n fileName) mayStandFor(text string) bool {
	own := letterSet(n.letters)
	return own != 0 && 4*bits.OnesCount32(own&letterSet(text)) >= 3*bits.OnesCount32(own)
}

// letterSet has a bit for each letter from A to Z, and one for all beyond ASCII.
func letterSet(text string) (set uint32) {
	for _, b := range []byte(text) {
		if lower := b | 0x20; lower >= 'a' && lower <= 'z' || b >= utf8.RuneSelf {
			set |= 1 << min(lower-'a', 26)
		}
	}
	return set
}

// support says how well a file's name bears out a title.
type support uint8

const (
	unrelated support = iota
	sharesWord
	abbreviated
)

func (n fileName) supportFor(title string) support {
	const fewestLetters, shortestShared = 4, 5
	ws := split(title)
	if len(n.letters) < fewestLetters || len(ws) > maxTitleWords {
		return unrelated
	}
	letters := strings.Join(ws, "")
	if letters == n.letters || n.wordy && len(ws) > 1 && strings.Contains(n.letters, letters) {
		return abbreviated
	}
	best, shared := unrelated, max(shortestShared, len(n.letters)*6/10) // the letters that make a shared word
	for i, rest := 0, letters; i < len(ws); i, rest = i+1, rest[len(ws[i]):] {
		switch {
		case len(n.letters) > len(ws[i]) && len(n.letters) > shortestShared && abbreviates(n.letters, ws[i:]):
			return abbreviated
		case strings.HasPrefix(rest, n.letters), len(rest) >= shared && strings.Contains(n.letters, rest[:shared]):
			best = sharesWord
		}
	}
	return best
}

// abbreviates reports whether short is made of the first letter and some others of each of some words, as
// "silnght" is of "silent night". Little words may be passed over.
func abbreviates(short string, ws []string) bool {
	const longestLittleWord, longestShort = 3, 63
	if len(short) > longestShort || short[0] != ws[0][0] {
		return false
	}
	reached := uint64(1) // a bit for each length of short that the words so far can give
	for i, word := range ws {
		var next uint64
		if i > 0 && len(word) <= longestLittleWord {
			next = reached
		}
		for at := range len(short) {
			if reached&(1<<at) == 0 || short[at] != word[0] {
				continue
			}
			for _, letter := range []byte(word) {
				if at < len(short) && short[at] == letter {
					at++
					next |= 1 << at
				}
			}
		}
		if reached = next; reached&(1<<len(short)) != 0 {
			return true
		}
	}
	return false
}
