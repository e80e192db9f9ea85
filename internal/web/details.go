package web

import (
	"bytes"
	"math"
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"melodyfind/corpus"
	"melodyfind/internal/search"
	"melodyfind/internal/web/staff"
	"melodyfind/internal/wire"
	"melodyfind/midi"
	"melodyfind/pitch"
)

const (
	maxAround   = 2000 // more notes than a small picture can show
	marginShare = 0.25 // of a passage's length, shown on either side of it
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

// pointJSON is a time and a sung pitch, which is 0 at a break.
type pointJSON [2]float64

type barRunJSON struct {
	Bar    int     `json:"bar"`
	Start  float64 `json:"start"`
	Length float64 `json:"length"`
	Shift  int     `json:"shift,omitempty"` // from its bars as they are played to the numbers that sheet music prints
}

// heardJSON is a query as it was understood.
type heardJSON struct {
	Kind  corpus.Kind `json:"kind"`
	Notes []wire.Note `json:"notes"`
	Trace []pointJSON `json:"trace,omitempty"`
	All   []wire.Note `json:"all,omitempty"` // the opening notes, if there are more than the melody
}

// detailJSON is what it takes to draw and play the best occurrence of a match.
type detailJSON struct {
	Notes   []wire.Note  `json:"notes"`
	Around  []wire.Note  `json:"around"`
	Bars    []barRunJSON `json:"bars"`
	Trace   []pointJSON  `json:"trace,omitempty"`
	Tones   []wire.Note  `json:"tones,omitempty"`
	Staff   *staffJSON   `json:"staff,omitempty"`
	NoStaff string       `json:"no_staff,omitempty"` // why there is none
	MIDI    []byte       `json:"midi,omitempty"`     // a file of the notes, if they are not simply the passage of the line
}

func heardIn(query *corpus.Query) *heardJSON {
	heard, track := &heardJSON{Kind: query.Kind(), Notes: notesJSON(query.Notes())}, query.Track()
	for frame, sung := range track.Pitch {
		if sung > 0 || frame > 0 && track.Pitch[frame-1] > 0 {
			heard.Trace = append(heard.Trace, pointJSON{round(float64(frame) * track.Step), round(float64(sung))})
		}
	}
	if all := query.Score().Notes; len(all) > len(heard.Notes) {
		heard.All = notesJSON(firstOf(all, maxAround))
	}
	return heard
}

func detailOf(query *corpus.Query, match corpus.Match, score *corpus.Score) (*detailJSON, error) {
	best, notes := match.Occurrences[0], query.Matched(match, score)
	margin := marginShare * (best.End - best.Start)
	from, to := best.Start-margin, best.End+margin
	detail := &detailJSON{
		Notes:  notesJSON(notes),
		Around: notesJSON(notesBetween(score.Notes, from, to)),
		Bars:   barsBetween(score, from, to),
	}
	var err error
	if detail.Staff, err = staffOf(score, best, firstOf(notes, maxWritten)); err != nil {
		detail.NoStaff = err.Error()
	}
	if !slices.Equal(notes, score.NotesOf(best)) {
		var file bytes.Buffer
		if err := query.WriteMatchMIDI(&file, match, score); err != nil {
			return nil, err
		}
		detail.MIDI = file.Bytes()
	}
	overlay := query.Overlay(match, score)
	for _, point := range overlay.Trace {
		detail.Trace = append(detail.Trace, pointJSON{round(point.Time), round(point.Pitch)})
	}
	for _, tone := range overlay.Tones {
		detail.Tones = append(detail.Tones, wire.Note{Pitch: round(tone.Pitch), Start: round(tone.Start), End: round(tone.End)})
	}
	return detail, nil
}

func notesBetween(notes []midi.Note, from, to float64) (between []midi.Note) {
	for i := 0; i < len(notes) && notes[i].Start < to && len(between) < maxAround; i++ {
		if notes[i].End > from {
			between = append(between, notes[i])
		}
	}
	return between
}

// barsBetween returns the runs of equal bars that reach into a stretch of time: at least one.
func barsBetween(score *corpus.Score, from, to float64) (runs []barRunJSON) {
	bars := score.Bars
	if len(bars) == 0 {
		return []barRunJSON{{Bar: 1, Length: bars.Start(2)}}
	}
	jumps := score.Numbering
	for i, run := range bars {
		add := func(bar int) {
			start := run.Start + float64(bar-run.Number)*run.Length
			if start <= from {
				runs = runs[:0]
			}
			if start < to || len(runs) == 0 {
				runs = append(runs, barRunJSON{bar, start, run.Length, score.Numbering.Printed(bar) - bar})
			}
		}
		for add(run.Number); len(jumps) > 0 && (i+1 == len(bars) || jumps[0].Bar < bars[i+1].Number); jumps = jumps[1:] {
			if jumps[0].Bar > run.Number {
				add(jumps[0].Bar)
			}
		}
	}
	return runs
}

func notesJSON(notes []midi.Note) []wire.Note {
	converted := make([]wire.Note, len(notes))
	for i, note := range notes {
		converted[i] = wire.Note{Pitch: float64(note.Pitch), Start: round(note.Start), End: round(note.End)}
	}
	return converted
}

// round keeps three decimals, which is finer than the eye or the ear.
func round(x float64) float64 { return math.Round(x*1000) / 1000 }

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
		at := search.NearestNote(notes, lyrics[i].Start)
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

// continuesWord is false in scripts that have no spaces, where singers need no hyphens.
func continuesWord(syllable, next string) bool {
	last, _ := utf8.DecodeLastRuneInString(syllable)
	first, _ := utf8.DecodeRuneInString(next)
	return unicode.In(last, unicode.Latin, unicode.Greek, unicode.Cyrillic) && unicode.IsLetter(first)
}
