package midi

import "slices"

const (
	channelCount = 16
	pitchCount   = 128

	// unreleased is the end of a note whose note-off has not come.
	unreleased = -1
)

// tickNote is a note as its track gives it.
type tickNote struct {
	start, end               int64
	next                     noteRef // the next note on the same key
	channel, pitch, velocity uint8
	doubtful                 bool // read just before a fault, and believed only if it is released
}

// noteRef is an index into reader.notes plus one, so that zero means none.
type noteRef int32

// key is one pitch of one channel.
type key uint16

func keyOf(channel, pitch uint8) key { return key(channel)*pitchCount + key(pitch) }

type keyChain struct{ first, oldestHeld, last noteRef }

// heldKeys chains the notes of each key in the current track.
// A note-off ends the oldest note still held on its key.
type heldKeys struct {
	chains [channelCount * pitchCount]keyChain
	used   []key
	count  [channelCount]int // of held notes
	offs   []int64           // working space
}

func (r *reader) note(ref noteRef) *tickNote { return &r.notes[ref-1] }

func (r *reader) press(tick int64, channel, pitch, velocity uint8) {
	if len(r.notes) == cap(r.notes) { // append's own small steps would leave far more garbage
		r.notes = slices.Grow(r.notes, min(len(r.notes), MaxNotes+1-len(r.notes)))
	}
	r.notes = append(r.notes, tickNote{})
	ref, k := noteRef(len(r.notes)), keyOf(channel, pitch)
	n := r.note(ref) // filled in place, which is much quicker than a copy
	n.start, n.end, n.channel, n.pitch, n.velocity = tick, unreleased, channel, pitch, velocity
	chain := &r.held.chains[k]
	if chain.first == 0 {
		chain.first = ref
		r.held.used = append(r.held.used, k)
	} else {
		r.note(chain.last).next = ref
	}
	chain.last = ref
	if chain.oldestHeld == 0 {
		chain.oldestHeld = ref
	}
	r.held.count[channel]++
}

func (r *reader) lift(k key, tick int64) {
	if chain := &r.held.chains[k]; chain.oldestHeld != 0 {
		n := r.note(chain.oldestHeld)
		n.end, chain.oldestHeld = tick, n.next
		r.held.count[n.channel]--
	}
}

// liftChannel obeys All Notes Off, but spares notes that start with it: they were meant to follow it.
func (r *reader) liftChannel(channel uint8, tick int64) {
	for pitch := uint8(0); pitch < pitchCount && r.held.count[channel] > 0; pitch++ {
		k := keyOf(channel, pitch)
		for chain := &r.held.chains[k]; chain.oldestHeld != 0 && r.note(chain.oldestHeld).start < tick; {
			r.lift(k, tick)
		}
	}
}

func (h *heldKeys) isDown(k key) bool { return h.chains[k].oldestHeld != 0 }

// endHeldNotes settles the keys that are still down when a track ends.
func (r *reader) endHeldNotes() {
	for _, k := range r.held.used {
		if r.held.isDown(k) {
			r.pairAgain(r.held.chains[k].first)
		}
		r.held.chains[k] = keyChain{}
	}
	r.held.used = r.held.used[:0]
	clear(r.held.count[:])
}

// pairAgain mends a key that has fewer note-offs than notes. From the first missing note-off on,
// each note has taken the one meant for a later note; now each gets the first that follows it,
// unless the key is struck again before that.
func (r *reader) pairAgain(first noteRef) {
	offs := r.held.offs[:0]
	for ref := first; r.note(ref).end != unreleased; ref = r.note(ref).next {
		offs = append(offs, r.note(ref).end)
	}
	r.held.offs = offs
	for ref := first; ref != 0; ref = r.note(ref).next {
		n := r.note(ref)
		for len(offs) > 0 && offs[0] <= n.start {
			offs = offs[1:]
		}
		n.end = unreleased
		if len(offs) > 0 && (n.next == 0 || offs[0] <= r.note(n.next).start) {
			n.end = offs[0]
		}
	}
}
