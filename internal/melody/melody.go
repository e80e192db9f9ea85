// Package melody works out which notes of a score are its melody. Its stages, in order:
//
//  1. texture: the notes are grouped by when they are struck, in each part and in all together (texture.go).
//  2. voices: each note is linked to those that most plainly come before and after it (voices.go).
//  3. first look: a small network weighs the evidence for each note (evidence.go) and its part (parts.go).
//  4. second looks: two more set each note against its rivals and neighbours, as they now stand (standing.go, context.go).
//  5. tracing: dynamic programming finds the best path through the likely notes (trace.go).
//
// internal/tools/fitmelody fits the networks, and writes weights.bin.
package melody

import (
	"bytes"
	_ "embed"
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"unsafe"

	"melodyfind/internal/melody/net"
	"melodyfind/internal/support/num"
	"melodyfind/midi"
)

// Reading is a score, with the chance that each of its notes is the melody.
type Reading struct {
	score *midi.Score
	notes []note // part by part, as in the score
	parts []part
	all   texture

	chances                            []float32 // by note
	odds                               []float32
	meanPitch, highPitch, meanVelocity float32

	room *room
}

// room is working memory that passes from one reading to the next. Asking for it anew would take a sixth of their time.
type room struct {
	notes    []note
	chords   []chord // of all the textures
	keys     [2][]uint64
	cells    []cell
	tried    []candidate
	standing standing
}

var rooms = sync.Pool{New: func() any { return new(room) }}

// Release lets another reading use the memory of this one, which must not be used again.
func (r *Reading) Release() {
	const mostNotes = 1 << 16 // beyond which a score is too rare to keep room for
	if len(r.notes) <= mostNotes {
		r.room.notes, r.room.standing.Reading = r.notes, nil
		rooms.Put(r.room)
	}
}

// note is what is known of a note before any network sees it. Notes are numbered as in Reading.notes.
type note struct {
	start, end      float32
	pitch, velocity float32
	guided          float32 // 1 in the part that carries the lyrics, -1 beside one of its notes
	key             keys    // its own bit
	part            int32   // index into Reading.parts
	chord, ownChord int32   // in the texture of all parts, and in that of its own
	before, after   int32   // its neighbours in its voice, or itself
	figure          int32   // the first note that has the same neighbours and rhythm
	repeats         int32   // of that figure, in its first note

	struckWith, releasedWith, underIt uint8 // see compareMates
	habits                            [habitKinds]uint8
}

func (n *note) length() float32 { return n.end - n.start }

func (n *note) endsWith(other *note) bool {
	return num.Abs(n.end-other.end) < legatoSeconds+0.1*other.length()
}

// Read weighs the notes of a score.
func Read(score *midi.Score) *Reading {
	r := Prepare(score)
	for look, weights := range fitted() {
		r.Look(look, weights)
	}
	return r
}

// Prepare is Read up to the first look.
func Prepare(score *midi.Score) *Reading {
	count := 0
	for _, p := range score.Parts {
		count += len(p.Notes)
	}
	room := rooms.Get().(*room)
	r := &Reading{
		score: score, room: room, notes: slices.Grow(room.notes[:0], count), parts: make([]part, len(score.Parts)),
		chances: make([]float32, count), odds: make([]float32, count),
	}
	for p := range score.Parts {
		r.parts[p].first = len(r.notes)
		for _, n := range score.Parts[p].Notes {
			r.notes = append(r.notes, note{})
			own := &r.notes[len(r.notes)-1]
			own.start, own.end, own.part = float32(n.Start), float32(max(n.End, n.Start)), int32(p)
			own.pitch, own.velocity, own.key = float32(n.Pitch), float32(n.Velocity), keyOf(n.Pitch)
		}
		r.parts[p].end = len(r.notes)
	}
	r.measureRegister()
	r.groupChords()
	r.linkVoices()
	for p, singer := range r.matchLyrics() {
		if part := &r.parts[p]; part.end > part.first {
			r.describePart(part, &score.Parts[p], singer)
		}
	}
	return r
}

func (r *Reading) measureRegister() {
	const highShare = 0.15
	var counts [math.MaxUint8 + 1]int
	var pitches, velocities float64
	for i := range r.notes {
		counts[uint8(r.notes[i].pitch)]++
		pitches, velocities = pitches+float64(r.notes[i].pitch), velocities+float64(r.notes[i].velocity)
	}
	total := float64(max(len(r.notes), 1))
	r.meanPitch, r.meanVelocity = float32(pitches/total), float32(velocities/total)
	above := 0
	for pitch, count := range slices.Backward(counts[:]) {
		if above += count; float64(above) >= highShare*total {
			r.highPitch = float32(pitch)
			return
		}
	}
}

// Look weighs the notes anew with the network of one look.
func (r *Reading) Look(look int, weights net.Net) {
	layers, activity, part, ofPart := weights.Layers(), new(net.Activity), int32(-1), 0
	r.EachEvidence(look, func(note int, evidence []float32) {
		if look == 0 && r.notes[note].part != part {
			part, ofPart = r.notes[note].part, int(unsafe.Offsetof(firstLook{}.own)/4)
			layers = weights.Layers().Given(evidence[:ofPart])
		}
		r.odds[note] = layers.Odds(evidence[ofPart:], activity) + r.statedOdds(&r.notes[note])
	})
	for i, odds := range r.odds {
		if look == 0 || r.chances[i] >= hopeless {
			r.chances[i] = logistic(odds)
		}
	}
}

// EachEvidence visits what a look sees of each note. Notes are numbered part by part.
// The later looks pass over those that are already out of the question.
func (r *Reading) EachEvidence(look int, visit func(note int, evidence []float32)) {
	if look == 0 {
		r.eachFirstEvidence(visit)
	} else {
		r.eachContext(visit)
	}
}

// Chances returns the chance that each note of a part is the melody.
func (r *Reading) Chances(part int) []float32 {
	return r.chances[r.parts[part].first:r.parts[part].end]
}

// Note returns a note by its number, and the chance that it is the melody.
func (r *Reading) Note(number int) (midi.Note, float32) {
	p := r.notes[number].part
	return r.score.Parts[p].Notes[number-r.parts[p].first], r.chances[number]
}

// Inputs is how much evidence the network of each look takes.
var Inputs = [...]int{len(inputsOf(new(firstLook))), len(inputsOf(new(context))), len(inputsOf(new(context)))}

// weightFile is the rows of each network in turn, as little-endian float32.
//
//go:embed weights.bin
var weightFile []byte

var fitted = sync.OnceValue(func() (nets [len(Inputs)]net.Net) {
	file := bytes.NewReader(weightFile)
	for look := range nets {
		nets[look] = make(net.Net, net.Rows(Inputs[look]))
		binary.Read(file, binary.LittleEndian, nets[look]) // a test holds the file to its size
	}
	return nets
})
