package midi

import (
	"bytes"

	"melodyfind/internal/words"
)

type track struct {
	number             int
	name               []byte
	port               uint8
	tick               int64
	firstNote, endNote int // its range in reader.notes
	// confirmedNotes is how many of reader.notes were surely read in step, as status bytes have followed them.
	confirmedNotes int
	// noteStatus started the last note to be released. After damage it is a surer guess than the running status.
	noteStatus byte
	// intact means that the chunk's length is right, so no byte was lost or added.
	intact bool
	// garbled means that bytes were skipped.
	garbled bool
}

// readTrack takes in a track's events, and leaves the scanner behind them.
func (r *reader) readTrack(t track, s *scanner) error {
	t.firstNote, t.confirmedNotes = len(r.notes), len(r.notes)
	firstBend := len(r.bends)
	for more := true; more; {
		if t.intact {
			r.readPlainNotes(&t, s)
		}
		more = len(r.notes) <= MaxNotes && r.readEvent(&t, s)
		if err := r.checkLimits(); err != nil {
			return err
		}
	}
	r.endHeldNotes()
	if t.garbled { // one bend made of noise, or lost in it, would move every later note
		r.bends = r.bends[:firstBend]
	}
	r.lastTick = max(r.lastTick, t.tick)
	if t.endNote = len(r.notes); t.endNote > t.firstNote {
		r.tracks = append(r.tracks, t)
	}
	return nil
}

// readPlainNotes is a quicker readEvent for a run of sound note events with short deltas, which is most of any file.
func (r *reader) readPlainNotes(t *track, s *scanner) {
	const longestEvent = 5
	pos, status := s.pos, s.running
	for !s.withoutDelta && pos+longestEvent <= len(s.data) && len(r.notes) <= MaxNotes {
		e := (*[longestEvent]byte)(s.data[pos:])
		delta, at := int64(e[0]), 1
		if e[0] > maxDataByte {
			delta, at = int64(e[0]&maxDataByte)<<7|int64(e[1]), 2
		}
		next, hasStatus := status, e[at] > maxDataByte
		if hasStatus {
			next, at = e[at], at+1
		}
		pitch, velocity := e[at], e[at+1]
		if next&0xe0 != statusNoteOff || pitch|velocity > maxDataByte || e[0]&e[1] > maxDataByte {
			break
		}
		pos, status, t.tick = pos+at+2, next, t.tick+delta
		if hasStatus {
			r.confirmNotes(t)
		}
		r.takeNote(t, status, pitch, velocity)
	}
	s.pos, s.running = pos, status
}

func (r *reader) confirmNotes(t *track) { t.confirmedNotes = max(t.confirmedNotes, len(r.notes)-1) }

func (r *reader) takeNote(t *track, status, pitch, velocity byte) {
	channel := status & 0x0f
	if k := keyOf(channel, pitch); status >= statusNoteOn && velocity > 0 {
		r.press(t.tick, channel, pitch, velocity)
	} else if r.held.isDown(k) {
		t.noteStatus = statusNoteOn | channel
		r.lift(k, t.tick)
	}
}

func (r *reader) readEvent(t *track, s *scanner) (more bool) {
	before := s.place
	if result := s.next(); result != sound && !r.tolerates(result, t, s) {
		return r.skipFault(result, before, t, s)
	}
	if s.isOverLong() && !r.isMeantSoLong(t, s) {
		return r.skipFault(unreadable, before, t, s)
	}
	if (!t.intact || s.status >= statusSysEx) && r.skipHiddenFault(before, t, s) {
		return true
	}
	t.tick += int64(s.delta)
	if s.endsTrack() {
		return r.goesOn(t, s)
	}
	r.takeEvent(t, &s.event)
	return true
}

func (r *reader) takeEvent(t *track, e *event) {
	if e.hasStatus {
		r.confirmNotes(t)
	}
	switch kind := e.kind(); {
	case kind < statusSysEx && e.first > maxDataByte: // no such key, controller or program
	case e.isNote():
		r.takeNote(t, e.status, e.first, min(e.second, maxDataByte))
	case kind == statusControl && (e.first == controlAllSoundOff || e.first >= controlAllNotesOff):
		r.liftChannel(e.channel(), t.tick)
	case kind == statusBend:
		const centre = 8192
		r.keepBend(t, e.channel(), int(min(e.second, maxDataByte))<<7+int(e.first)-centre)
	case e.status == statusMeta:
		r.takeMeta(t, e.first, e.body)
	default:
		if s, ok := parseSetting(e); ok {
			s.tick, s.port = t.tick, t.port
			r.settings = append(r.settings, s)
			r.channelChanges += max(1, one(s.kind == setStandard || s.kind == setMasterTuning)*channelCount)
			r.zoneChanges += one(s.entersData()) * channelCount
			r.mayUseMPE = r.mayUseMPE || s.kind == setRPNLow && s.value == rpnZone
			if s.kind == resetControllers {
				r.keepBend(t, s.channel, 0)
			}
		}
	}
}

func (r *reader) takeMeta(t *track, kind byte, body []byte) {
	if kind >= metaText && kind <= metaCue {
		r.keepText(words.Event{Kind: words.Kind(kind), Track: t.number, Tick: t.tick, Body: body})
	}
	switch {
	case kind == metaTrackName && len(bytes.TrimSpace(t.name)) == 0:
		t.name = body
	case kind == metaPort && len(body) > 0 && len(r.notes) == t.firstNote:
		t.port = body[0] % portCount
	case kind == metaTempo && len(body) >= 3 && bigEndian(body[:3], 8) > 0: // in microseconds
		r.tempos = append(r.tempos, tempoChange{t.tick, float64(bigEndian(body[:3], 8)) / 1e6})
	case kind == metaMetre && len(body) >= 2 && body[0] > 0 && 1<<min(body[1], 8) <= shortestBeat:
		r.metres = append(r.metres, signature{tick: t.tick, beats: int(body[0]), unit: 1 << body[1]})
	case kind == metaTempo, kind == metaMetre:
		r.damage |= badMetaEvent
	}
}
