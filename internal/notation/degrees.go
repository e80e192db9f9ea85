package notation

import (
	"regexp"
	"strings"
)

var (
	// Theory books put a caret before, over or after a degree.
	degree      = regexp.MustCompile(`^\^?([#♯b♭♮]?)\^?(\d)[\x{302}^]?([#♯♭]|b$)?` + octaveSigns)
	bOctaveName = regexp.MustCompile(`^b\d$`)
)

// degrees reads "3 2 1 2", "1 2 b3" and "1155665" in the scale of C major. It returns nil for numbers that are more likely MIDI's.
func degrees(words []word) *spelling {
	if !areDegrees(words) {
		return nil
	}
	return &spelling{
		notation: "scale degrees",
		doubts:   []string{"the numbers were read as degrees of a major scale; for a minor one, write b3, b6 and b7"},
		tones:    degreeTones,
	}
}

func degreeTones(name string) []tone {
	return tonesOf(name, degree, func(match []string) tone {
		step := int(match[2][0]) - '1'
		if step < 0 {
			return tone{rest: true}
		}
		t := newTone(majorScale[step%7]+step/7*octave, match[1]+match[3], "", match[4])
		t.marked = t.marked || step >= 7
		return t
	})
}

func areDegrees(words []word) bool {
	var digits [10]bool
	single, pairs, runs := 0, 0, 0 // words of one digit, words that may be MIDI notes, and longer ones
	pastTwoOctaves := false        // so that they count no semitones
	for _, w := range words {
		if w.isRest() || bOctaveName.MatchString(w.name) {
			continue
		}
		count := 0
		for _, r := range w.name {
			if r >= '0' && r <= '9' {
				digits[r-'0'] = true
				count++
			}
		}
		switch {
		case count == 0 || !degree.MatchString(w.name):
			return false
		case count == 1:
			single++
		case count == 2 || count == 3 && (w.name <= "127" || strings.Contains(w.name, "0")):
			pairs, pastTwoOctaves = pairs+1, pastTwoOctaves || w.name > "24"
		default:
			runs++
		}
	}
	if pairs+runs == 0 {
		// "0 2 4 5 7 9" counts semitones. Those seldom include 1, and degrees seldom lack it.
		return single > 0 && (digits[1] || !digits[0] && !digits[9])
	}
	return !digits[8] && !digits[9] && (runs >= pairs || single+runs > 0 && (!digits[0] || single > pairs && pastTwoOctaves) && !mostlySingable(words))
}

// mostlySingable tells "62 64 65 675" and "55 57 62 5", MIDI notes with a slip, from "11 55 66 5".
func mostlySingable(words []word) bool {
	singable := 0
	for _, w := range words {
		if len(w.name) == 2 && w.name >= "45" {
			singable++
		}
	}
	return 3*singable >= 2*len(words)
}
