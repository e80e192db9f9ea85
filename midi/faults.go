package midi

import "bytes"

// tolerates reports whether an event can be taken although it is against the standard.
func (r *reader) tolerates(result outcome, t *track, s *scanner) bool {
	if result > misplaced || !r.staysInStep(t, s) {
		return false
	}
	if result == misplaced {
		r.damage |= systemMessage
	} else {
		r.damage |= badDataByte
	}
	return true
}

// skipFault moves on from bytes that are no event to the next real one, if there is any.
func (r *reader) skipFault(result outcome, before place, t *track, s *scanner) (more bool) {
	if result == exhausted {
		r.damage |= missingEndOfTrack
		if bytes.HasSuffix(s.data, []byte(endOfTrack)) { // it is there, but was read out of step
			r.doubtLatestNotes(t)
		}
		s.pos = len(s.data)
		return false
	}
	resumed, found := r.resumePoint(t, s.at(before), before.pos+1, len(s.data))
	r.skipTo(resumed.place, t, s)
	return found
}

// skipHiddenFault moves on from an event that decodes well but is the work of damage.
func (r *reader) skipHiddenFault(before place, t *track, s *scanner) (skipped bool) {
	var next place
	if s.isNote() {
		next, skipped = r.backInStep(t, s.at(before), *s)
	} else if s.status >= statusSysEx {
		next, skipped = r.swallowedNotes(t, &s.event)
		next.pos += s.pos - len(s.body)
	}
	if skipped {
		r.skipTo(next, t, s)
	}
	return skipped
}

func (r *reader) skipTo(p place, t *track, s *scanner) {
	r.damage |= unreadableEvents
	t.garbled = true
	r.doubtLatestNotes(t)
	s.place = p
}

// staysInStep tells a sloppy event, after which the track goes on as usual, from one made of
// bytes that were never meant as an event.
func (r *reader) staysInStep(t *track, s *scanner) bool {
	if !s.hasStatus && !t.intact {
		return false
	}
	trial, last := r.try(*s)
	if last == unreadable {
		return trial.events >= convincingRun
	}
	return t.intact || last == finished || last == exhausted || trial.events >= convincingRun
}

// isMeantSoLong reports whether an over-long event holds no other events, and real ones follow it.
func (r *reader) isMeantSoLong(t *track, s *scanner) bool {
	for i := range s.body {
		inner := scanner{data: s.body, place: place{pos: i, running: t.noteStatus, withoutDelta: true}}
		if r.lookedAhead > lookAheadBudget {
			return false
		}
		if trial, _ := r.try(inner); trial.released > 0 || trial.statuses > 1 {
			return false
		}
	}
	trial, last := r.try(*s)
	return last == finished && t.intact || trial.convincing()
}

// goesOn reports whether more of the track follows an end marker, as it does in badly merged tracks.
func (r *reader) goesOn(t *track, s *scanner) bool {
	rest := s.data[s.pos:]
	if !t.intact || len(rest) == 0 || trackIsNear(rest) || !r.convinces(*s) {
		return false
	}
	r.damage |= earlyEndOfTrack
	return true
}

// doubtLatestNotes marks the notes that may have been read out of step before a fault came to light.
func (r *reader) doubtLatestNotes(t *track) {
	for i := t.confirmedNotes; i < len(r.notes); i++ {
		r.notes[i].doubtful = true
	}
	t.confirmedNotes = len(r.notes)
}
