package web

import (
	"math"
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"melodyfind/corpus"
	"melodyfind/internal/web/staff"
	"melodyfind/midi"
	"melodyfind/pitch"
)

const (
	// maxWritten is about four lines of staff. Of a longer passage, the opening is written.
	maxWritten, maxWrittenOfMotif = 96, 32
	// notesAround, on either side of a passage, tell whether its line keeps to the beat.
	notesAround = 32
	// keySeconds, on either side of a passage, tell its key.
	keySeconds = 20
	// remoteKey is the sharps or flats from which a signature calls for double ones.
	remoteKey = 4
	// syllableSeconds is how far a syllable may stand from its note.
	syllableSeconds = 0.15
)

// staffJSON is a passage in notation. Names and syllables have an item for each note.
type staffJSON struct {
	staff.Staff
	staff.Clef
	Fifths    int      `json:"fifths"` // sharps in the signature, or minus the flats
	Names     []string `json:"names"`
	Syllables []string `json:"syllables,omitempty"`
}

// staffOf writes some notes that lie in or along a passage. The error says why they have no staff.
func staffOf(score *corpus.Score, p corpus.Passage, notes []midi.Note) (*staffJSON, error) {
	line := score.Lines[p.Line].Notes
	around := line[max(p.Note-notesAround, 0):min(p.Note+len(notes)+notesAround, len(line))]
	nearby := notesBetween(score.Notes, notes[0].Start-keySeconds, notes[len(notes)-1].End+keySeconds)
	bars, err := staff.Write(staff.Passage{
		Notes: notes, Around: around, All: nearby, Bars: score.Bars, Metres: score.Metres, MayHideUpbeat: mayHideUpbeat(score),
	})
	if err != nil {
		return nil, err
	}
	renumber(bars.Bars, score, p)
	written := &staffJSON{
		Staff: bars, Clef: staff.ClefOf(notes, melodyOf(score)), Fifths: pitch.KeyOf(nearby).Sharps, Syllables: syllablesUnder(notes, score.Lyrics),
	}
	for i, spelling := range pitch.Spell(notes, nearby) {
		if max(spelling.Accidental, -spelling.Accidental) == 2 && max(written.Fifths, -written.Fifths) < remoteKey {
			spelling = pitch.Spell(notes[i:i+1], nil)[0]
		}
		written.Names = append(written.Names, spelling.String())
	}
	return written, nil
}

// renumber makes a staff start with the bar that an answer names, though its bar lines may not be the file's.
func renumber(bars []staff.Bar, score *corpus.Score, p corpus.Passage) {
	played, _ := score.Bars.At(p.Start)
	if score.Numbering.Printed(played) != p.Bar {
		played++ // its first note comes a moment before the bar line
	}
	shift := played - bars[0].Number
	for i := range bars {
		bars[i].Number = score.Numbering.Printed(bars[i].Number + shift)
	}
}

func melodyOf(score *corpus.Score) []midi.Note {
	if at := slices.IndexFunc(score.Lines, func(line pitch.Line) bool { return line.Melody }); at >= 0 {
		return score.Lines[at].Notes
	}
	return nil
}

// mayHideUpbeat is false if the score opens with a chord, which is seldom an upbeat.
func mayHideUpbeat(score *corpus.Score) bool {
	const atOnce = 0.05
	firstBar, _ := score.Bars.At(0)
	return firstBar == 1 && score.Notes[0].Start < atOnce && (len(score.Notes) == 1 || score.Notes[1].Start >= atOnce)
}

// syllablesUnder gives each note the syllables that start with it. It returns nil if they belong to another line.
func syllablesUnder(notes []midi.Note, lyrics []midi.Syllable) []string {
	under, syllables, onNotes := make([]string, len(notes)), 0, 0
	first := sort.Search(len(lyrics), func(i int) bool { return lyrics[i].Start >= notes[0].Start-syllableSeconds })
	for i := first; i < len(lyrics) && lyrics[i].Start <= notes[len(notes)-1].Start+syllableSeconds; i++ {
		at := nearestNote(notes, lyrics[i].Start)
		if syllables++; math.Abs(notes[at].Start-lyrics[i].Start) <= syllableSeconds {
			onNotes++
		}
		under[at] = strings.TrimSuffix(under[at], "-") + lyrics[i].Text
		if i+1 < len(lyrics) && continuesWord(lyrics[i].Text, lyrics[i+1].Text) {
			under[at] += "-"
		}
	}
	const longestSyllable = 16 // more is a whole line of words, which some files put on its first note
	for i := range under {
		if under[i] = strings.TrimSpace(under[i]); utf8.RuneCountInString(under[i]) > longestSyllable {
			return nil
		}
	}
	if syllables == 0 || onNotes < syllables*3/4 {
		return nil
	}
	return under
}

func nearestNote(notes []midi.Note, time float64) int {
	at := sort.Search(len(notes)-1, func(i int) bool { return notes[i].Start >= time })
	if at > 0 && time-notes[at-1].Start < notes[at].Start-time {
		return at - 1
	}
	return at
}

// continuesWord is false in scripts that have no spaces, where singers need no hyphens.
func continuesWord(syllable, next string) bool {
	last, _ := utf8.DecodeLastRuneInString(syllable)
	first, _ := utf8.DecodeRuneInString(next)
	return unicode.In(last, unicode.Latin, unicode.Greek, unicode.Cyrillic) && unicode.IsLetter(first)
}
