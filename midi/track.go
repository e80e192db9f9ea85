package midi

import (
	"bytes"

	"melodyfind/internal/words"
)

// track is what is known of one track chunk.
type track struct {
	number             int
	name               []byte
	port               uint8
	tick               int64
	firstNote, endNote int // its range in reader.notes
	// noteStatus started the last note to be released. After damage it is a surer guess than the running status.
	noteStatus byte
	// intact means that the chunk's length is right, so no byte was lost or added.
	intact bool
	// garbled means that bytes were skipped.
	garbled bool
}

// readTrack takes in a track's events, and leaves the scanner behind them.
func (r *reader) readTrack(t track, s *scanner) error {
	t.firstNote = len(r.notes)
	firstBend := len(r.bends)
	for more := true; more; {
		more = r.readEvent(&t, s)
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

func (r *reader) readEvent(t *track, s *scanner) (more bool) {
	before := s.place
	if result := s.next(); result != sound && !r.tolerates(result, t, s) {
		return r.skipFault(result, before, t, s)
	}
	if !t.intact && s.isNote() {
		if next, slipped := r.backInStep(t, s.at(before), *s); slipped {
			r.skipTo(next, t, s)
			return true
		}
	}
	t.tick += int64(s.delta)
	if s.endsTrack() {
		return false
	}
	r.takeEvent(t, &s.event)
	return true
}

func (r *reader) takeEvent(t *track, e *event) {
	switch kind := e.kind(); {
	case kind < statusSysEx && e.first > maxDataByte: // no such key, controller or program
	case e.startsNote():
		r.press(t.tick, e.channel(), e.first, min(e.second, maxDataByte))
	case e.isNote() && r.held.isDown(keyOf(e.channel(), e.first)):
		t.noteStatus = statusNoteOn | e.channel()
		r.lift(keyOf(e.channel(), e.first), t.tick)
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
			r.mayUseMPE = r.mayUseMPE || s.kind == setRPNLow && s.value == rpnZone
			r.channelChanges += s.channelsAffected(r.mayUseMPE)
			if s.kind == resetControllers {
				r.keepBend(t, s.channel, 0)
			}
		}
	}
}

func (r *reader) takeMeta(t *track, metaType byte, body []byte) {
	if metaType >= metaText && metaType <= metaCue {
		r.keepText(words.Event{Kind: words.Kind(metaType), Track: t.number, Tick: t.tick, Body: body})
	}
	switch metaType {
	case metaTrackName:
		if len(bytes.TrimSpace(t.name)) == 0 {
			t.name = body
		}
	case metaPort:
		if len(body) > 0 && len(r.notes) == t.firstNote {
			t.port = body[0] % portCount
		}
	case metaTempo:
		if change, ok := parseTempo(t.tick, body); ok {
			r.tempos = append(r.tempos, change)
		} else {
			r.warn(badMetaEvent)
		}
	case metaMetre:
		if change, ok := parseSignature(t.tick, body); ok {
			r.metres = append(r.metres, change)
		} else {
			r.warn(badMetaEvent)
		}
	}
}
