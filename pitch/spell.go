package pitch

import (
	"slices"
	"sort"
	"strconv"
	"strings"

	"melodyfind/midi"
)

var pitchClassNames = [12]string{"C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"}

// Name spells a MIDI note number as musicians meet it most often: 60 is "C4", 66 "F#4" and 58 "Bb3".
// The notes of a melody are better named by Spell.
func Name(pitch uint8) string {
	return pitchClassNames[pitch%12] + strconv.Itoa(int(pitch)/12-1)
}

// Spelling is a pitch as it is written.
type Spelling struct {
	Letter     byte // 'A' to 'G'
	Accidental int  // semitones, from -2 for a double flat to 2, whatever the signature
	Octave     int  // of the letter: middle C is C4, and also B#3
}

// String gives the form that ParseNotes reads, as in "G#4" and "Bb3".
func (s Spelling) String() string { return s.Class() + strconv.Itoa(s.Octave) }

// Class is String without the octave.
func (s Spelling) Class() string {
	accidental := min(max(s.Accidental, -2), 2)
	return string(rune(s.Letter)) + strings.Repeat("#", max(accidental, 0)) + strings.Repeat("b", max(-accidental, 0))
}

// Spell names the notes of a melody for the key that each is in, and chromatic ones for where they lead.
// The keys are worked out from the music around it, which should be in order of start, such as all the
// notes of its score. With nil they are worked out from the melody. Time is linear in both.
func Spell(melody, around []midi.Note) []Spelling {
	if len(melody) == 0 {
		return nil
	}
	alone := len(around) == 0
	if alone {
		around = melody
	}
	local, home := followKeys(around)
	spelt := make([]Spelling, len(melody))
	step := 0 // to the next other pitch
	for i := len(melody) - 1; i >= 0; i-- {
		note, at := melody[i], i
		if !alone {
			at = min(sort.Search(len(around), func(j int) bool { return around[j].Start >= note.Start }), len(around)-1)
		}
		if i+1 < len(melody) && melody[i+1].Pitch != note.Pitch {
			step = int(melody[i+1].Pitch) - int(note.Pitch)
		}
		key := local[at].near(home)
		// The key of a melody on its own is a guess, and a hum has wrong notes: only a leading note is worth an F double sharp.
		leads := mod(int(note.Pitch)+1-7*key.tonic(), 12) == 0
		if spelt[i] = onFifths(key.place(note.Pitch, step)); len(around) == len(melody) && !leads && spelt[i].isRemote(key) {
			spelt[i] = onFifths(Key{}.place(note.Pitch, step))
		}
		spelt[i].Octave = (int(note.Pitch)-spelt[i].Accidental+12)/12 - 2
	}
	return spelt
}

func (s Spelling) isRemote(key Key) bool {
	return s.Accidental*s.Accidental > 1 || s.Accidental != key.Accidental(s.Letter) && slices.Contains([]string{"B#", "E#", "Cb", "Fb"}, s.Class())
}

// Places on the line of fifths, counted from the tonic, of each semitone above it: for a note that goes up
// a semitone, down a semitone, or elsewhere. In C, 7 is C sharp and -5 is D flat.
var (
	majorPlaces = [3][12]int{
		{0, 7, 2, 9, 4, -1, 6, 1, 8, 3, 10, 5},
		{0, -5, 2, -3, 4, -1, 6, 1, -4, 3, -2, 5},
		{0, 7, 2, -3, 4, -1, 6, 1, 8, 3, -2, 5},
	}
	minorPlaces = [3][12]int{
		{0, 7, 2, -3, 4, -1, 6, 1, -4, 3, -2, 5},
		{0, -5, 2, -3, 4, -1, 6, 1, -4, 3, -2, 5},
		{0, -5, 2, -3, 4, -1, 6, 1, -4, 3, -2, 5},
	}
)

// place returns where on the line of fifths a pitch lies in this key, given the step that it takes.
func (k Key) place(pitch uint8, step int) int {
	places, motion := &majorPlaces, 2
	if k.Minor {
		places = &minorPlaces
	}
	switch step {
	case 1:
		motion = 0
	case -1:
		motion = 1
	}
	return k.tonic() + places[motion][mod(int(pitch)-7*k.tonic(), 12)]
}

// onFifths returns the letter and accidental at a place on the line of fifths.
func onFifths(place int) Spelling {
	letter := mod(place+1, 7)
	return Spelling{Letter: "FCGDAEB"[letter], Accidental: (place + 1 - letter) / 7}
}
