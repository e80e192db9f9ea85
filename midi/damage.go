package midi

import "bytes"

// damage is a set of the kinds of fault met in one file. Each is reported once, however often it occurs.
type damage uint32

// damageWarnings has one for each bit of a damage.
var damageWarnings []string

func newDamage(warning string) damage {
	damageWarnings = append(damageWarnings, warning)
	return 1 << (len(damageWarnings) - 1)
}

// The kinds, in the order in which they are reported.
var (
	cutOff            = newDamage("the file is cut off")
	unreadableEvents  = newDamage("part of a track is unreadable and was skipped")
	missingTracks     = newDamage("there are fewer tracks than the header declares")
	extraTracks       = newDamage("there are more tracks than the header declares")
	badHeader         = newDamage("the header is malformed")
	wrongTrackLength  = newDamage("a track's length is wrong")
	missingEndOfTrack = newDamage("a track has no end marker")
	earlyEndOfTrack   = newDamage("a track goes on after its end marker")
	strayBytes        = newDamage("stray bytes outside the tracks were skipped")
	unknownChunk      = newDamage("a chunk of unknown type was skipped")
	joinedFiles       = newDamage("a second file joined on to the end was skipped")
	badMetaEvent      = newDamage("a malformed meta event was ignored")
	badDataByte       = newDamage("an event has a value above 127")
	systemMessage     = newDamage("a message that does not belong in a file was ignored")
	missingNoteOffs   = newDamage("some notes are never released, and end where the next begins")
	tunedOutOfRange   = newDamage("notes tuned beyond the MIDI range were left out")
	tooLong           = newDamage("the music past the limit of 1000 hours was left out")
	tooManyBars       = newDamage("bars change too often to follow to the end")

	// lossy damage may have cost notes.
	lossy = cutOff | unreadableEvents | missingTracks
)

func (d damage) warnings() (texts []string) {
	if d&cutOff != 0 {
		d &^= missingEndOfTrack | missingTracks | missingNoteOffs // these only follow from it
	}
	for bit, text := range damageWarnings {
		if d&(1<<bit) != 0 {
			texts = append(texts, text)
		}
	}
	return texts
}

// tolerates reports whether an event can be taken although it is against the standard.
func (r *reader) tolerates(result outcome, t *track, s *scanner) bool {
	if result > misplaced || !r.staysInStep(t, s) {
		return false
	}
	r.damage |= [...]damage{oddValue: badDataByte, misplaced: systemMessage}[result]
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
