package midi

// track is what is known of one track chunk.
type track struct {
	number             int
	name               []byte
	port               uint8
	startTick, tick    int64
	firstNote, endNote int // its range in reader.notes
}

// readTrack takes in the events of body, and returns how many of its bytes belong to the track.
func (r *reader) readTrack(t track, body []byte) (used int, err error) {
	t.tick, t.firstNote = t.startTick, len(r.notes)
	s := scanner{data: body}
	err = r.readEvents(&t, &s)
	r.endHeldNotes()
	r.lastTick = max(r.lastTick, t.tick)
	if t.endNote = len(r.notes); t.endNote > t.firstNote {
		r.tracks = append(r.tracks, t)
	}
	if err == nil {
		err = r.checkLimits()
	}
	return s.pos, err
}

func (r *reader) readEvents(t *track, s *scanner) error {
	for {
		switch s.next() {
		case exhausted:
			r.damage |= missingEndOfTrack
			s.pos = len(s.data)
			return nil
		case unreadable:
			r.damage |= unreadableEvents
			s.pos = len(s.data)
			return nil
		case suspect:
			r.damage |= badDataByte
			t.tick += int64(s.delta)
			continue
		}
		t.tick += int64(s.delta)
		if s.endsTrack() {
			return nil
		}
		r.takeEvent(t, &s.event)
		if err := r.checkLimits(); err != nil {
			return err
		}
	}
}

func (r *reader) takeEvent(t *track, e *event) {
	switch kind := e.kind(); {
	case kind == statusNoteOn && e.second > 0:
		r.press(t, e)
	case kind == statusNoteOn, kind == statusNoteOff:
		r.lift(keyOf(e.channel(), e.first), t.tick)
	case kind == statusControl && (e.first == controlAllSoundOff || e.first == controlAllNotesOff):
		r.liftChannel(e.channel(), t.tick)
	case e.status == statusMeta:
		r.takeMeta(t, e.first, e.body)
	default:
		if s, ok := parseSetting(e); ok {
			s.tick, s.port = t.tick, t.port
			r.settings = append(r.settings, s)
		}
	}
}

func (r *reader) takeMeta(t *track, metaType byte, body []byte) {
	switch metaType {
	case metaText:
		r.titles.offerText(t, body)
	case metaTrackName:
		if len(t.name) == 0 {
			t.name = body
		}
		r.titles.offerName(t, body)
	case metaPort:
		if len(body) == 1 && len(r.notes) == t.firstNote {
			t.port = body[0] % portCount
		}
	case metaTempo:
		if change, ok := parseTempo(t.tick, body); ok {
			r.tempos = append(r.tempos, change)
		} else {
			r.damage |= badMetaEvent
		}
	case metaMetre:
		if change, ok := parseMetre(t.tick, body); ok {
			r.metres = append(r.metres, change)
		} else {
			r.damage |= badMetaEvent
		}
	}
}
