package midi

import (
	"cmp"
	"slices"
	"sort"
)

// strand is what one channel of one track plays. Most parts are one strand.
type strand struct {
	Part
	track   *track
	channel uint8
	zone    zone
}

// pressed returns the notes without their bends.
func (s *strand) pressed() []Note {
	if s.Written != nil {
		return s.Written
	}
	return s.Notes
}

// strands returns what is heard of each part, as yet unnamed, in the order of tracks and then of channels.
func (r *reader) strands() ([]strand, error) {
	for i := range r.tracks {
		r.takeOutDrums(&r.tracks[i])
	}
	var strands []strand
	for i := range r.tracks {
		if strands = r.appendStrands(strands, &r.tracks[i]); len(strands) > maxParts {
			return nil, errTooManyParts
		}
	}
	curves := r.curves()
	for i := range strands {
		s := &strands[i]
		c := curves[s.track.port][s.channel]
		if manager := curves[s.track.port][managerOf[s.zone]]; s.zone != noZone && s.channel != managerOf[s.zone] && r.bendVisits < maxBendVisits {
			c, r.bendVisits = c.plus(manager), r.bendVisits+len(c)+len(manager)
		}
		if c != nil {
			if heard := r.bent(s.Notes, c); heard != nil {
				s.Notes, s.Written = heard, s.Notes
			}
		}
	}
	strands = r.joinSpread(strands)
	for i := range strands {
		strands[i].dropKeyswitches()
	}
	if slices.ContainsFunc(strands, isAudible) { // the others are tracks of keyswitches
		strands = slices.DeleteFunc(strands, func(s strand) bool { return !isAudible(s) })
	}
	return strands, nil
}

func (r *reader) appendStrands(strands []strand, t *track) []strand {
	notes := r.notes[t.firstNote:t.endNote]
	var counts [channelCount]int
	for i := range notes {
		counts[notes[i].channel]++
	}
	var byChannel [channelCount]strand
	for i := range notes {
		n, s := &notes[i], &byChannel[notes[i].channel]
		if s.track == nil {
			if *s = r.newStrand(t, n); !r.doublesDrums(notes[i:], n.channel, counts[n.channel]) {
				s.Notes = make([]Note, 0, counts[n.channel])
			}
		}
		if s.Notes != nil {
			s.Notes = r.appendTimed(s.Notes, n)
		}
	}
	for i := range byChannel {
		if s := &byChannel[i]; len(s.Notes) > 0 {
			r.endUnreleased(s.Notes, t)
			sortChords(s.Notes)
			strands = append(strands, *s)
		}
	}
	return strands
}

// newStrand takes the program and zone that are in force at the first note.
func (r *reader) newStrand(t *track, first *tickNote) strand {
	voiceOf := func(channel uint8) voice {
		return historyFrom(r.voices.port(t.port).channels[channel].history, first.start)[0].voice
	}
	own := voiceOf(first.channel)
	if own.zone != noZone {
		own.program = cmp.Or(voiceOf(managerOf[own.zone]).program, own.program)
	}
	return strand{Part: Part{Program: own.program}, track: t, channel: first.channel, zone: own.zone}
}

// takeOutDrums moves a track's drums to r.drums and applies its tuning to the other notes, in place.
func (r *reader) takeOutDrums(t *track) {
	var histories [channelCount][]voiceChange
	for i := range histories {
		histories[i] = r.voices.port(t.port).channels[i].history
	}
	notes := r.notes[t.firstNote:t.endNote]
	kept := notes[:0]
	for i := range notes {
		n := &notes[i]
		history := histories[n.channel]
		if len(history) > 1 && history[1].tick <= n.start {
			history = historyFrom(history, n.start)
			histories[n.channel] = history
		}
		if n.doubtful && n.end == unreleased {
			continue
		}
		if history[0].drums {
			r.drums, r.drumKeys[n.pitch] = append(r.drums, drumHit{n.start, n.pitch}), true
			continue
		}
		pitch := n.pitch + uint8(history[0].transpose)
		if pitch >= pitchCount { // below 0 wraps to here too
			r.damage |= tunedOutOfRange
			continue
		}
		kept = append(kept, *n)
		kept[len(kept)-1].pitch = pitch
	}
	t.endNote = t.firstNote + len(kept)
}

// historyFrom drops the changes that are over by a tick.
func historyFrom(history []voiceChange, tick int64) []voiceChange {
	return history[sort.Search(len(history), func(i int) bool { return history[i].tick > tick })-1:]
}

func (r *reader) appendTimed(notes []Note, n *tickNote) []Note {
	start, end := r.clock.seconds(n.start), float64(unreleased)
	if n.end != unreleased {
		end = r.clock.seconds(n.end)
	}
	if start > MaxDuration || end > MaxDuration {
		r.damage |= tooLong
		if end = MaxDuration; start > MaxDuration {
			return notes
		}
	}
	notes = append(notes, Note{})
	note := &notes[len(notes)-1]
	note.Start, note.End, note.Pitch, note.Velocity = start, end, n.pitch, n.velocity
	return notes
}

// endUnreleased ends each note that has no note-off where the next one starts. The last lasts
// to the end of its track, or for a beat if the track ends as it starts.
func (r *reader) endUnreleased(notes []Note, t *track) {
	nextStart := r.clock.seconds(t.tick)
	if lastStart := notes[len(notes)-1].Start; nextStart <= lastStart {
		nextStart = lastStart + defaultQuarterSeconds
	}
	for i := len(notes) - 1; i >= 0; i-- {
		if i+1 < len(notes) && notes[i+1].Start > notes[i].Start {
			nextStart = notes[i+1].Start
		}
		if notes[i].End == unreleased {
			notes[i].End = min(nextStart, MaxDuration)
			r.damage |= missingNoteOffs
		}
	}
}

// sortNotes puts notes in the order of a Part.
func sortNotes(notes []Note) {
	byStart := func(a, b Note) int { return cmp.Compare(a.Start, b.Start) }
	if !slices.IsSortedFunc(notes, byStart) {
		slices.SortStableFunc(notes, byStart)
	}
	sortChords(notes)
}

// sortChords puts the highest first among notes that start together.
func sortChords(notes []Note) {
	for start, end := 0, 0; start < len(notes); start = end {
		for end = start + 1; end < len(notes) && notes[end].Start == notes[start].Start; {
			end++
		}
		if end-start > 1 {
			slices.SortStableFunc(notes[start:end], func(a, b Note) int { return int(b.Pitch) - int(a.Pitch) })
		}
	}
}
