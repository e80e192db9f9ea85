package abc

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

var errBadKey = errors.New("is not a key of ABC, such as K:G, K:F#m, K:Bb or K:Ador")

var (
	keyName = regexp.MustCompile(`^([A-Ga-g])(?:([#♯]|[ -]?sharp)|([b♭]|[ -]?flat))?[ \t]*((?i:maj|min|ion|aeo|mix|dor|phr|lyd|loc)[A-Za-z]*|[mM])?(?:[ \t]+|$|([%_^=]))`)
	clef    = regexp.MustCompile(`^(?:clef=[A-Za-z]*|treble|bass|alto|tenor|baritone|perc|none)\d?([+-]8)?$`)
	// keyAccidentals matches a word such as "^f" or "_B_e".
	keyAccidentals = regexp.MustCompile(`^(?:[_^=]{1,2}[A-Ga-g][,']*)+$`)
	setting        = regexp.MustCompile(`^[a-z]+=(?:[^A-Ga-g]|[A-Ga-g][,']*$|[a-z]{3})`)
	// modeSharps is how many more sharps a mode has than the major key on its tonic.
	modeSharps = map[string]int{"lyd": 1, "mix": -1, "dor": -2, "m": -3, "min": -3, "aeo": -3, "phr": -4, "loc": -5}
)

// setKey reads a key, its accidentals and its options, and returns what follows them.
func (r *reader) setKey(value string) (rest string) {
	s := r.style()
	r.hasKey, s.unit = true, s.unitQuarters() // a later metre does not change the unit
	word, rest := firstWord(value)
	switch m := keyName.FindStringSubmatch(value); {
	case m != nil:
		sharps := fifthsFromF(stepOf(m[1][0])) - 1 + modeSharps[strings.ToLower(m[4][:min(3, len(m[4]))])]
		s.key, rest = signature(sharps+7*(min(len(m[2]), 1)-min(len(m[3]), 1))), value[len(m[0])-len(m[5]):]
	case strings.EqualFold(word, "hp"): // Highland pipes
		s.key = signature(2)
	case word == "" || strings.EqualFold(word, "none"):
		s.key = signature(0)
	case clef.MatchString(word) || setting.MatchString(word) || keyAccidentals.MatchString(word) || word == "exp":
		rest = value
	default:
		r.fault("K:"+word, errBadKey)
	}
	// In "K:C ^F G A" the sharp is a note's, which only the G shows.
	key, music := s.key, rest
	for rest != "" && rest[0] != '%' {
		switch word, rest = firstWord(rest); {
		case word == "exp":
			key = signature(0)
		case keyAccidentals.MatchString(word):
			for tokens, _ := tokensOf(word); len(tokens) > 1; tokens = tokens[2:] {
				key[stepOf(tokens[1].text[0])] = alterations[tokens[0].text]
			}
			continue
		case !s.shift.setOption(word) && r.typed:
			return music
		}
		s.key, music = key, rest
	}
	s.key = key
	return ""
}

// setOption reads a word of a K: or V: field, and reports whether it is an option.
func (s *shift) setOption(word string) bool {
	name, value, _ := strings.Cut(word, "=")
	switch m := clef.FindStringSubmatch(word); {
	case m != nil:
		s.clef = smallNumber(m[1]) / 8 * 12
	case name == "octave":
		s.octave = 12 * smallNumber(value)
	case name == "transpose" || name == "t":
		s.transpose = smallNumber(value)
	default:
		return setting.MatchString(word)
	}
	return true
}

func (v *voice) setOption(word string) {
	if name, value, _ := strings.Cut(word, "="); name == "name" || name == "nm" {
		v.Name = unescaped(strings.ReplaceAll(strings.Trim(value, `"`), `\n`, " "))
	}
	v.drums = v.drums || strings.TrimPrefix(word, "clef=") == "perc"
	v.shift.setOption(word)
}

// smallNumber is from -128 to 127, and 0 for what is no number.
func smallNumber(text string) int {
	value, _ := strconv.ParseInt(text, 10, 8)
	return int(value)
}

// fifthsFromF is a step's place in F C G D A E B, the order in which keys gain sharps.
func fifthsFromF(step int) int { return (2*step + 1) % 7 }

// signature takes flats as negative sharps.
func signature(sharps int) (key [7]int) {
	for step := range key {
		key[step] = (sharps-fifthsFromF(step)+6+21)/7 - 3
	}
	return key
}
