package pitch

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
)

func pitchOfSpelling(s Spelling) int {
	return strings.IndexByte("C D EF G A B", s.Letter) + s.Accidental + 12*(s.Octave+1)
}

func notesNamed(names string) (notes []midi.Note) {
	for i, name := range strings.Fields(names) {
		s := Spelling{name[0], strings.Count(name, "#") - strings.Count(name, "b"), int(name[len(name)-1] - '0')}
		notes = append(notes, midi.Note{Start: float64(i), End: float64(i + 1), Pitch: uint8(pitchOfSpelling(s))})
	}
	return notes
}

func joinSpellings(spelt []Spelling) string {
	var names []string
	for _, s := range spelt {
		names = append(names, s.String())
	}
	return strings.Join(names, " ")
}

func TestSpellAndKey(t *testing.T) {
	for _, c := range []struct{ key, names string }{
		{"A minor", "B4 A4 G#4 A4 C5 D5 C5 B4 C5 E5 F5 E5 D#5 E5 B5 A5 G#5 A5 B5 A5 G#5 A5 C6"},
		{"A minor", "E5 D#5 E5 D#5 E5 B4 D5 C5 A4 C4 E4 A4 B4 E4 G#4 B4 C5"},
		{"E major", "G#4 G#4 A4 B4 B4 A4 G#4 F#4 E4 E4 F#4 G#4 F#4 E4 D#4 E4"},
		{"Db major", "Db4 F4 Ab4 Gb4 F4 Eb4 Db4 C4 Db4 Bb3 Ab3 Db4"},
		{"C# minor", "C#4 B#3 E4 D#4 C#4 D#4 E4 F#4 G#4 A4 G#4 C#4"},
		{"G# minor", "G#4 F##4 G#4 A#4 B4 C#5 D#5 E5 D#5 B4 A#4 G#4"},
		{"C major", "C4 E4 G4 C4 C#4 D4 D#4 E4 F4 G4 A4 Ab4 G4 E4 Eb4 D4 C4 B3 C4"},
	} {
		notes := notesNamed(c.names)
		assert.Equal(t, c.names, joinSpellings(Spell(notes, nil)))
		assert.Equal(t, c.key, KeyOf(notes).String())
	}
}

func TestSpellFollowsAModulationAndTheMusicAround(t *testing.T) {
	names := strings.Repeat("Eb4 G4 Bb4 Ab4 F4 D4 Eb4 C4 ", 3) + strings.Repeat("E4 G#4 B4 A4 F#4 D#4 E4 C#4 ", 3)
	all := notesNamed(names)
	spelt := Spell(all, nil)
	assert.Equal(t, "Ab4 G#4", joinSpellings([]Spelling{spelt[3], spelt[41]}))
	assert.Equal(t, "D#4", joinSpellings(Spell(all[45:46], all)))
	assert.Equal(t, "Eb4", joinSpellings(Spell(all[45:46], nil)))
}

func TestAMelodyOnItsOwnGetsNoRemoteNames(t *testing.T) {
	const names = "B3 C#4 D#4 F#4 B3 E4 D#4 C#4 A#3 B3 F#4 G4 G#4 F#4 F4 F#4 B3"
	assert.Equal(t, names, joinSpellings(Spell(notesNamed(names), nil)))
}

func TestTheHomeKeyIsWhereAPieceOpensAndCloses(t *testing.T) {
	home, dominant := strings.Repeat("C4 E4 G4 F4 A4 F4 D4 B3 C4 ", 4), strings.Repeat("G4 B4 D5 C5 A4 F#4 G4 D4 G4 ", 11)
	notes := notesNamed(home + dominant + home)
	assert.Equal(t, "G major", KeyOf(notes).String())
	assert.Equal(t, "C major", HomeKey(notes).String())
	assert.Zero(t, HomeKey(nil))
}

func TestSpellingsKeepTheirPitch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		notes := make([]midi.Note, rng.IntN(60))
		for i := range notes {
			notes[i].Pitch = uint8(rng.IntN(128))
		}
		for i, s := range Spell(notes, nil) {
			require.Equal(t, int(notes[i].Pitch), pitchOfSpelling(s))
			require.LessOrEqual(t, s.Accidental*s.Accidental, 4)
		}
	}
}

func TestSignatures(t *testing.T) {
	for sharps, want := range map[int][]int{0: {0, 0, 0, 0, 0, 0, 0}, 2: {0, 0, 1, 0, 0, 1, 0}, -3: {-1, -1, 0, 0, -1, 0, 0}} {
		for i, accidental := range want {
			assert.Equal(t, accidental, Key{Sharps: sharps}.Accidental(byte('A'+i)))
		}
	}
}
