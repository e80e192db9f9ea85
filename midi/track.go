package midi

import "bytes"

// track is what is known of one track chunk.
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
		more = r.readEvent(&t, s)
		if s.isNote() && len(r.notes) <= MaxNotes && more { // only one limit can have been passed
			continue
		}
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
		t.confirmedNotes = max(t.confirmedNotes, len(r.notes)-1)
	}
	switch kind := e.kind(); {
	case kind < statusSysEx && e.first > maxDataByte: // no such key, controller or program
	case e.startsNote():
		r.press(t, e)
	case e.isNote():
		if r.held.isDown(keyOf(e.channel(), e.first)) {
			t.noteStatus = statusNoteOn | e.channel()
		}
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
			r.channelChanges += s.channelsAffected()
			r.zoneChanges += one(s.kind == setDataEntry || s.kind == setFineDataEntry) * channelCount
			r.mayUseMPE = r.mayUseMPE || s.kind == setRPNLow && s.value == rpnZone
			if s.kind == resetControllers {
				r.keepBend(t, s.channel, 0)
			}
		}
	}
}

func (r *reader) takeMeta(t *track, metaType byte, body []byte) {
	if metaType >= metaText && metaType <= metaCue {
		r.keepText(textEvent{t.tick, t.number, metaType, body})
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
			r.damage |= badMetaEvent
		}
	case metaMetre:
		if change, ok := parseSignature(t.tick, body); ok {
			r.metres = append(r.metres, change)
		} else {
			r.damage |= badMetaEvent
		}
	}
}
