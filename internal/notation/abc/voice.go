package abc

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"melodyfind/internal/formats/sheet"
)

const (
	middleC = 60
	// The bounds of a note's length, in quarter notes.
	shortest, longest = 1.0 / 64, 64
	// maxChord bounds the work that a length or a tie does.
	maxChord      = 16
	maxBarsOfRest = 1000
)

var (
	errBadLength   = fmt.Errorf("makes a bad length: a note must last from 1/%g to %d beats", 1/shortest, longest)
	errOutsideMIDI = errors.New("is outside the MIDI range")
)

// majorScale gives the semitones above C of the letters from C to B, which are called steps.
var majorScale = [7]int{0, 2, 4, 5, 7, 9, 11}

func stepOf(letter byte) int { return strings.IndexByte(letters, letter) % 7 }

type voice struct {
	sheet.Staff
	style
	bars
	verses
	id             string
	started, drums bool

	at         float64 // in the bar
	inOverlay  bool
	inChord    bool
	chordNotes int // so far
	// last is the latest note, chord or rest, which a length or a tie may yet change, and before is where the one before it starts.
	last struct {
		from, before int // among the notes
		quarters     float64
	}
	naturals    []int       // for each note, its pitch without accidentals
	accidental  string      // for the next note
	accidentals map[int]int // in this bar, by step, since they hold in every octave
	broken      float64     // what > or < does to the next note, or 0
	tupletNotes int
	tupletScale float64
}

func (v *voice) start(defaults style) {
	defaults.shift = cmp.Or(v.shift, defaults.shift)
	v.style, v.started, v.accidentals = defaults, true, map[int]int{}
	v.unit = v.unitQuarters()
	v.bar.Beats, v.bar.Unit = v.beats, v.beatUnit
}

func (v *voice) write(t token) error {
	switch t.kind {
	case accidental:
		v.accidental = t.text
	case note:
		return v.note(t.text)
	case rest:
		v.advance()
	case length:
		if !v.inChord || v.chordNotes == 1 { // a chord lasts as long as its first note
			return v.stretch(lengthOf(t.text))
		}
	case broken:
		short := 1 / float64(int(1)<<min(len(t.text), 3))
		if v.broken = short; t.text[0] == '<' {
			v.broken = 2 - short
		}
		return v.stretch(2 - v.broken)
	case tie:
		for i := v.last.from; i < len(v.Notes); i++ {
			v.Notes[i].Tied = v.Notes[i].Tied || !v.inChord || i == len(v.Notes)-1
		}
	case tuplet:
		v.startTuplet(t.text[1:])
	case chordStart, chordEnd:
		v.inChord, v.chordNotes = t.kind == chordStart, 0
	case overlay:
		v.bar.Quarters, v.at, v.last.quarters, v.inOverlay = max(v.bar.Quarters, v.at), 0, 0, true
	case barsOfRest:
		for range int(min(number(t.text[1:], 1), maxBarsOfRest)) {
			v.closeBar()
			v.at = v.barQuarters()
		}
	case barLine:
		v.barLine(t.text)
	case ending:
		v.closeBar()
		v.bar.Endings = passesOf(strings.TrimPrefix(t.text, "["))
	default:
		return errNotABC
	}
	return nil
}

// advance takes the time of a note, chord or rest of one unit.
func (v *voice) advance() {
	if v.chordNotes++; v.inChord && v.chordNotes > 1 {
		return
	}
	quarters := v.unit * cmp.Or(v.broken, 1)
	if v.tupletNotes > 0 {
		quarters *= v.tupletScale
		v.tupletNotes--
	}
	v.last.before, v.last.from, v.last.quarters = v.last.from, len(v.Notes), quarters
	v.at, v.broken = v.at+quarters, 0
}

func (v *voice) stretch(factor float64) error {
	if v.last.quarters == 0 {
		return nil
	}
	quarters := v.last.quarters * factor
	if !(quarters >= shortest && quarters <= longest) {
		return errBadLength
	}
	v.at, v.last.quarters = v.at+quarters-v.last.quarters, quarters
	for i := v.last.from; i < len(v.Notes); i++ {
		v.Notes[i].Quarters = quarters
	}
	return nil
}

func (v *voice) note(text string) error {
	v.advance()
	natural := middleC + majorScale[stepOf(text[0])] + 12*(strings.Count(text, "'")-strings.Count(text, ","))
	if text[0] >= 'a' {
		natural += 12
	}
	n := sheet.Note{Bar: len(v.Bars), At: max(0, v.at-v.last.quarters), Quarters: v.last.quarters, Pitch: v.pitchOf(stepOf(text[0]), natural)}
	if n.Pitch < 0 || n.Pitch > 127 {
		return errOutsideMIDI
	}
	if len(v.Notes) == v.last.from && !v.inOverlay {
		v.stems = append(v.stems, len(v.Notes))
	}
	if len(v.Notes) < v.last.from+maxChord {
		v.Notes, v.naturals = append(v.Notes, n), append(v.naturals, natural)
	}
	return nil
}

var alterations = map[string]int{"^^": 2, "^": 1, "=": 0, "_": -1, "__": -2, "=^": 1, "=_": -1}

// pitchOf goes by the note's accidental, else by an earlier one in the bar, else by a tie from the bar before, else by the key.
func (v *voice) pitchOf(step, natural int) int {
	if v.accidental != "" {
		v.accidentals[step], v.accidental = alterations[v.accidental], ""
	}
	alter, altered := v.accidentals[step]
	if !altered {
		alter = v.key[step]
		for i := v.last.before; i < v.last.from; i++ {
			if v.Notes[i].Tied && v.naturals[i] == natural {
				return v.Notes[i].Pitch
			}
		}
	}
	return natural + alter + v.shift.semitones()
}

// startTuplet reads "p:q:r": the next r notes are played p in the time of q.
func (v *voice) startTuplet(text string) {
	const most = 32
	p, text, _ := strings.Cut(text, ":")
	q, r, _ := strings.Cut(text, ":")
	notes, usual := number(p, 0), 2.0
	if compound := v.beats > 3 && v.beats%3 == 0; notes == 2 || notes == 4 || notes == 8 || compound && notes != 3 && notes != 6 {
		usual = 3
	}
	if time := number(q, usual); min(notes, time) >= 1 && max(notes, time) <= most {
		v.tupletNotes, v.tupletScale = int(min(number(r, notes), most)), time/notes
	}
}

// lengthOf reads "3", "3/2", "/" or "//".
func lengthOf(text string) float64 {
	above, slashes := text[:skip(text, 0, digits)], strings.Count(text, "/")
	return number(above, 1) / number(text[len(above)+slashes:], float64(int(1)<<min(slashes, 16)))
}

// number reads digits. Too many give infinity.
func number(text string, ifEmpty float64) float64 {
	if text == "" {
		return ifEmpty
	}
	value, _ := strconv.ParseFloat(text, 64)
	return value
}
