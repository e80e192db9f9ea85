package midi

import (
	"cmp"
	"slices"

	"melodyfind/internal/support/charset"
)

// Almost any bytes decode as events, so after damage a place counts as the start of real events only
// when the run that follows it is convincing: free of faults, with notes that are also released.
const (
	convincingRun = 12
	longestTrial  = 64
	// lookAheadBudget bounds the events tried in one file, so that noise is given up on quickly.
	lookAheadBudget = 4 << 20
)

// trial tallies the events that follow a possible place to resume.
type trial struct {
	events, statuses, struck, released int
	held                               [channelCount * pitchCount / 64]uint64
}

func (t *trial) add(e *event) {
	t.events++
	t.statuses += one(e.hasStatus)
	if !e.isNote() {
		return
	}
	k := keyOf(e.channel(), e.first&maxDataByte)
	word, bit := &t.held[k/64], uint64(1)<<(k%64)
	if e.startsNote() {
		*word |= bit
		t.struck++
	} else if *word&bit != 0 {
		*word &^= bit
		t.released++
	}
}

func (t *trial) hasRealNotes() bool { return t.released > 0 && 2*t.released >= t.struck }

func (t *trial) convincing() bool {
	return t.statuses >= convincingRun || t.events >= convincingRun && t.hasRealNotes()
}

// try decodes ahead in a copy of a scanner until it is convinced, or meets a fault or the end.
func (r *reader) try(s scanner) (t trial, last outcome) {
	for t.events < longestTrial && !t.convincing() {
		if r.lookedAhead++; r.lookedAhead > lookAheadBudget {
			return t, unreadable
		}
		if last = s.next(); last == oddValue && s.hasStatus && t.events > 0 {
			last = sound
		}
		if last != sound {
			break
		}
		if s.endsTrack() {
			if s.data[s.pos-1] != 0 { // only the whole marker is unlikely enough in noise
				return t, unreadable
			}
			return t, finished
		}
		t.add(&s.event)
	}
	return t, last
}

// convinces reports whether real events start at a scanner's position.
func (r *reader) convinces(s scanner) bool {
	t, last := r.try(s)
	switch last {
	case finished: // running status reaches the end marker by chance one time in three
		return t.statuses == t.events || t.hasRealNotes()
	case exhausted:
		return t.hasRealNotes()
	}
	return t.convincing()
}

// resumePoint returns a scanner at the first real event in a range of offsets.
func (r *reader) resumePoint(t *track, s scanner, from, to int) (_ scanner, found bool) {
	s.running, s.withoutDelta = cmp.Or(t.noteStatus, s.running), true
	for s.pos = from; s.pos < min(to, len(s.data)) && r.lookedAhead <= lookAheadBudget; s.pos++ {
		if r.atLikelyEvent(s) && r.convinces(s) {
			return s, true
		}
	}
	return s, false
}

// atLikelyEvent rules out the starts that could fall into step with the real events by chance, and
// so be vouched for by them. That leaves a note that is released, and other events with a status byte.
func (r *reader) atLikelyEvent(s scanner) bool {
	r.lookedAhead++
	if s.next() != sound || s.status == statusSysEx || s.status == statusEscape {
		return false
	}
	if s.startsNote() {
		return r.isReleased(s)
	}
	return s.hasStatus
}

// isReleased reports whether the note that a scanner has just read is soon released.
func (r *reader) isReleased(s scanner) bool {
	note := s.event
	for range longestTrial {
		if r.lookedAhead++; s.next() != sound || s.endsTrack() {
			return false
		}
		if s.isNote() && s.channel() == note.channel() && s.first == note.first {
			return !s.startsNote()
		}
	}
	return false
}

// backInStep looks for the harm that a lost or added byte does without causing any fault: from there
// on, notes are struck but never released, or the reverse. s has just read a note event, and before has not.
func (r *reader) backInStep(t *track, before, s scanner) (_ place, slipped bool) {
	const reach = 16 // bytes
	if s.first > maxDataByte || before.withoutDelta || r.lookedAhead > lookAheadBudget {
		return place{}, false
	}
	paired := s.startsNote() && r.isReleased(s) || !s.startsNote() && r.held.isDown(keyOf(s.channel(), s.first))
	if paired || r.convinces(before) {
		return place{}, false
	}
	resumed, found := r.resumePoint(t, before, before.pos, before.pos+reach)
	if !found {
		return place{}, false
	}
	ahead, _ := r.try(resumed)
	return resumed.place, ahead.hasRealNotes()
}

// swallowedNotes finds where notes begin inside the body of an event whose length is too great.
func (r *reader) swallowedNotes(t *track, e *event) (_ place, found bool) {
	const twoNotes = 12 // bytes
	if len(e.body) < twoNotes || !mayHaveSwallowed(e, t.intact) {
		return place{}, false
	}
	s := scanner{data: e.body, place: place{running: t.noteStatus, withoutDelta: true}}
	for ; s.pos < len(s.data) && r.lookedAhead <= lookAheadBudget; s.pos++ {
		if !r.atLikelyEvent(s) {
			continue
		}
		if ahead, _ := r.try(s); ahead.released > 1 && ahead.hasRealNotes() {
			return s.place, true
		}
	}
	return place{}, false
}

// mayHaveSwallowed is true of text with control codes, of a system exclusive message that does not
// close, and in a damaged track of the events that may hold any bytes.
func mayHaveSwallowed(e *event, intact bool) bool {
	switch {
	case e.status == statusMeta && e.first <= metaLastText:
		return slices.ContainsFunc(e.body, isBinary) && !charset.IsUTF16(e.body)
	case e.status == statusSysEx && e.body[len(e.body)-1] == statusEscape:
		return false
	case e.status == statusSysEx && intact: // it may be the first of several packets
		return slices.Max(e.body) > maxDataByte
	}
	return !intact
}
