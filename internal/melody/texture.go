package melody

import (
	"cmp"
	"math/bits"
	"slices"

	"melodyfind/internal/support/num"
	"melodyfind/midi"
)

// keys is a set of pitches, a bit each. Those beyond the 64 from lowestKey on count as the outermost.
type keys uint64

const lowestKey = 33

func keyOf(pitch uint8) keys { return 1 << min(max(int(pitch)-lowestKey, 0), 63) }

func (k keys) above(key keys) keys { return k &^ (key<<1 - 1) }

func (k keys) below(key keys) keys { return k & (key - 1) }

func (k keys) count() float32 { return float32(bits.OnesCount64(uint64(k))) }

// top and bottom are in semitones from lowestKey.
func (k keys) top() float32 { return float32(bits.Len64(uint64(k)) - 1) }

func (k keys) bottom() float32 { return float32(bits.TrailingZeros64(uint64(k))) }

// chord is the notes that are struck together, which may be one.
type chord struct {
	start        float32
	first        int32 // of its notes in texture.order
	struck, held keys  // held notes began earlier and still sound
	twice        keys  // struck more than once
	nearby       keys  // struck within nearbySeconds
}

// texture is some notes as a run of chords.
type texture struct {
	order     []int32 // notes, by start
	chords    []chord // and one more, which starts after all
	near, far []span  // by chord, once a later look has needed them
}

const (
	nearbySeconds = 1.2
	// maxChords bounds every look along a texture, so that time stays linear in scores that are solid with notes.
	maxChords = 16
	// legato is the share of a note, and legatoSeconds the time besides, by which it may overlap the next unheard.
	legato, legatoSeconds = 0.15, 0.03
)

// release is when a note no longer covers those that start.
func (n *note) release() float32 { return n.end - legato*n.length() - legatoSeconds }

func (t *texture) notesOf(chord int32) []int32 {
	return t.order[t.chords[chord].first:t.chords[chord+1].first]
}

func (r *Reading) groupChords() {
	r.room.chords = slices.Grow(r.room.chords[:0], 2*len(r.notes)+len(r.parts)+1)
	numbers := make([]int32, len(r.notes))
	for i := range numbers {
		numbers[i] = int32(i)
	}
	for p := range r.parts {
		part := &r.parts[p]
		part.texture = r.newTexture(numbers[part.first:part.end], func(n *note, chord int32) { n.ownChord, n.chord = chord, chord })
	}
	if len(r.parts) == 1 {
		r.all = r.parts[0].texture
		return
	}
	r.all = r.newTexture(r.byStart(), func(n *note, chord int32) { n.chord = chord })
}

// byStart orders the notes by their milliseconds, and then by number.
func (r *Reading) byStart() []int32 {
	keys, spare := resized(r.room.keys[0], len(r.notes)), resized(r.room.keys[1], len(r.notes))
	for i := range r.notes {
		keys[i] = uint64(greater(r.notes[i].start, 0)*1000)<<32 | uint64(i)
	}
	r.room.keys = [2][]uint64{keys, spare}
	order := make([]int32, len(keys))
	for i, key := range num.SortByTop(keys, spare) {
		order[i] = int32(key)
	}
	return order
}

func (r *Reading) newTexture(order []int32, place func(n *note, chord int32)) texture {
	const never = 1e30
	chords := r.room.chords[len(r.room.chords):]
	for at, i := range order {
		n := &r.notes[i]
		if len(chords) == 0 || n.start-chords[len(chords)-1].start > chordSpread {
			chords = append(chords, chord{})
			chords[len(chords)-1].start, chords[len(chords)-1].first = n.start, int32(at)
		}
		last := &chords[len(chords)-1]
		last.twice |= last.struck & n.key
		last.struck |= n.key
		place(n, int32(len(chords)-1))
	}
	count := len(chords)
	t := texture{order: order, chords: append(chords, chord{start: never, first: int32(len(order))})}
	r.room.chords = r.room.chords[:len(r.room.chords)+len(t.chords)]
	for c := range count {
		own := &t.chords[c]
		nearby, later := own.nearby|own.struck, t.chords[c+1:min(c+1+maxChords, count)]
		for k := 0; k < len(later) && later[k].start < own.start+nearbySeconds; k++ {
			nearby |= later[k].struck
			later[k].nearby |= own.struck
		}
		own.nearby = nearby
		for _, i := range t.notesOf(int32(c)) {
			n := &r.notes[i]
			for k, release := 0, n.release(); k < len(later) && later[k].start < release; k++ {
				later[k].held |= n.key
			}
		}
	}
	return t
}

// during returns what is struck while a note of a chord sounds, and the first chord after that.
func (t *texture) during(n *note, chord int32) (struck keys, end int32) {
	release := n.release()
	for end = chord + 1; end <= chord+maxChords && int(end) < len(t.chords)-1 && t.chords[end].start < release; end++ {
		struck |= t.chords[end].struck
	}
	return struck, end
}

// span is the chords within some seconds of one, as the half-open range of their notes in texture.order.
type span struct{ from, to int32 }

func (t *texture) spans(seconds float32) []span {
	count := len(t.chords) - 1
	spans := make([]span, count)
	for c, from, to := 0, 0, 0; c < count; c++ {
		for from < c && t.chords[from].start < t.chords[c].start-seconds {
			from++
		}
		for to <= c || to < count && t.chords[to].start <= t.chords[c].start+seconds {
			to++
		}
		spans[c] = span{t.chords[from].first, t.chords[to].first}
	}
	return spans
}

const (
	// chordSpread is the longest wait between two notes of one chord, played unevenly or rolled.
	chordSpread = 0.045
	// rollLength is the longest wait from a chord's first note to its last.
	rollLength = 0.15
)

// chordSize counts the notes that are struck with the first. A note that has all but
// ended when the next starts is no part of a chord, so quick runs and graces stay melody.
func chordSize(notes []midi.Note) int {
	first, heldUntil := notes[0], notes[0].End
	for size := 1; size < len(notes); size++ {
		last, next := notes[size-1], notes[size]
		wait := next.Start - last.Start
		together := wait <= chordSpread && next.Start-first.Start <= rollLength && heldUntil-next.Start > wait
		if wait > 0 && !together {
			return size
		}
		heldUntil = max(heldUntil, next.End)
	}
	return len(notes)
}

// TopLine returns the highest note of each chord of some notes, which must be sorted by start.
// If there are no chords, it returns the same slice.
func TopLine(notes []midi.Note) []midi.Note {
	single := 0
	for single < len(notes) && chordSize(notes[single:]) == 1 {
		single++
	}
	top := notes[:single:single]
	if single < len(notes) {
		top = slices.Grow(top, (len(notes)-single)/2)
	}
	for rest := notes[single:]; len(rest) > 0; {
		chord := rest[:chordSize(rest)]
		top = append(top, slices.MaxFunc(chord, func(a, b midi.Note) int { return cmp.Compare(a.Pitch, b.Pitch) }))
		rest = rest[len(chord):]
	}
	return top
}

// CompareNotes puts notes in order of start, and those that start together highest first, and then longest.
func CompareNotes(a, b midi.Note) int {
	if a.Start != b.Start {
		return cmp.Compare(a.Start, b.Start)
	}
	return cmp.Or(cmp.Compare(b.Pitch, a.Pitch), cmp.Compare(b.End, a.End))
}

// IsPolyphonic reports whether notes often sound together. The overlap of legato playing does not count.
func IsPolyphonic(notes []midi.Note) bool {
	const often = 0.05
	together := 0
	for i := 1; i < len(notes); i++ {
		if note := notes[i]; notes[i-1].End > note.Start+0.75*(note.End-note.Start) || notes[i-1].Start == note.Start {
			together++
		}
	}
	return float64(together) > often*float64(len(notes))
}
