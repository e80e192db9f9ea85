// Package sheet plays written music. The reader of a notation fills in a Sheet with bars as they are printed,
// and Play unrolls its repeats, endings and jumps into a score of timed notes.
//
// Places and lengths are in quarter notes.
package sheet

type Sheet struct {
	Title    string
	Text     []string // credits and the like, to be found by a search
	Warnings []string
	Bars     []Bar
	Order    []Span // if not nil, these are played, each with its own repeats, in place of all the bars
	Staves   []Staff
	MaxNotes int // a lower limit than the package's on the notes played, and on the bars; 0 for none
}

// Span is the bars from one index up to another, which is not included.
type Span struct{ From, To int }

// Bar is what stands between two bar lines. A repeat sign in mid-bar makes two short ones, which count as one.
type Bar struct {
	Quarters float64 // its real length, finite and not negative: less than the metre's for an upbeat
	// Number is the printed one, if Numbered. Otherwise bars are counted on, and an opening upbeat is 0.
	Number      int
	Numbered    bool
	Beats, Unit int // of a time signature at its start; 0 keeps the one in force
	Tempos      []Tempo

	// Section starts a section: an unopened repeat or a da capo goes back no further, as at a new movement.
	Section bool
	Opens   bool  // a repeat starts with it
	Times   int   // if a repeat sign closes it, how often the passage is played: 2 unless it says otherwise
	Endings []int // the passes, from 1, in which it is played; set on every bar under the bracket

	// A score may have several segnos, so they have names; any will do for a lone one.
	Segno, DalSegno string // at its start, and at its end
	// These are at its end. The coda is what stands after the jump.
	DaCapo, Fine, ToCoda bool
	RepeatsAgain         bool // after its jump; usually they are left out
}

// Tempo holds from its place in a bar until the next one.
type Tempo struct{ At, QuartersAMinute float64 }

// Staff becomes one part.
type Staff struct {
	Name    string // if empty, that of the program
	Program uint8  // General MIDI, from 0
	Notes   []Note // in any order
	// Bars is nil unless the staff has bar lines and repeats of its own, as a voice of ABC may. Order goes with them.
	// Only the sheet's bars give the metre and the numbers.
	Bars  []Bar
	Order []Span
}

type Note struct {
	Bar          int // an index
	At, Quarters float64
	Pitch        int  // as it sounds; one outside MIDI's range is dropped
	Tied         bool // to the note of its pitch that is played as it ends, if there is one
	Lyrics       []Syllable
}

// Syllable is what one verse sings on a note. The nth time that a bar is played it takes its nth verse.
// Verses that are never reached are kept as text.
type Syllable struct {
	Verse  int // from 1
	Text   string
	Joined bool // the word goes on
}
