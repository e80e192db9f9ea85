// Package staff turns a passage from times and pitches into what is written on a staff: bars, note values, rests
// and ties. It lays the file's beats over the passage and finds the music's own downbeat (beats.go), or
// else finds the beat from the notes (follow.go). It moves each note to a division of its beat, which may be
// uneven (grid.go), and splits the lengths into values that show the beat (values.go). The page engraves the result.
package staff

import (
	"errors"
	"math"
	"slices"

	"melodyfind/midi"
)

// Passage is a melody to write, with what is known of its score.
type Passage struct {
	Notes  []midi.Note // one at a time, in order
	Around []midi.Note // the notes of its line nearby, itself included, which show whether the bars can be trusted
	All    []midi.Note // those of all parts nearby, which show where the beat is
	Bars   midi.Bars
	Metres []midi.Metre
	// MayHideUpbeat says that the file starts at once, with a whole bar, as a tune converted from ABC does whatever its upbeat.
	MayHideUpbeat bool
}

// Bar is a bar of a staff. The first starts with the beat of the first note, and the last ends with the last note.
type Bar struct {
	Number  int      `json:"number"`
	Metre   string   `json:"metre"` // such as "6/8"
	Symbols []Symbol `json:"symbols"`
	Silent  int      `json:"silent,omitempty"` // it stands for so many bars of rest, if more than one
	Open    bool     `json:"open,omitempty"`   // no bar line follows
}

// Symbol is a note head or a rest.
type Symbol struct {
	Note    int  `json:"note"`  // index into the passage, or Rest
	Value   int  `json:"value"` // 4 is a quarter note, 8 an eighth; 0 is a grace note
	Dotted  bool `json:"dotted,omitempty"`
	Triplet bool `json:"triplet,omitempty"`
	Tied    bool `json:"tied,omitempty"` // to the next symbol
	Group   int  `json:"group"`          // those of one group share a beam, and a triplet's bracket
}

// Rest is the Note of a symbol that is none.
const Rest = -1

type Staff struct {
	Bars      []Bar `json:"bars"`
	Swing     bool  `json:"swing,omitempty"`      // pairs of eighths are played long and short
	FoundBeat bool  `json:"found_beat,omitempty"` // the bars are not the file's, whose beat the notes do not keep
	clutter   float64
}

// ErrFreeRhythm and ErrScattered say why a passage has no staff.
var (
	ErrFreeRhythm = errors.New("its rhythm is too free to write down")
	ErrScattered  = errors.New("its notes lie too far apart")
)

const (
	mostBars = 256
	// A melody keeps to a beat if its notes are this near it on average, in seconds. Over a band that keeps it, a soloist is freer.
	mostError, mostErrorOverBand = 0.04, 0.06
	// Clutter is ties, grace notes and very short values, for each note. A staff with more than this would mislead.
	mostClutter = 0.8
	// By so much less clutter the timing is taken loosely, or the file's beat is given up.
	plainer, clearlyPlainer = 0.12, 0.35
	// With less of the sound on its beats, a file's beat is only by accident in step with the music, as 4/4 is with 6/8.
	leastOnBeats = 0.35
	onBeat       = 0.12 // of a beat, either way
)

// Write writes at least one note, as plainly as it can: by the file's beat, else loosely by that, else by a beat that it finds.
func Write(p Passage) (Staff, error) {
	best := Staff{clutter: math.Inf(1)}
	offer := func(s Staff, margin float64) {
		if s.Bars != nil && s.clutter < min(mostClutter, best.clutter-margin) {
			best = s
		}
	}
	if own, ok := findPulse(p, p.Around); ok {
		offer(writeOnBars(p, own, mostError), 0)
	}
	folded, margin := withOrnamentsFolded(p), clearlyPlainer
	if band, ok := findPulse(p, p.All); ok && best.clutter > plainer {
		offer(writeOnBars(folded, pulse{band.lag, mostSpread}, mostErrorOverBand), plainer)
	}
	if shareOnBeats(p) < leastOnBeats {
		margin = 0
	}
	if best.clutter > margin {
		offer(writeOnFoundBeat(folded), margin)
	}
	if best.Bars != nil {
		return best, nil
	}
	for i, note := range p.Notes[1:] {
		if note.Start-p.Notes[i].Start > barsAhead*4*usualBeat {
			return Staff{}, ErrScattered
		}
	}
	return Staff{}, ErrFreeRhythm
}

// shareOnBeats is that of the sound of all parts which starts on the file's beats.
func shareOnBeats(p Passage) float64 {
	var on, all float64
	for _, note := range p.All {
		if _, phase, ok := placeOf(p, note.Start); ok && min(phase, 1-phase) < onBeat {
			on += note.End - note.Start
		}
		all += note.End - note.Start
	}
	return on / all
}

// writeOnBars returns no bars if the notes are further from their places than some seconds.
func writeOnBars(p Passage, pulse pulse, mostError float64) Staff {
	pulse.lag += lateness(p, pulse.lag)
	lilt := liltOf(p, pulse.lag)
	if lilt.inThrees {
		p = inCompoundTime(p)
	}
	beats := beatsOver(p)
	if beats == nil {
		return Staff{}
	}
	spans, distance := quantize(p.Notes, beats, pulse, lilt)
	if spans == nil || distance > mostError {
		return Staff{}
	}
	bars := writeSpans(spans, beats)
	return Staff{Bars: bars, Swing: lilt.swing > 0, clutter: clutterOf(bars) / float64(len(p.Notes))}
}

func clutterOf(bars []Bar) (clutter float64) {
	const ofLongTie, ofTriplet = 0.3, 0.2
	for _, bar := range bars {
		for i, s := range bar.Symbols {
			if s.Tied && i+1 < len(bar.Symbols) && s.Value >= 8 {
				clutter += float64(s.Value) / 16
			} else if s.Tied && s.Value > 1 {
				clutter += ofLongTie
			}
			switch {
			case s.Value == 0 || s.Value >= 32 || s.Value == 16 && s.Triplet:
				clutter++
			case s.Triplet:
				clutter += ofTriplet
			}
		}
	}
	return clutter
}

// Clef is "treble" or "bass", and how many octaves higher the notes sound than they are written.
type Clef struct {
	Sign    string `json:"clef"`
	Octaves int    `json:"octaves"`
}

// clefs runs from high to low. Each has the pitch of its middle line, and the lowest middle of a melody that it is used for.
var clefs = []clefRange{{Clef{"treble", 1}, 83, 83}, {Clef{"treble", 0}, 71, 60}, {Clef{"treble", -1}, 59, 54}, {Clef{"bass", 0}, 50, 41}, {Clef{"bass", -1}, 38, 0}}

type clefRange struct {
	Clef
	middle, from int
}

// reach is the semitones from the middle line to the fourth ledger line. A part other than the melody goes only below the second.
const reach, partReach = 21, 16

// ClefOf keeps the clef of a score's whole melody for some notes, unless many of them would be out of its reach.
func ClefOf(notes, melody []midi.Note) Clef {
	own := sortedPitches(notes)
	if len(melody) > 0 {
		clef, strays, below := clefAround(sortedPitches(melody)[len(melody)/2]), len(own)/8, partReach
		middle := notes[len(notes)/2]
		if slices.ContainsFunc(melody, func(n midi.Note) bool { return n.Start == middle.Start && n.Pitch == middle.Pitch }) {
			below = reach
		}
		if own[strays] >= clef.middle-below && own[len(own)-1-strays] <= clef.middle+reach {
			return clef.Clef
		}
	}
	return clefAround((own[0] + own[len(own)-1]) / 2).Clef
}

func sortedPitches(notes []midi.Note) (pitches []int) {
	for _, note := range notes {
		pitches = append(pitches, int(note.Pitch))
	}
	slices.Sort(pitches)
	return pitches
}

func clefAround(middle int) clefRange {
	return clefs[slices.IndexFunc(clefs, func(c clefRange) bool { return middle >= c.from })]
}
