package pitch

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"melodyfind/internal/support/textfile"
	"melodyfind/midi"
)

const (
	maxTypedBytes    = 1 << 20
	maxTypedNotes    = 10_000
	minTypedBeats    = 1.0 / 64
	maxTypedBeats    = 64
	typedBeatSeconds = 0.5
)

var (
	errTypedTooLong = fmt.Errorf("the text is over the limit of %d MB", maxTypedBytes>>20)
	errNotANote     = errors.New("is not a note; write names such as C4 F#4 Bb, or MIDI numbers, with spaces between them")
	errOutsideMIDI  = errors.New("is outside the MIDI range, C-1 to G9 or 0 to 127")
	errBadDuration  = errors.New("has a bad duration; write beats as C4:2 or C4:1/2, or a note value as C4/4. or C4/8")
)

// Melody is a tune as someone typed it.
type Melody struct {
	Notes []midi.Note
	Timed bool // a duration or a rest was given, so the times of the notes mean something
}

// Reading is a typed melody, and what had to be decided to read it.
type Reading struct {
	Melody
	// Notation names the way of writing that the text was taken for, such as "note names".
	Notation string
	// Guessed says for each note that the text left its octave open, so that the nearest was taken.
	Guessed []bool
	// Doubts says, a sentence each, where the text could mean something else, and how to write that.
	Doubts []string
}

// ParseNotes reads note names ("C4 f#4 Bb"), MIDI numbers ("60, 66, 70") and rests ("R").
//
// A name without an octave is the nearest such note to the one before, or in octave 4 at the start.
// A note lasts one beat of 0.5 s unless it is followed by beats ("C4:2", "C4:0.5", "C4:1/2") or a
// note value ("C4/8", "C4/4."). Lines that start with #, % or // are comments.
// The limits are 10,000 notes and 1 MB of text.
func ParseNotes(text string) (Melody, error) {
	reading, err := ReadNotes(text)
	return reading.Melody, err
}

// ReadNotes is [ParseNotes], and also tells how the text was read.
func ReadNotes(text string) (Reading, error) {
	if len(text) > maxTypedBytes {
		return Reading{}, errTypedTooLong
	}
	var typed melodyBuilder
	for number, line := range typedLines(text) {
		for _, word := range noteWords(line) {
			if err := typed.add(word); err != nil {
				return Reading{}, typedError(text, number, word, err)
			}
			if len(typed.Notes) > maxTypedNotes {
				return Reading{}, fmt.Errorf("the melody is over the limit of %d notes", maxTypedNotes)
			}
		}
	}
	if len(typed.Notes) == 0 {
		return Reading{}, errors.New("no notes given; write them as C4 E4 G4 or 60 64 67")
	}
	typed.Notation = "note names"
	return typed.Reading, nil
}

// typedLines yields the lines that are not comments, numbered from 1, in plain characters.
func typedLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			line = strings.TrimSpace(strings.Map(plainTypedRune, width.Fold.String(line)))
			if !isCommentLine(line) && !yield(number, line) {
				return
			}
		}
	}
}

func isCommentLine(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%") || strings.HasPrefix(line, "//")
}

// plainTypedRune undoes what word processors and web pages do to text.
func plainTypedRune(r rune) rune {
	switch {
	case r == '−' || unicode.Is(unicode.Pd, r):
		return '-'
	case unicode.Is(unicode.Variation_Selector, r):
		return -1
	case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r):
		return ' '
	}
	return r
}

func typedError(text string, line int, word string, cause error) error {
	if !strings.Contains(strings.TrimSpace(text), "\n") {
		return fmt.Errorf("%s %w", textfile.Quote(word), cause)
	}
	return fmt.Errorf("line %d: %s %w", line, textfile.Quote(word), cause)
}

var (
	// "C4:1,5" is a beat and a half, but "60:1,62" and "C4:1,62:1" are two notes each.
	decimalCommaBeats = regexp.MustCompile(`(?:(:0|[A-Za-z][^ ,:]*:\d+),(\d+)|(:\d+),(\d))([^\d:/.]|$)`)
	// A dash parts notes unless it is a minus sign, as in "C-1".
	partingDash = regexp.MustCompile(`([\d.])-+|-+(\D|$)`)
)

func noteWords(line string) []string {
	line = decimalCommaBeats.ReplaceAllString(line, "$1$3.$2$4$5")
	line = partingDash.ReplaceAllString(line, "$1 $2")
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(` ,;|‖、[]"'“”‘’`, r) })
}

type melodyBuilder struct {
	Reading
	now float64
}

func (m *melodyBuilder) add(word string) error {
	name, duration := strings.ToLower(word), ""
	if i := strings.IndexAny(name, ":/"); i >= 0 {
		name, duration = name[:i], name[i:]
	}
	beats, durationErr := typedBeats(duration)
	start := m.now
	m.now += beats * typedBeatSeconds
	isRest := name == "r" || name == "rest"
	m.Timed = m.Timed || isRest || duration != ""
	if !isRest {
		pitch, err := typedPitch(name, m.Notes)
		if err != nil {
			return err
		}
		if pitch < 0 || pitch > 127 {
			return errOutsideMIDI
		}
		m.Notes = append(m.Notes, midi.Note{Start: start, End: m.now, Pitch: uint8(pitch)})
		m.Guessed = append(m.Guessed, !strings.ContainsAny(name, "0123456789"))
	}
	return durationErr
}

var (
	typedNumber = regexp.MustCompile(`^(-?\d{1,9})(?:\.0+)?$`)
	// The first letter is always the note, so "b" is B and "bb" is B flat. "C4#" is taken for "C#4".
	typedName = regexp.MustCompile(`^([a-g])(♮?(?:[#♯]{1,2}|[b♭]{1,2}|[x𝄪𝄫])?)(?:(-?\d{1,2})([#♯♭]?))?$`)

	letterSemitones     = map[string]int{"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
	accidentalSemitones = map[rune]int{'#': 1, '♯': 1, 'x': 2, '𝄪': 2, 'b': -1, '♭': -1, '𝄫': -2}
)

// typedPitch reads a number or a lower-case name. The result may lie outside the MIDI range.
func typedPitch(name string, before []midi.Note) (int, error) {
	if match := typedNumber.FindStringSubmatch(name); match != nil {
		return strconv.Atoi(match[1])
	}
	match := typedName.FindStringSubmatch(name)
	if match == nil {
		return 0, errNotANote
	}
	aboveC := letterSemitones[match[1]]
	for _, accidental := range match[2] + match[4] {
		aboveC += accidentalSemitones[accidental]
	}
	if octave, err := strconv.Atoi(match[3]); err == nil {
		return 12*(octave+1) + aboveC, nil
	}
	if len(before) == 0 {
		return 60 + aboveC, nil
	}
	return nearestOfClass((aboveC+12)%12, int(before[len(before)-1].Pitch)), nil
}

// nearestOfClass settles a tritone by staying in the same octave, so that "F B F" comes back to its start.
func nearestOfClass(class, previous int) int {
	switch pitch := previous - previous%12 + class; {
	case pitch > previous+6:
		return pitch - 12
	case pitch < previous-6:
		return pitch + 12
	default:
		return pitch
	}
}

var (
	beatsDuration = regexp.MustCompile(`^:(\d*\.?\d+)(?:/(\d+))?$`)
	valueDuration = regexp.MustCompile(`^/(\d{1,3})(\.{0,3})$`)
)

// typedBeats reads a duration with its leading colon or slash.
func typedBeats(duration string) (float64, error) {
	if duration == "" {
		return 1, nil
	}
	var beats float64
	if match := beatsDuration.FindStringSubmatch(duration); match != nil {
		beats, _ = strconv.ParseFloat(match[1], 64) // overflow gives infinity, which is refused below
		divisor, _ := strconv.ParseFloat(cmp.Or(match[2], "1"), 64)
		beats /= divisor
	} else if match := valueDuration.FindStringSubmatch(duration); match != nil {
		value, _ := strconv.Atoi(match[1])
		if !isNoteValue(uint(value)) {
			return 0, errBadDuration
		}
		dotted := 2 - 1/float64(int(1)<<len(match[2]))
		beats = 4 / float64(value) * dotted
	} else {
		return 0, errBadDuration
	}
	if beats >= minTypedBeats && beats <= maxTypedBeats {
		return beats, nil
	}
	return 0, fmt.Errorf("must last from 1/%g to %d beats", 1/minTypedBeats, maxTypedBeats)
}

// isNoteValue accepts the plain values 1, 2, 4, 8… and the triplets 3, 6, 12…
func isNoteValue(value uint) bool {
	odd := value >> bits.TrailingZeros(value)
	return odd == 1 || odd == 3
}
