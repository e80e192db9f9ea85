package midi

// tolerates reports whether an event can be taken although it is against the standard.
func (r *reader) tolerates(result outcome, t *track, s *scanner) bool {
	if result > misplaced || !r.staysInStep(t, s) {
		return false
	}
	if result == misplaced {
		r.warn(systemMessage)
	} else {
		r.warn(badDataByte)
	}
	return true
}

// skipFault moves on from bytes that are no event to the next real one, if there is any.
func (r *reader) skipFault(result outcome, before place, t *track, s *scanner) (more bool) {
	if result == exhausted {
		r.warn(missingEndOfTrack)
		s.pos = len(s.data)
		return false
	}
	resumed, found := r.resumePoint(t, s.at(before), before.pos+1, len(s.data))
	r.skipTo(resumed.place, t, s)
	return found
}

func (r *reader) skipTo(p place, t *track, s *scanner) {
	r.warn(unreadableEvents)
	t.garbled = true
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
