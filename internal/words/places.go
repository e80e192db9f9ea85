package words

import (
	"slices"
	"strings"
)

// The weight that a line has as a title for where it stands.
const (
	weightStated       = 300 // a field that is meant for the title
	weightSequenceName = 200 // the name of the first track
	weightHeading      = 62  // a marker or a silent track at the top of the file
	weightNotice       = 48  // the first of the silent tracks that follow the music
	weightOpeningText  = 47
	weightFirstPlayer  = 42 // several words where an instrument is expected
	weightAside        = 18
	noTitle            = 0
)

// places weighs a file's lines, in their order. Of each kind only the first is likely to be the title:
// the artist, credits and chat follow it.
type places struct {
	players                                          []int
	firstPlayer                                      int
	karaokeSeen, sequenceNamed, noticeSeen, textSeen bool
}

// weigh also takes off the label that a line may have.
func (p *places) weigh(line *textLine) (text string, weight int) {
	stated, isStated := statedTitle(line.text)
	switch {
	case line.kind == TrackName && line.track > p.firstPlayer && creditStart(line.text) == 0 && isFirst(&p.noticeSeen):
		return "", noTitle
	case line.kind == Title:
		return line.text, weightStated - int(line.tick)
	case isStated:
		return stated, weightStated
	case strings.HasPrefix(line.text, "@T") && !strings.HasPrefix(line.text, "@The ") && isFirst(&p.karaokeSeen):
		return line.text[2:], weightStated
	case line.text[0] == '@':
		return withoutTag(line.text), weightAside
	case line.kind == Copyright, line.kind == Instrument, line.isCredit, isSourceRemark(line.text):
		return "", noTitle
	case line.kind == TrackName:
		return line.text, p.weighTrackName(line)
	}
	return line.text, p.weighRemark(line)
}

func (p *places) weighTrackName(line *textLine) int {
	plays := plays(p.players, line.track)
	namesSequence := line.track == 0 && !(plays && len(p.players) > 1)
	switch {
	case namesSequence && isFirst(&p.sequenceNamed):
		return weightSequenceName
	case namesSequence, line.track < p.firstPlayer:
		return weightHeading
	case plays && hasPlayerWord(line.text):
		return noTitle
	case line.track == 0: // it plays beside others, and so is more often named for its player than for the piece
		return weightNotice
	case line.track == p.firstPlayer && strings.Count(line.text, " ") > 1:
		return weightFirstPlayer
	case !plays && !isLabel(line.text) && isFirst(&p.noticeSeen):
		return weightNotice
	}
	return weightAside
}

func (p *places) weighRemark(line *textLine) int {
	switch amongNotes := line.track > 0 && plays(p.players, line.track); {
	case amongNotes && hasPlayerWord(line.text):
		return noTitle
	case amongNotes, line.tick > 0:
	case line.kind == Marker && line.track == 0:
		return weightHeading
	case line.kind == Plain && !isLabel(line.text) && isFirst(&p.textSeen):
		return weightOpeningText
	}
	return weightAside
}

// isFirst is true once.
func isFirst(seen *bool) (first bool) {
	first, *seen = !*seen, true
	return first
}

func plays(players []int, track int) bool {
	_, found := slices.BinarySearch(players, track)
	return found
}

// isSourceRemark spots what a file keeps of the notation that it was converted from:
// ABC's fields for the book, origin and so on, Humdrum's comments, and the date and style of an XF file.
func isSourceRemark(text string) bool {
	isField := len(text) > 1 && text[1] == ':' && text[0] >= 'A' && text[0] <= 'Z' && text[0] != 'T'
	return isField || strings.HasPrefix(text, "XFhd:") || strings.HasPrefix(text, "!!") && !strings.HasSuffix(text, "!!")
}

// statedTitle reads the title fields of the standard's song information, of Yamaha's XF, of ABC and Humdrum, and of people.
func statedTitle(text string) (title string, ok bool) {
	if fields, isXF := strings.CutPrefix(text, "XFln:"); isXF {
		_, fields, _ = strings.Cut(fields, ":") // the language
		title, _, _ = strings.Cut(fields, ":")
		return title, true
	}
	at := strings.IndexAny(text, ":=")
	if at < 0 {
		return "", false
	}
	switch strings.ToLower(strings.TrimSpace(text[:at])) {
	case "{#title":
		title, _, _ = strings.Cut(text[at+1:], "}")
		title, _, _ = strings.Cut(title, "{#")
		return title, true
	case "t", "!!!otl", "title", "song", "song title", "song name", "titel", "titre", "titolo", "titulo", "título", "曲名", "歌名":
		return text[at+1:], true
	}
	return "", false
}
