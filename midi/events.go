package midi

// Status bytes. Those of channel messages carry the channel in their low four bits.
const (
	statusNoteOff         = 0x80
	statusNoteOn          = 0x90
	statusControl         = 0xb0
	statusProgram         = 0xc0
	statusChannelPressure = 0xd0
	statusBend            = 0xe0
	statusSysEx           = 0xf0
	statusTimeCode        = 0xf1
	statusSongPosition    = 0xf2
	statusSongSelect      = 0xf3
	statusEscape          = 0xf7
	statusMeta            = 0xff
)

// Types of meta event.
const (
	metaText       = 0x01
	metaTrackName  = 0x03
	metaCue        = 0x07
	metaLastText   = 0x0f
	metaPort       = 0x21
	metaEndOfTrack = 0x2f
	metaTempo      = 0x51
	metaMetre      = 0x58
	metaKey        = 0x59
)

const maxDataByte = 0x7f

type event struct {
	delta         int
	status        byte
	hasStatus     bool   // its own status byte, not the running one
	first, second byte   // a channel message's data; first is also a meta event's type
	body          []byte // of a meta or system exclusive event
}

func (e *event) kind() byte    { return e.status & 0xf0 }
func (e *event) channel() byte { return e.status & 0x0f }

func (e *event) isNote() bool     { return e.kind() == statusNoteOn || e.kind() == statusNoteOff }
func (e *event) startsNote() bool { return e.kind() == statusNoteOn && e.second > 0 }
func (e *event) endsTrack() bool  { return e.status == statusMeta && e.first == metaEndOfTrack }

// isOverLong is true of a meta event with more bytes than its type has a use for. The standard allows that,
// but it is also what a damaged length looks like.
func (e *event) isOverLong() bool {
	const longestFixedBody = 5
	return e.status == statusMeta && len(e.body) > longestFixedBody &&
		(e.first == metaPort || e.first == metaTempo || e.first == metaMetre || e.first == metaKey)
}

// outcome says how the decoding of one event went. Faults are in order of gravity.
type outcome uint8

const (
	sound      outcome = iota
	oddValue           // a channel message with a data byte above 127
	misplaced          // a system message, which belongs on a cable and not in a file
	unreadable         // these bytes are no event
	exhausted          // the data ends before the event does
	finished           // the track's end marker was reached; only a trial ends so
)

// place is all that a scanner needs to go on from a point in a track.
type place struct {
	pos int
	// running is the last channel status. Unlike the standard, and like players, it outlives other events.
	running byte
	// withoutDelta makes the next event start at its status: its time was lost in damage.
	withoutDelta bool
}

// scanner decodes the events of a track. Copy it to look ahead.
type scanner struct {
	data []byte
	place
	event
}

func (s *scanner) at(p place) scanner { return scanner{data: s.data, place: p} }

func (s *scanner) next() outcome {
	var result outcome
	if s.withoutDelta {
		s.delta, s.withoutDelta = 0, false
	} else if s.delta, result = s.number(); result != sound {
		return result
	}
	if s.pos == len(s.data) {
		return exhausted
	}
	s.status = s.data[s.pos]
	if s.hasStatus = s.status > maxDataByte; s.hasStatus {
		s.pos++
	} else if s.status = s.running; s.status == 0 {
		return unreadable
	}
	if s.status >= statusSysEx {
		return s.systemEvent()
	}
	s.running = s.status
	if kind := s.kind(); kind == statusProgram || kind == statusChannelPressure {
		return s.dataBytes(1)
	}
	return s.dataBytes(2)
}

// number reads a variable-length quantity, which has at most four bytes.
func (s *scanner) number() (int, outcome) {
	value := 0
	for range 4 {
		if s.pos >= len(s.data) {
			return 0, exhausted
		}
		b := s.data[s.pos]
		s.pos++
		value = value<<7 | int(b&maxDataByte)
		if b <= maxDataByte {
			return value, sound
		}
	}
	return 0, unreadable
}

// dataBytes reads one or two data bytes. A lone byte is both first and second.
func (s *scanner) dataBytes(count int) outcome {
	if s.pos+count > len(s.data) {
		return exhausted
	}
	s.first, s.second = s.data[s.pos], s.data[s.pos+count-1]
	s.pos += count
	if s.first|s.second > maxDataByte {
		return oddValue
	}
	return sound
}

func (s *scanner) systemEvent() outcome {
	s.body = nil
	result := sound
	switch s.status {
	case statusMeta:
		return s.metaEvent()
	case statusSysEx, statusEscape:
		return s.sizedBody()
	case statusTimeCode, statusSongSelect:
		result = s.dataBytes(1)
	case statusSongPosition:
		result = s.dataBytes(2)
	}
	return max(result, misplaced)
}

func (s *scanner) metaEvent() outcome {
	if result := s.dataBytes(1); result != sound {
		return max(result, unreadable)
	}
	if s.endsTrack() { // whatever length it gives
		s.pos = min(s.pos+1, len(s.data))
		return sound
	}
	return s.sizedBody()
}

func (s *scanner) sizedBody() outcome {
	length, result := s.number()
	if result != sound {
		return result
	}
	if length > len(s.data)-s.pos {
		return unreadable
	}
	s.body = s.data[s.pos : s.pos+length]
	s.pos += length
	return sound
}
