package words

import (
	"math/bits"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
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

// fileName is a file's name as a clue to its title.
type fileName struct {
	title   string // without its extension and escapes
	letters string // in lower case
	wordy   bool   // it reads as several words, and so is a fair title itself
}

func newFileName(path string) fileName {
	if path == "" {
		return fileName{}
	}
	name := filepath.Base(path)
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		name = stem
	}
	if !strings.Contains(name, "%") { // escapes may stand for bytes of the same encoding
		name = Decode([]byte(name))
	}
	name = unescape(name[:min(len(name), maxNameBytes)])
	ws := split(name)
	real := 0
	for _, w := range ws {
		real += one(len(w) > 2 && isPronounceable(w))
	}
	return fileName{title: name, letters: strings.Join(ws, ""), wordy: real > 1 && strings.ContainsAny(name, " _")}
}

// isOnlyRepeatedBy is true of a text that is the same cryptic word, such as "FADEINOU" or "bay36".
func (n fileName) isOnlyRepeatedBy(text string) bool {
	capitalised := len(text) > 1 && text[1:] == strings.ToLower(text[1:]) && text != strings.ToLower(text)
	return (strings.EqualFold(text, n.title) || text == n.letters) && !strings.Contains(text, " ") && (!capitalised || strings.ContainsFunc(text, unicode.IsDigit))
}

// mayStandFor is true of a text with most of the name's letters. A mere aside needs that, since a shared word
// alone would make "Anthem Name" the title of anthem-Peru.mid.
func (n fileName) mayStandFor(text string) bool {
	own := letterSet(n.letters)
	return own != 0 && 4*bits.OnesCount32(own&letterSet(text)) >= 3*bits.OnesCount32(own)
}

// letterSet has a bit for each letter from A to Z, and one for all beyond ASCII.
func letterSet(text string) (set uint32) {
	for _, b := range []byte(text) {
		if lower := b | 0x20; lower >= 'a' && lower <= 'z' || b >= utf8.RuneSelf {
			set |= 1 << min(lower-'a', 26)
		}
	}
	return set
}

// support says how well a file's name bears out a title.
type support uint8

const (
	unrelated support = iota
	sharesWord
	abbreviated
)

func (n fileName) supportFor(title string) support {
	const fewestLetters, shortestShared = 4, 5
	ws := split(title)
	if len(n.letters) < fewestLetters || len(ws) > maxTitleWords {
		return unrelated
	}
	letters := strings.Join(ws, "")
	if letters == n.letters || n.wordy && len(ws) > 1 && strings.Contains(n.letters, letters) {
		return abbreviated
	}
	best, shared := unrelated, max(shortestShared, len(n.letters)*6/10) // the letters that make a shared word
	for i, rest := 0, letters; i < len(ws); i, rest = i+1, rest[len(ws[i]):] {
		switch {
		case len(n.letters) > len(ws[i]) && len(n.letters) > shortestShared && abbreviates(n.letters, ws[i:]):
			return abbreviated
		case strings.HasPrefix(rest, n.letters), len(rest) >= shared && strings.Contains(n.letters, rest[:shared]):
			best = sharesWord
		}
	}
	return best
}

// abbreviates reports whether short is made of the first letter and some others of each of some words, as
// "silnght" is of "silent night". Little words may be passed over.
func abbreviates(short string, ws []string) bool {
	const longestLittleWord, longestShort = 3, 63
	if len(short) > longestShort || short[0] != ws[0][0] {
		return false
	}
	reached := uint64(1) // a bit for each length of short that the words so far can give
	for i, word := range ws {
		var next uint64
		if i > 0 && len(word) <= longestLittleWord {
			next = reached
		}
		for at := range len(short) {
			if reached&(1<<at) == 0 || short[at] != word[0] {
				continue
			}
			for _, letter := range []byte(word) {
				if at < len(short) && short[at] == letter {
					at++
					next |= 1 << at
				}
			}
		}
		if reached = next; reached&(1<<len(short)) != 0 {
			return true
		}
	}
	return false
}
