package midi

import (
	"cmp"
	"slices"
	"sort"
	"strings"
)

// parts splits each track by channel, in the order of tracks and then of channels.
func (r *reader) parts() ([]Part, error) {
	var parts []Part
	for i := range r.tracks {
		if parts = r.appendParts(parts, &r.tracks[i]); len(parts) > maxParts {
			return nil, errTooManyParts
		}
	}
	return parts, nil
}

func (r *reader) appendParts(parts []Part, t *track) []Part {
	var byChannel [channelCount]Part
	notes, counts := r.pitchedNotes(t, &byChannel)
	for i := range notes {
		n, part := &notes[i], &byChannel[notes[i].channel]
		if part.Notes == nil {
			part.Notes = make([]Note, 0, counts[n.channel])
		}
		if note, ok := r.timed(n); ok {
			part.Notes = append(part.Notes, note)
		}
	}
	name := r.partName(t, &counts)
	for _, part := range &byChannel {
		if len(part.Notes) == 0 {
			continue
		}
		r.endUnreleased(part.Notes, t)
		sortChords(part.Notes)
		part.Name = cmp.Or(name, instrumentNames()[part.Program])
		parts = append(parts, part)
	}
	return parts
}

// partName returns a track's name, unless that names the whole piece or nothing at all.
func (r *reader) partName(t *track, counts *[channelCount]int) string {
	channels := 0
	for _, count := range counts {
		channels += min(count, 1)
	}
	if onlyTrack := t.number == 0 && len(r.tracks) == 1; onlyTrack && (channels > 1 || r.titles.fromName) {
		return ""
	}
	if name := shorten(DecodeText(t.name)); !strings.EqualFold(name, "untitled") {
		return name
	}
	return ""
}

// pitchedNotes drops a track's drums and applies its tuning, in place. It counts what is left in
// each channel, and gives each part the program of its first note.
func (r *reader) pitchedNotes(t *track, byChannel *[channelCount]Part) (kept []tickNote, counts [channelCount]int) {
	var histories [channelCount][]voiceChange
	for i := range histories {
		histories[i] = r.voices.port(t.port).channels[i].history
	}
	notes := r.notes[t.firstNote:t.endNote]
	kept = notes[:0]
	for _, n := range notes {
		history := histories[n.channel]
		if len(history) > 1 && history[1].tick <= n.start {
			history = historyFrom(history, n.start)
			histories[n.channel] = history
		}
		if history[0].drums || n.doubtful && n.end == unreleased {
			continue
		}
		if n.pitch += uint8(history[0].transpose); n.pitch >= pitchCount { // below 0 wraps to here too
			r.damage |= tunedOutOfRange
			continue
		}
		if counts[n.channel]++; counts[n.channel] == 1 {
			byChannel[n.channel].Program = history[0].program
		}
		kept = append(kept, n)
	}
	return kept, counts
}

// historyFrom drops the changes that are over by a tick.
func historyFrom(history []voiceChange, tick int64) []voiceChange {
	return history[sort.Search(len(history), func(i int) bool { return history[i].tick > tick })-1:]
}

func (r *reader) timed(n *tickNote) (note Note, ok bool) {
	note = Note{Start: r.clock.seconds(n.start), End: unreleased, Pitch: n.pitch, Velocity: n.velocity}
	if n.end != unreleased {
		note.End = r.clock.seconds(n.end)
	}
	if max(note.Start, note.End) > MaxDuration {
		r.damage |= tooLong
		note.End = MaxDuration
	}
	return note, note.Start <= MaxDuration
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
