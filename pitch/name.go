package pitch

import "strconv"

var pitchClassNames = [12]string{"C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"}

// Name spells a MIDI note number as musicians meet it most often: 60 is "C4", 66 "F#4" and 58 "Bb3".
// The notes of a melody are better named by Spell.
func Name(pitch uint8) string {
	return pitchClassNames[pitch%12] + strconv.Itoa(int(pitch)/12-1)
}
