package midi

const (
	channelCount = 16
	pitchCount   = 128

	// unreleased is the end of a note whose note-off has not come.
	unreleased = -1
)

// tickNote is a note as its track gives it.
type tickNote struct {
	start, end               int64
	channel, pitch, velocity uint8
}

// key is one pitch of one channel.
type key uint16

func keyOf(channel, pitch uint8) key { return key(channel)*pitchCount + key(pitch) }

// presses is the notes of one key in the current track, as indexes. A note-off ends the oldest that is still held.
type presses struct {
	notes    []int32
	released int
}

type heldKeys struct {
	keys  [channelCount * pitchCount]presses
	used  []key
	count [channelCount]int // of held notes
}

func (h *heldKeys) isDown(k key) bool { return h.keys[k].released < len(h.keys[k].notes) }

func (r *reader) oldestHeld(k key) *tickNote {
	return &r.notes[r.held.keys[k].notes[r.held.keys[k].released]]
}

func (r *reader) press(tick int64, channel, pitch, velocity uint8) {
	k := keyOf(channel, pitch)
	if len(r.held.keys[k].notes) == 0 {
		r.held.used = append(r.held.used, k)
	}
	r.held.keys[k].notes = append(r.held.keys[k].notes, int32(len(r.notes)))
	r.notes = append(r.notes, tickNote{tick, unreleased, channel, pitch, velocity})
	r.held.count[channel]++
}

// lift is for a key that is down.
func (r *reader) lift(k key, tick int64) {
	r.oldestHeld(k).end = tick
	r.held.keys[k].released++
	r.held.count[k/pitchCount]--
}

// liftChannel obeys All Notes Off, but spares notes that start with it: they were meant to follow it.
func (r *reader) liftChannel(channel uint8, tick int64) {
	for pitch := uint8(0); pitch < pitchCount && r.held.count[channel] > 0; pitch++ {
		for k := keyOf(channel, pitch); r.held.isDown(k) && r.oldestHeld(k).start < tick; {
			r.lift(k, tick)
		}
	}
}

// endHeldNotes settles the keys that are still down when a track ends.
func (r *reader) endHeldNotes() {
	for _, k := range r.held.used {
		if r.held.isDown(k) {
			r.pairAgain(r.held.keys[k])
		}
		r.held.keys[k] = presses{notes: r.held.keys[k].notes[:0]}
	}
	r.held.used, r.held.count = r.held.used[:0], [channelCount]int{}
}

// pairAgain mends a key that has fewer note-offs than notes. From the first missing note-off on,
// each note has taken the one meant for a later note; now each gets the first that follows it,
// unless the key is struck again before that.
func (r *reader) pairAgain(p presses) {
	var offs []int64
	for _, at := range p.notes[:p.released] {
		offs = append(offs, r.notes[at].end)
	}
	for i, at := range p.notes {
		n := &r.notes[at]
		for len(offs) > 0 && offs[0] <= n.start {
			offs = offs[1:]
		}
		n.end = unreleased
		if len(offs) > 0 && (i+1 == len(p.notes) || offs[0] <= r.notes[p.notes[i+1]].start) {
			n.end = offs[0]
		}
	}
}
