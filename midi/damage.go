package midi

import "slices"

// damage is a kind of fault, as it is reported: once, however often a file has it.
type damage string

const (
	cutOff            damage = "the file is cut off"
	unreadableEvents  damage = "part of a track is unreadable and was skipped"
	missingTracks     damage = "there are fewer tracks than the header declares"
	extraTracks       damage = "there are more tracks than the header declares"
	badHeader         damage = "the header is malformed"
	wrongTrackLength  damage = "a track's length is wrong"
	missingEndOfTrack damage = "a track has no end marker"
	strayBytes        damage = "stray bytes outside the tracks were skipped"
	unknownChunk      damage = "a chunk of unknown type was skipped"
	joinedFiles       damage = "a second file joined on to the end was skipped"
	badMetaEvent      damage = "a malformed meta event was ignored"
	badDataByte       damage = "an event has a value above 127"
	systemMessage     damage = "a message that does not belong in a file was ignored"
	missingNoteOffs   damage = "some notes are never released, and end where the next begins"
	tunedOutOfRange   damage = "notes tuned beyond the MIDI range were left out"
	tooLong           damage = "the music past the limit of 1000 hours was left out"
	tooManyBars       damage = "bars change too often to follow to the end"
)

// isLossy is true of damage that may have cost notes.
func (d damage) isLossy() bool { return d == cutOff || d == unreadableEvents || d == missingTracks }

func (r *reader) warn(d damage) {
	if !slices.Contains(r.damage, d) {
		r.damage = append(r.damage, d)
	}
}

func (r *reader) warnings() (texts []string) {
	for _, d := range r.damage {
		if followsFromCut := d == missingEndOfTrack || d == missingTracks || d == missingNoteOffs; !followsFromCut || !slices.Contains(r.damage, cutOff) {
			texts = append(texts, string(d))
		}
	}
	return texts
}
