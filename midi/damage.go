package midi

// damage is a set of the kinds of fault met in one file. Each is reported once, however often it occurs.
type damage uint32

const (
	cutOff damage = 1 << iota
	unreadableEvents
	missingTracks
	extraTracks
	badHeader
	wrongTrackLength
	missingEndOfTrack
	earlyEndOfTrack
	strayBytes
	unknownChunk
	joinedFiles
	badMetaEvent
	badDataByte
	systemMessage
	missingNoteOffs
	tunedOutOfRange
	tooLong
	tooManyBars

	// lossy damage may have cost notes.
	lossy = cutOff | unreadableEvents | missingTracks
)

var damageWarnings = [...]struct {
	kind damage
	text string
}{
	{cutOff, "the file is cut off"},
	{unreadableEvents, "part of a track is unreadable and was skipped"},
	{missingTracks, "there are fewer tracks than the header declares"},
	{extraTracks, "there are more tracks than the header declares"},
	{badHeader, "the header is malformed"},
	{wrongTrackLength, "a track's length is wrong"},
	{missingEndOfTrack, "a track has no end marker"},
	{earlyEndOfTrack, "a track goes on after its end marker"},
	{strayBytes, "stray bytes outside the tracks were skipped"},
	{unknownChunk, "a chunk of unknown type was skipped"},
	{joinedFiles, "a second file joined on to the end was skipped"},
	{badMetaEvent, "a malformed meta event was ignored"},
	{badDataByte, "an event has a value above 127"},
	{systemMessage, "a message that does not belong in a file was ignored"},
	{missingNoteOffs, "some notes are never released, and end where the next begins"},
	{tunedOutOfRange, "notes tuned beyond the MIDI range were left out"},
	{tooLong, "the music past the limit of 1000 hours was left out"},
	{tooManyBars, "bars change too often to follow to the end"},
}

func (d damage) warnings() []string {
	if d&cutOff != 0 {
		d &^= missingEndOfTrack | missingTracks | missingNoteOffs // these only follow from it
	}
	var texts []string
	for _, w := range damageWarnings {
		if d&w.kind != 0 {
			texts = append(texts, w.text)
		}
	}
	return texts
}
