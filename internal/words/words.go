// Package words makes titles, the names of parts and lyrics out of the text that comes with music,
// and searches a collection by them.
package words

import "cmp"

// Kind says what a text is meant for. The first seven are numbered as MIDI's meta events are.
type Kind uint8

const (
	Plain Kind = iota + 1
	Copyright
	TrackName
	Instrument
	Lyric
	Marker
	Cue
	Title  // a field that is meant for it; of several, the lowest Tick is the surest
	Remark // any other field of a file's wrapper
)

// Event is a text in a track, in an encoding that is not known.
type Event struct {
	Kind  Kind
	Track int
	Tick  int64
	Body  []byte // never empty
}

// Part is what the guessing needs to know of an instrument.
type Part struct {
	Track   int
	Program uint8
}

// File is a sequencer's file, where any text may be the title, a credit or a syllable.
type File struct {
	Path    string  // may be empty
	Events  []Event // by track and then by time; Guess overwrites them
	Players []int   // the tracks that have notes, drums included, in order
	Parts   []Part
	Seconds func(tick int64) float64
}

// Guessed is what a file's text comes to.
type Guessed struct {
	Title     string
	PartNames []string
	Lyrics    []Syllable
	Text      []string // all else that says something, each line once
}

// Guess takes time linear in the file's text.
func (f File) Guess() Guessed {
	decoder := newDecoder(f.Events)
	singers, others := f.takeLyrics(decoder)
	lyrics, leftOver := Merge(singers)
	lines, name := decoder.lines(others), newFileName(f.Path)
	title := chooseTitle(lines, f.Players, name)
	g := Guessed{Title: cmp.Or(title.text, name.title), PartNames: f.nameParts(lines, title.line), Lyrics: lyrics}
	var texts []string
	for _, line := range lines {
		if line.kind != Instrument {
			texts = append(texts, withoutTag(line.text))
		}
	}
	g.Text = OtherText(append(texts, leftOver...), g.Title, g.PartNames)
	return g
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
