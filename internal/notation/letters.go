package notation

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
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

var (
	germanName = regexp.MustCompile(`^([a-h](?:isis|is|eses|es)?|[ae]s|[ae]ses|asas)([#♯b♭]?)(-?\d{1,2})?` + octaveSigns + `$`)
	germanH    = regexp.MustCompile(`^h`)
	germanFlat = regexp.MustCompile(`^[a-g]e?s`)
	dutchBFlat = regexp.MustCompile(`^bes`)
	plainB     = regexp.MustCompile(`^b([^a-z#♯♭]|$)`)
)

// germanNames reads "Fis Es H B", and the Dutch names, which have B and Bes for H and B.
func germanNames(words []word) *spelling {
	s, bIsFlat := &spelling{notation: "German note names"}, true
	if !hasName(words, germanH) {
		// Small letters with sharps alone are more often LilyPond's names, which are the Dutch ones.
		capitals := slices.ContainsFunc(words, func(w word) bool { return w.name != strings.ToLower(w.name) })
		sure := hasName(words, dutchBFlat)
		bIsFlat = !sure && (capitals || hasName(words, germanFlat))
		switch {
		case sure:
			s.notation = "Dutch note names"
		case hasName(words, plainB) && bIsFlat:
			s.doubts = []string{"B was read as B flat, as in German; for B natural, write H"}
		case hasName(words, plainB):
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
	runWithH  = regexp.MustCompile(`h|is`)
)

// lettersRunTogether reads "EEFG GFED".
func lettersRunTogether(words []word) *spelling {
	s, german := &spelling{notation: "letters run together"}, hasName(words, runWithH)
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
