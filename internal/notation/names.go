package notation

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const accidentals = `(♮?(?:[#♯]{1,2}|[b♭]{1,2}|[x𝄪𝄫])?)`

var (
	midiNumber = regexp.MustCompile(`^(-?\d{1,9})(?:\.0+)?$`)
	// The first letter is always the note, so "b" is B and "bb" is B flat. "C4#" is taken for "C#4".
	noteName = regexp.MustCompile(`^([a-g])` + accidentals + `(?:(-?\d{1,2})([#♯♭]?))?` + octaveSigns + `$`)
)

// noteNames reads "C4 f# Bb", and MIDI numbers among them.
func noteNames(words []word) *spelling {
	s := &spelling{notation: "note names", tones: nameOrNumber}
	if !slices.ContainsFunc(words, func(w word) bool { return !w.isRest() && !midiNumber.MatchString(w.name) }) {
		s.notation = "MIDI numbers"
		if !slices.ContainsFunc(words, func(w word) bool { return len(w.name) > 1 }) {
			s.doubts = []string{"the numbers were read as semitones; scale degrees run from 1 to 7, and R is a rest"}
		}
	}
	return s
}

func nameOrNumber(name string) []tone {
	if match := midiNumber.FindStringSubmatch(name); match != nil {
		pitch, _ := strconv.Atoi(match[1])
		return []tone{{pitch: pitch, placed: true}}
	}
	if match := noteName.FindStringSubmatch(strings.ToLower(name)); match != nil {
		return []tone{newTone(majorScale[stepOf(match[1][0])], match[2]+match[4], match[3], match[5])}
	}
	return nil
}

var germanName = regexp.MustCompile(`^([a-h](?:isis|is|eses|es)?|[ae]s|[ae]ses|asas)([#♯b♭]?)(-?\d{1,2})?` + octaveSigns + `$`)

// germanNames reads "Fis Es H B", and the Dutch names, which have B and Bes for H and B.
func germanNames(words []word) *spelling {
	s, bIsFlat := &spelling{notation: "German note names"}, true
	if !hasName(words, `^h`) {
		// Small letters with sharps alone are more often LilyPond's names, which are the Dutch ones.
		capitals := slices.ContainsFunc(words, func(w word) bool { return w.name != strings.ToLower(w.name) })
		sure := hasName(words, `^bes`)
		bIsFlat = !sure && (capitals || hasName(words, `^[a-g]e?s`))
		switch hasPlainB := hasName(words, `^b([^a-z#♯♭]|$)`); {
		case sure:
			s.notation = "Dutch note names"
		case hasPlainB && bIsFlat:
			s.doubts = []string{"B was read as B flat, as in German; for B natural, write H"}
		case hasPlainB:
			s.notation, s.doubts = "Dutch note names", []string{"b was read as B natural, as in Dutch and LilyPond; for B flat, write bes"}
		}
	}
	s.tones = func(name string) []tone {
		return tonesOf(strings.ToLower(name), germanName, func(match []string) tone {
			step, alter := germanPitch(match[1], bIsFlat && match[2] == "")
			return newTone(majorScale[step]+alter, match[2], match[3], match[4])
		})
	}
	return s
}

// germanPitch reads a letter and its ending, such as "fis", "es" or "heses".
func germanPitch(name string, bIsFlat bool) (step, alter int) {
	letter, ending := name[0], name[1:]
	if letter == 'h' {
		letter = 'b'
	}
	if alter = strings.Count(ending, "s"); !strings.HasPrefix(ending, "i") {
		alter = -alter
	}
	if name == "b" && bIsFlat {
		alter = -1
	}
	return stepOf(letter), alter
}

var (
	// In "CDEbF" and "c4eb4" a small b is a flat. In "abc" and "ABC" it is a note.
	runLetter = regexp.MustCompile(`^(?:([A-H])(is|e?s)|([A-H])([#♯♭b]?♮?)|([a-h])(b)(\d)|([a-h])([#♯♭♮]?))(\d?)` + octaveSigns)
	runFlat   = regexp.MustCompile(`(^|[^A-H])[abde]b(\D|$)`)
)

// lettersRunTogether reads "EEFG GFED".
func lettersRunTogether(words []word) *spelling {
	s, german := &spelling{notation: "letters run together"}, hasName(words, `h|is`)
	if german {
		s.notation = "German letters run together"
	} else if slices.ContainsFunc(words, func(w word) bool { return runFlat.MatchString(w.name) }) {
		s.doubts = []string{"each b was read as the note B; for a flat, write capitals (EbFG) or put spaces between the notes"}
	}
	s.tones = func(name string) []tone {
		return tonesOf(name, runLetter, func(match []string) tone {
			letter, signs := strings.ToLower(match[1]+match[3]+match[5]+match[8]), match[4]+match[6]+match[9]
			step, alter := germanPitch(letter+match[2], german && signs == "")
			return newTone(majorScale[step]+alter, signs, match[7]+match[10], match[11])
		})
	}
	return s
}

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

func (s syllabary) spelling(notation string) *spelling {
	return &spelling{notation: notation, tones: func(name string) []tone {
		// In "fasola" the l belongs to la.
		name = strings.ReplaceAll(norm.NFC.String(strings.ToLower(name)), "sola", "solla")
		return tonesOf(name, s.pattern, func(match []string) tone {
			return newTone(s.semitones[match[1]], match[2], match[3], match[4])
		})
	}}
}

// solfege reads "do re mi" with do as C. Whether do is fixed or movable makes no difference to a search.
func solfege(words []word) *spelling {
	semitones := maps.Clone(solfegeSyllables.semitones)
	s := syllabary{semitones, solfegeSyllables.pattern}.spelling("solfège")
	if hasName(words, `ti`) {
		semitones["si"] = 8 // beside ti it is the raised sol
	}
	switch {
	case !hasName(words, `me|te`):
	case hasName(words, `doh|ray|fah|soh|lah`):
		semitones["me"], semitones["te"] = 4, 11
	case hasName(words, `mi|le|te|se|ra`):
		s.doubts = []string{"me and te were read as the flat third and seventh; for the major ones, write mi and ti"}
	default:
		semitones["me"] = 4
		s.doubts = []string{"me was read as mi; for the flat third, write mib"}
	}
	return s
}

// solfaLetters reads "d r m f s l t", where r is no rest.
func solfaLetters(words []word) *spelling {
	if !hasName(words, `[mslt]`) {
		return nil
	}
	return solfaSyllables.spelling("tonic sol-fa")
}

func sargam([]word) *spelling { return sargamSyllables.spelling("sargam") }
