package corpus

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"melodyfind/internal/ingest"
	"melodyfind/internal/words"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Score is one piece of music, as it is searched. Times are whole milliseconds.
type Score struct {
	Path      string
	Title     string   // the file's own, else made from its name
	Warnings  []string // damage that was worked around; not kept in an index
	Lines     []pitch.Line
	Notes     []midi.Note // every pitched note, whether in a line or not, by start
	Bars      midi.Bars
	Parts     []midi.Part // the same notes by instrument; line i is the top line of part i
	Text      []string    // credits, markers and the like
	Lyrics    []midi.Syllable
	Metres    []midi.Metre
	Numbering midi.Numbering // of the bars of sheet music, where that is not how Bars counts them
}

// Passage is a stretch of one line of a score.
type Passage struct {
	Line  int     `json:"line"`  // index into the score's lines
	Note  int     `json:"note"`  // index of the first note in that line
	Notes int     `json:"notes"` // how many
	Start float64 `json:"start"` // seconds
	End   float64 `json:"end"`
	Part  string  `json:"part"`            // the line's name
	Bar   int     `json:"bar"`             // of the first note, from 1 or as printed; an upbeat is bar 0
	Words string  `json:"words,omitempty"` // what is sung meanwhile, if the score has lyrics
}

// ErrNoNotes is the error for a score that holds only drums or silence.
var ErrNoNotes = ingest.ErrNoNotes

// ReadScore reads a file of MIDI, ABC, MusicXML or MuseScore, which may lie inside archives, as in "tunes.tar.gz/reels.zip/x.mid".
// The third score of a book is "book.abc#3". Without a number it is the first that can be read, with a warning.
func ReadScore(path string) (*Score, error) {
	score, err := ingest.ReadScore(context.Background(), path)
	return scoreOrError(path, score, err)
}

// ParseScore reads the bytes of a file as ReadScore does. The path only names it, and may pick one score of a book.
func ParseScore(path string, data []byte) (*Score, error) {
	score, err := ingest.ParseScore(context.Background(), path, data)
	return scoreOrError(path, score, err)
}

func scoreOrError(path string, score *ingest.Score, err error) (*Score, error) {
	if err != nil {
		return nil, &FileError{Path: path, Err: err}
	}
	return (*Score)(score), nil
}

// Passage returns a number of notes of a line, from a first one on. It fails if they are not all there.
func (s *Score) Passage(line, note, notes int) (Passage, error) {
	if !s.holds(line, note, notes) {
		return Passage{}, fmt.Errorf("the score has no %d notes from note %d of line %d", notes, note, line)
	}
	return s.passage(line, note, notes), nil
}

func (s *Score) holds(line, note, notes int) bool {
	return line >= 0 && line < len(s.Lines) && note >= 0 && notes >= 1 && notes <= len(s.Lines[line].Notes)-note
}

func (s *Score) passage(line, note, notes int) Passage {
	from := s.Lines[line]
	return Passage{Line: line, Note: note, Notes: notes, Part: from.Name}.timed(from.Notes[note], from.Notes[note+notes-1], s.Bars, s.Numbering).withWords(from.Notes[note+notes-1], s.Lyrics)
}

// timed fills in a passage's times and bar from its first and last notes.
func (p Passage) timed(first, last midi.Note, bars midi.Bars, numbering midi.Numbering) Passage {
	const early = 0.04 // seconds by which a player may be ahead of the bar line
	p.Start, p.End = first.Start, last.End
	played, _ := bars.At(p.Start + early)
	p.Bar = numbering.Printed(played)
	return p
}

// withWords fills in the words of a timed passage, given its last note.
func (p Passage) withWords(last midi.Note, lyrics []midi.Syllable) Passage {
	const late = 0.15 // seconds by which a syllable may follow its note
	p.Words = lyricsBetween(lyrics, p.Start, last.Start+late)
	return p
}

// NotesOf returns the notes of a passage of this score, or nil if the score has no such passage.
func (s *Score) NotesOf(p Passage) []midi.Note {
	if !s.holds(p.Line, p.Note, p.Notes) {
		return nil
	}
	return s.Lines[p.Line].Notes[p.Note : p.Note+p.Notes]
}

// Key returns the home key of the score. It is worked out from the notes, as many files state none or a wrong one.
func (s *Score) Key() pitch.Key { return pitch.HomeKey(s.Notes) }

// Tempo returns the quarter notes a minute, or 0 if the score has no bars. If it changes, the score is faster for half its time.
func (s *Score) Tempo() float64 {
	if len(s.Bars) == 0 || len(s.Notes) == 0 {
		return 0
	}
	type stretch struct{ tempo, seconds float64 }
	first, last := s.Notes[0].Start, s.Notes[len(s.Notes)-1].End
	stretches, until := make([]stretch, len(s.Bars)), last
	for i, run := range slices.Backward(s.Bars) {
		quarters := 4 * float64(run.Beats) / float64(s.MetreAt(max(run.Start, 0)+run.Length/1000).Unit)
		from := min(max(run.Start, first), last)
		stretches[i], until = stretch{60 * quarters / run.Length, until - from}, from
	}
	slices.SortFunc(stretches, func(a, b stretch) int { return cmp.Compare(a.tempo, b.tempo) })
	for left := (last - first) / 2; left > stretches[0].seconds && len(stretches) > 1; stretches = stretches[1:] {
		left -= stretches[0].seconds
	}
	return math.Round(10*stretches[0].tempo) / 10
}

// MetreAt returns the time signature that holds at a time. It is 4/4 if the score states none.
func (s *Score) MetreAt(seconds float64) midi.Metre {
	if len(s.Metres) == 0 {
		return midi.Metre{Beats: 4, Unit: 4}
	}
	return s.Metres[max(sort.Search(len(s.Metres), func(i int) bool { return s.Metres[i].Start > seconds })-1, 0)]
}

// lyricsBetween returns the lyrics from one time to another, in whole words, with a slash between lines.
func lyricsBetween(lyrics []midi.Syllable, start, end float64) string {
	// Karaoke files show a syllable a little before its note.
	const lead, longestWord = 0.1, 5
	firstFrom := func(seconds float64) int {
		return sort.Search(len(lyrics), func(i int) bool { return lyrics[i].Start >= seconds-lead })
	}
	from, to := firstFrom(start), firstFrom(end)
	if from >= to {
		return ""
	}
	startsWord := func(i int) bool {
		return i == 0 || i == len(lyrics) || strings.TrimRight(lyrics[i-1].Text, " \n") != lyrics[i-1].Text
	}
	// edge stays put where no word ends nearby, as in Chinese.
	edge := func(i, step int) int {
		for j := i; j != i+step*longestWord; j += step {
			if startsWord(j) {
				return j
			}
		}
		return i
	}
	var text strings.Builder
	for _, syllable := range lyrics[edge(from, -1):edge(to, 1)] {
		if text.WriteString(syllable.Text); text.Len() > 4*words.LongestQuote {
			break
		}
	}
	return words.ShortenQuote(strings.ReplaceAll(strings.TrimSpace(text.String()), "\n", " / "))
}
