package notation

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var (
	solfegeSyllables = newSyllabary(map[int]string{
		0: "do doh dó dò ut до ド ど 도", 1: "di ra", 2: "re ray ré rè ре レ れ 레", 3: "ri me", 4: "mi ми ミ み 미", 5: "fa fah fá fà фа ファ ふぁ 파",
		6: "fi se", 7: "sol so soh соль ソ そ 솔", 8: "le", 9: "la lah lá là ля ラ ら 라", 10: "li te ta taw", 11: "si ti си シ し 시",
	})
	solfaSyllables  = newSyllabary(map[int]string{0: "d", 2: "r", 4: "m", 5: "f", 6: "fe", 7: "s", 8: "se", 9: "l", 10: "ta", 11: "t"})
	sargamSyllables = newSyllabary(map[int]string{0: "sa", 2: "re ri", 4: "ga", 5: "ma", 7: "pa", 9: "dha da", 11: "ni"})
)

// syllabary reads one set of syllables, apart or run together.
type syllabary struct {
	semitones map[string]int
	pattern   *regexp.Regexp
}

// newSyllabary takes the names of the semitones above C.
func newSyllabary(names map[int]string) syllabary {
	s := syllabary{semitones: meanings(names)}
	longestFirst := slices.SortedFunc(maps.Keys(s.semitones), func(a, b string) int { return cmp.Or(len(b)-len(a), cmp.Compare(a, b)) })
	s.pattern = regexp.MustCompile(`^(` + strings.Join(longestFirst, "|") + `)` + accidentals + `(\d?)` + octaveSigns + `ー*`)
	return s
}

// spelling reads the syllables, with another meaning for those in changed.
func (s syllabary) spelling(notation string, changed map[string]int) *spelling {
	return &spelling{notation: notation, tones: func(name string) []tone {
		// In "fasola" the l belongs to la.
		name = strings.ReplaceAll(norm.NFC.String(strings.ToLower(name)), "sola", "solla")
		return tonesOf(name, s.pattern, func(match []string) tone {
			semitone, ok := changed[match[1]]
			if !ok {
				semitone = s.semitones[match[1]]
			}
			return newTone(semitone, match[2], match[3], match[4])
		})
	}}
}

var (
	syllableTi       = regexp.MustCompile(`ti`)
	syllableMeOrTe   = regexp.MustCompile(`me|te`)
	englishSyllable  = regexp.MustCompile(`doh|ray|fah|soh|lah`)
	chromaticWitness = regexp.MustCompile(`mi|le|te|se|ra`)
	solfaWitness     = regexp.MustCompile(`[mslt]`)
)

// solfege reads "do re mi" with do as C. Whether do is fixed or movable makes no difference to a search.
func solfege(words []word) *spelling {
	changed := map[string]int{}
	s := solfegeSyllables.spelling("solfège", changed)
	if hasName(words, syllableTi) {
		changed["si"] = 8 // beside ti it is the raised sol
	}
	switch {
	case !hasName(words, syllableMeOrTe):
	case hasName(words, englishSyllable):
		changed["me"], changed["te"] = 4, 11
	case hasName(words, chromaticWitness):
		s.doubts = []string{"me and te were read as the flat third and seventh; for the major ones, write mi and ti"}
	default:
		changed["me"] = 4
		s.doubts = []string{"me was read as mi; for the flat third, write mib"}
	}
	return s
}

// solfaLetters reads "d r m f s l t", where r is no rest.
func solfaLetters(words []word) *spelling {
	if !hasName(words, solfaWitness) {
		return nil
	}
	return solfaSyllables.spelling("tonic sol-fa", nil)
}

func sargam([]word) *spelling { return sargamSyllables.spelling("sargam", nil) }
