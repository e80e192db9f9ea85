package notation

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"strings"
)

// longestABCField is how far the next field is looked for, where several share a line.
const longestABCField = 200

var errBadABCKey = errors.New("is not a key of ABC; write K:G, K:F#m, K:Bb or K:Ador")

// abcFields is what the header of a tune, and later fields, have set.
type abcFields struct {
	key               [7]int // the alteration of each step
	hasKey            bool
	unit, bar         float64 // in beats, or 0 if not given
	compound          bool
	firstVoice, voice string
}

var (
	abcFieldLine = regexp.MustCompile(`^[A-Za-z+]:($|[^|:])`)
	// abcShortField is a field at the start of a tune that was typed, or has collapsed, on one line.
	abcShortField = regexp.MustCompile(`^(?:([XLMQ]): *([^ ]+)|([K]): *([^ ]+(?: (?i:maj|min|ion|aeo|mix|dor|phr|lyd|loc)[a-z]*)?)) +`)
	abcNextField  = regexp.MustCompile(` [KLMQ]:`)
	abcKeyOption  = regexp.MustCompile(`^(%|[a-z]+=|(?i:treble|bass|alto|tenor|perc|none|exp|m|minor|major)\b|([_^=]+[A-Ga-g] *)+($|%|[a-z]+=))`)
)

// readFields reads the fields that a line starts with, and returns the music after them.
func (r *abcReader) readFields(ctx context.Context, line Line) (music string, err error) {
	music = line.Text
	for abcFieldLine.MatchString(music) {
		name, value, rest := music[0], music[2:], ""
		if short := abcShortField.FindStringSubmatch(music); short != nil && name == 'K' && !abcKeyOption.MatchString(music[len(short[0]):]) {
			value, rest = short[4], music[len(short[0]):]
		} else if next := abcNextField.FindStringIndex(value[:min(len(value), longestABCField)]); next != nil && !r.hasKey && line.number == 0 {
			value, rest = value[:next[0]], value[next[0]+1:]
		} else if short != nil && name != 'K' && line.number == 0 {
			value, rest = short[2], music[len(short[0]):]
		}
		if err := cmp.Or(ctx.Err(), r.setField(name, value)); err != nil {
			return "", line.Fault(string(name)+":"+value, err)
		}
		music = rest
	}
	return music, nil
}

var (
	abcFraction = regexp.MustCompile(`^\(?([\d+]{1,12})\)?/([1-9]\d{0,2})`)
	abcTempo    = regexp.MustCompile(`(\d{1,2})/([1-9]\d?) *= *(\d{1,4})`)
)

func (r *abcReader) setField(name byte, value string) error {
	value, _, _ = strings.Cut(value, "%")
	value = strings.TrimSpace(value)
	if name == 'V' {
		r.setVoice(value)
	}
	if r.inOtherVoice() {
		return nil
	}
	fraction := abcFraction.FindStringSubmatch(value)
	switch {
	case name == 'K':
		return r.setKey(value)
	case name == 'L' && fraction != nil:
		r.unit = 4 * number(fraction[1], 1) / number(fraction[2], 1)
	case name == 'M' && fraction != nil:
		count := 0.0
		for part := range strings.SplitSeq(fraction[1], "+") {
			count += number(part, 0)
		}
		r.bar, r.compound = 4*count/number(fraction[2], 1), count > 3 && int(count)%3 == 0
	case name == 'M':
		r.bar, r.compound = 4, false
	case name == 'Q':
		if m := abcTempo.FindStringSubmatch(value); m != nil {
			r.setTempo(4 * number(m[1], 1) / number(m[2], 1) * number(m[3], 0))
		}
	}
	return nil
}

// setVoice follows the voice that is named first. A V: field in the header only declares one.
func (r *abcReader) setVoice(value string) {
	id, _, _ := strings.Cut(value, " ")
	if r.firstVoice == "" {
		r.firstVoice = id
	}
	if id != r.firstVoice {
		r.doubt("only the first voice was read")
	}
	if r.hasKey || r.notes > 0 {
		r.voice = id
	}
}

func (f *abcFields) inOtherVoice() bool { return f.voice != "" && f.voice != f.firstVoice }

var (
	abcKey    = regexp.MustCompile(`^([A-Ga-g])([#♯b♭]?) *((?i:maj|min|ion|aeo|mix|dor|phr|lyd|loc)[A-Za-z]*|[mM]|exp)?( |$|[_^=])`)
	abcOption = regexp.MustCompile(`\b(clef|middle|name|nm|sname|subname|score|sound|shift|instrument)=\S*`)
	// abcModeSharps is how many more sharps a mode has than the major key on its tonic.
	abcModeSharps = map[string]int{"lyd": 1, "mix": -1, "dor": -2, "m": -3, "min": -3, "aeo": -3, "phr": -4, "loc": -5}
)

func (r *abcReader) setKey(value string) error {
	r.hasKey = true
	r.unit = r.unitBeats() // a later metre does not change it
	switch m := abcKey.FindStringSubmatch(value); {
	case m != nil:
		mode := strings.ToLower(m[3][:min(3, len(m[3]))])
		sharps := fifthsFromF(stepOf(m[1][0])) - 1 + abcModeSharps[mode]
		for _, sign := range m[2] {
			sharps += 7 * signSemitones[sign]
		}
		if mode == "exp" {
			sharps = 0
		}
		r.key = signature(sharps)
	case strings.EqualFold(value, "hp"): // Highland pipes
		r.key = signature(2)
	case value == "" || strings.HasPrefix(strings.ToLower(value), "none"):
		r.key = signature(0)
	case !abcKeyOption.MatchString(value):
		return errBadABCKey
	}
	for _, m := range abcChordNote.FindAllStringSubmatch(abcOption.ReplaceAllString(value, ""), -1) {
		if m[1] != "" {
			r.key[stepOf(m[2][0])] = abcAccidentals[m[1]]
		}
	}
	return nil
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

func (f *abcFields) barBeats() float64 {
	if f.bar == 0 {
		return 4
	}
	return f.bar
}

func (f *abcFields) unitBeats() float64 {
	switch {
	case f.unit > 0:
		return f.unit
	case f.barBeats() < 3:
		return 0.25
	}
	return 0.5
}

// tupletTime is the number of plain notes whose time a tuplet takes.
func (f *abcFields) tupletTime(notes int) float64 {
	if notes == 2 || notes == 4 || notes == 8 || f.compound && notes != 3 && notes != 6 {
		return 3
	}
	return 2
}
