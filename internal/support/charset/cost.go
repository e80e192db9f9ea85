package charset

import (
	"math"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// script is a model of the languages that an encoding serves.
type script struct {
	latin bool
	// letters is an alphabet in lower case, commonest first; of a Latin one, only the letters beyond ASCII.
	letters string
	vowels  string // if they alternate with the consonants
	// finals only end a word, and followers never start one.
	finals, followers string

	// common lists the frequent characters of a script that has thousands, which cost commonBits each.
	// The standard's own first level, from one code to another, holds nearly all the rest.
	common               string
	commonBits, restBits float64
	standard             encoding.Encoding
	firstCode, lastCode  int
	kana                 bool

	once sync.Once
	bits map[rune]float64
}

// Costs in bits.
const (
	asciiBits       = 5.5
	accentBits      = 3 // on top of the letter's rank: most letters of a Latin word have no accent
	punctuationBits = 9
	symbolBits      = 14
	strangeBits     = 19
	invalidBits     = 40
	clashBits       = 8 // for two characters that do not go together
)

// cost is about the number of bits that a speaker would need to be told a text.
func (s *script) cost(text string) (total float64) {
	const shortestCut = 8 // bytes
	s.once.Do(s.prepare)
	if len(text) > shortestCut && s.standard != nil { // editors cut names at a fixed length, often within a character
		if whole, cut := strings.CutSuffix(text, string(utf8.RuneError)); cut {
			text, total = whole, symbolBits
		}
	}
	earlier, previous := ' ', ' '
	for _, r := range text + " " {
		if r == previous && !unicode.IsLetter(r) && r != utf8.RuneError {
			total++ // a rule or an ornament
		} else {
			total += s.bitsOf(r)
		}
		if max(r, previous) >= utf8.RuneSelf {
			total += s.friction(earlier, previous, r)
		}
		earlier, previous = previous, r
	}
	return total - asciiBits
}

func (s *script) bitsOf(r rune) float64 {
	if r < utf8.RuneSelf {
		return asciiBits
	}
	if bits, known := s.bits[unicode.ToLower(r)]; known {
		return bits
	}
	switch {
	case r == utf8.RuneError, unicode.In(r, unicode.Cc, unicode.Co):
		return invalidBits
	case s.standard != nil && (r >= '　' && r <= '】' || r >= '！' && r <= '～' || r == '・'):
		return punctuationBits
	case strings.ContainsRune("’‘“”«»–—…©®°¡¿´·×ºª№\u00a0", r):
		return punctuationBits
	case s.standard != nil && s.isFirstLevel(r):
		return s.restBits
	case unicode.IsLetter(r):
		return strangeBits
	}
	return symbolBits
}

func (s *script) isFirstLevel(r rune) bool {
	raw, _ := s.standard.NewEncoder().String(string(r))
	if len(raw) != 2 || raw[1] < byte(s.firstCode) {
		return false
	}
	code := int(raw[0])<<8 | int(raw[1])
	return code >= s.firstCode && code <= s.lastCode
}

// friction is the further cost of r after previous, one of which is not ASCII.
func (s *script) friction(earlier, previous, r rune) (bits float64) {
	afterLetter, isLetter := inWord(previous), inWord(r)
	mixed := min(r, previous) < utf8.RuneSelf
	switch {
	case isHalfWidth(r) && !isHalfWidth(previous) && !strings.ContainsRune(s.followers, r):
		return clashBits / 2 // every byte from 0xa1 to 0xdf is such a kana, but few texts have any
	case afterLetter && (r == '¿' || r == '¡'), unicode.IsLower(r) && strings.ContainsRune("¦§¶±¸¹³¼½¾", previous):
		return clashBits // what one code page makes of another's letters
	case !afterLetter && isLetter && strings.ContainsRune(s.followers, unicode.ToLower(r)):
		return clashBits
	case !afterLetter && isLetter && inWord(earlier) && previous >= utf8.RuneSelf && (s.standard == nil || max(earlier, r) < utf8.RuneSelf) && !strings.ContainsRune("’´–—·", previous):
		return clashBits // a symbol inside a word
	case afterLetter && !isLetter && !inWord(earlier) && previous >= utf8.RuneSelf && !s.latin:
		return clashBits / 2 // a character alone
	case !afterLetter || !isLetter:
		return 0
	case mixed && !s.latin && unicode.IsLower(min(r, previous)):
		return 1.5 * clashBits
	case mixed && !s.latin:
		return clashBits
	case !mixed && s.latin:
		bits += clashBits / 4
	}
	switch {
	case unicode.IsLower(previous) && unicode.IsUpper(r), strings.ContainsRune(s.finals, previous):
		bits += clashBits
	case unicode.IsUpper(earlier) && unicode.IsUpper(previous) && unicode.IsLower(r):
		bits += clashBits
	case !unicode.IsUpper(earlier) && unicode.IsUpper(previous) && unicode.IsUpper(r):
		bits += clashBits / 4 // a word in capitals
	}
	if s.vowels != "" {
		bits += s.alternation(earlier, previous, r)
	}
	return bits
}

// alternation favours a vowel after a consonant and the reverse.
func (s *script) alternation(earlier, previous, r rune) float64 {
	isVowel := func(r rune) bool { return strings.ContainsRune(s.vowels, unicode.ToLower(r)) }
	switch {
	case isVowel(previous) != isVowel(r):
		return -0.6
	case inWord(earlier) && isVowel(earlier) == isVowel(r):
		return 3
	}
	return 1
}

func isHalfWidth(r rune) bool { return r >= '｡' && r <= 'ﾟ' }

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsMark(r) }

func (s *script) prepare() {
	s.bits = make(map[rune]float64)
	for _, r := range s.common {
		s.bits[r] = s.commonBits
	}
	if s.kana {
		s.prepareKana()
	}
	// The frequencies of letters fall off about evenly on a logarithmic scale, over some seven bits.
	const spread = 7
	letters := []rune(s.letters)
	first := math.Log2(float64(len(letters)) / (spread * math.Ln2))
	if s.latin {
		first += accentBits
	}
	for rank, r := range letters {
		s.bits[r] = first + spread*float64(rank)/float64(len(letters))
	}
}

func (s *script) prepareKana() {
	const kanaBits = 7
	for r := 'ぁ'; r <= 'ー'; r++ {
		s.bits[r] = kanaBits
	}
	for r := 'ｦ'; r <= 'ﾟ'; r++ {
		s.bits[r] = kanaBits
	}
	for _, r := range "｢｣ｰﾞﾝｲﾙｽﾄﾗｼｸｳｶ" {
		s.bits[r] = kanaBits - 2
	}
	for _, r := range "ゎゐゑゔゕゖゝゞヮヰヱヵヾヽ" {
		s.bits[r] = symbolBits
	}
}
