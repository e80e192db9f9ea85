package notation

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	errNotANote    = errors.New("is not a note; write names such as C4 F#4 Bb, do re mi, degrees from 1 to 7, MIDI numbers, ABC or LilyPond")
	errBadDuration = errors.New("has a bad duration; write beats as C4:2 or C4:1/2, or a note value as C4/4. or C4/8")
)

// word is one item of a list of notes, such as "F#4:2".
type word struct {
	line     line
	text     string
	name     string
	duration string // with its leading colon or slash
}

func (w word) isRest() bool {
	return strings.EqualFold(w.name, "r") || strings.EqualFold(w.name, "rest")
}

// tone is a pitch as a word spells it.
type tone struct {
	pitch  int // in octave 4, unless placed
	placed bool
	marked bool // by a sign for the octave above or below, which shows that the plain tones share one octave
	rest   bool
}

// spelling is a way to name pitches by words.
type spelling struct {
	notation string
	doubts   []string
	tones    func(name string) []tone // nil for a name that it does not know
}

// readWords takes the first spelling that knows every word. If none does, the one that gets furthest names the fault.
func readWords(ctx context.Context, h heading, lines []line) (Reading, error) {
	lines, dashDoubts := settleDashes(rewritten(lines, signsForWords))
	words := splitWords(settleOctaveMarks(lines))
	furthest := 0
	for _, spellingFor := range []func([]word) *spelling{degrees, noteNames, germanNames, lettersRunTogether, solfege, solfaLetters, sargam} {
		if ctx.Err() != nil {
			return Reading{}, ctx.Err()
		}
		s := spellingFor(words)
		if s == nil {
			continue
		}
		tones := s.spell(ctx, words)
		if len(tones) == len(words) {
			s.doubts = slices.Concat(dashDoubts, s.doubts)
			return s.read(words, tones, h)
		}
		furthest = max(furthest, len(tones))
	}
	return Reading{}, words[furthest].line.Fault(words[furthest].text, errNotANote)
}

// spell returns the tones of each word, up to the first that it does not know.
func (s *spelling) spell(ctx context.Context, words []word) (all [][]tone) {
	for _, w := range words {
		tones := s.tones(w.name)
		if tones == nil && w.isRest() {
			tones = []tone{{rest: true}}
		}
		if tones == nil || ctx.Err() != nil {
			break
		}
		all = append(all, tones)
	}
	return all
}

// read takes the tones that spell gave.
func (s *spelling) read(words []word, tones [][]tone, h heading) (Reading, error) {
	t := &transcript{notation: s.notation, doubts: s.doubts}
	marked := slices.ContainsFunc(slices.Concat(tones...), func(t tone) bool { return t.marked })
	previous := -1
	for i, w := range words[:len(tones)] {
		for j, tone := range tones[i] {
			e := event{pitch: tone.pitch, beats: 1, rest: tone.rest, guessed: !tone.placed && !marked}
			if !tone.placed {
				e.pitch += h.key
			}
			if !e.rest {
				if e.guessed && previous >= 0 && !h.oneOctave {
					e.pitch = nearestOfClass(e.pitch%12, previous)
				}
				previous = e.pitch
			}
			var err error
			if j == len(tones[i])-1 {
				e.beats, err = beatsOf(w.duration)
			}
			if err = cmp.Or(err, t.add(e)); err != nil {
				return Reading{}, w.line.Fault(w.text, err)
			}
			t.timed = t.timed || e.rest || w.duration != ""
		}
	}
	if _, widest := t.leaps(); widest > 2*octave {
		t.doubts = append(t.doubts, "the melody leaps over two octaves; a number after a name is its octave, and a length is written C/8 or C:2")
	}
	return t.reading(), nil
}

// nearestOfClass settles a tritone by staying in the same octave, so that "F B F" comes back to its start.
func nearestOfClass(class, previous int) int {
	const fifth = 7
	leap := class - previous%octave
	return previous + leap - leap/fifth*octave
}

var (
	// "C4:1,5" is a beat and a half, but "60:1,62" and "C4:1,62:1" are two notes each.
	decimalCommaBeats = regexp.MustCompile(`(?:(:0|[A-Za-z][^ ,:]*:\d+),(\d+)|(:\d+),(\d))([^\d:/.]|$)`)
	// A dash parts notes unless it is a minus sign, as in "C-1".
	partingDash = regexp.MustCompile(`([\d.])-+|-+(\D|$)`)
	// A full stop after a letter's number is left to be refused: "C4." may mean a dotted quarter.
	fullStop = regexp.MustCompile(`^(\D+|[#b]?\d+)\.+$`)
)

// splitWords stops when it has enough words to be refused.
func splitWords(lines []line) (words []word) {
	notes := 0
	for _, line := range lines {
		text := line.Text
		if strings.Contains(text, ":") {
			text = decimalCommaBeats.ReplaceAllString(text, "$1$3.$2$4$5")
		}
		if strings.Contains(text, "-") {
			text = partingDash.ReplaceAllString(text, "$1 $2")
		}
		for text := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(` ,;|‖、。・·→[](){}"'`, r) }) {
			w := word{line: line, text: typedMarks.Replace(text), name: text}
			if i := strings.IndexAny(text, ":/"); i >= 0 {
				w.name, w.duration = text[:i], text[i:]
			} else if strings.HasSuffix(text, ".") {
				w.name = fullStop.ReplaceAllString(text, "$1")
			}
			if text == "/" {
				continue
			}
			if words = append(words, w); !w.isRest() {
				notes++
			}
			if notes > 2*MaxNotes {
				return words
			}
		}
	}
	return words
}

// hasName reports whether any word, in lower case, matches.
func hasName(words []word, pattern string) bool {
	name := regexp.MustCompile(pattern)
	return slices.ContainsFunc(words, func(w word) bool { return name.MatchString(strings.ToLower(w.name)) })
}

// tonesOf reads a name that is one match of the pattern after another, and otherwise returns nil.
func tonesOf(name string, pattern *regexp.Regexp, read func(match []string) tone) (tones []tone) {
	for name != "" {
		match := pattern.FindStringSubmatch(name)
		if match == nil {
			return nil
		}
		if tones = append(tones, read(match)); len(tones) > MaxNotes {
			break // enough to be refused
		}
		name = name[len(match[0]):]
	}
	return tones
}

var (
	beatsDuration = regexp.MustCompile(`^:(\d*\.?\d+)(?:/(\d+))?$`)
	valueDuration = regexp.MustCompile(`^/(\d{1,3})(\.{0,3})$`)
	// noteValues are the plain ones and then the triplets.
	noteValues = []float64{1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 3, 6, 12, 24, 48, 96, 192, 384, 768}
)

// beatsOf reads a duration with its leading colon or slash.
func beatsOf(duration string) (float64, error) {
	if duration == "" {
		return 1, nil
	}
	if match := beatsDuration.FindStringSubmatch(duration); match != nil {
		return number(match[1], 1) / number(match[2], 1), nil
	}
	if match := valueDuration.FindStringSubmatch(duration); match != nil && slices.Contains(noteValues, number(match[1], 0)) {
		return 4 / number(match[1], 0) * dotted(len(match[2])), nil
	}
	return 0, errBadDuration
}

// number reads digits that a pattern has matched. Too many give infinity, which no length may be.
func number(digits string, ifEmpty float64) float64 {
	if digits == "" {
		return ifEmpty
	}
	value, _ := strconv.ParseFloat(digits, 64)
	return value
}

// dotted returns how much longer up to a few dots make a note.
func dotted(dots int) float64 { return 2 - 1/float64(int(1)<<dots) }
