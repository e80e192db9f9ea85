package motif

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/index"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// note is a note of a line, with what a listener makes of it.
type note struct {
	start, end float64
	pace       float32 // log₂ of the time until the next note of the line
	opens      float32 // how surely a phrase starts here, from 0 to 1
	line       int32
	moment     int32 // shared by all notes that are struck together
	sound      int32 // shared by one note as several lines see it, and by its doublings at the octave
	pitch      uint8
	onTop      bool // nothing higher sounds with it
	traced     bool // in an alternate line, which may hop between voices
	looped     bool // part of the third or a later turn of a literal loop
}

// surface is all the lines of a score, end to end. A position is an index into its notes.
type surface struct {
	notes      []note
	lineStarts []int
	moments    []float64 // the time of each
	sounds     int
}

// together is how many seconds apart two notes may start and still be heard as struck at once.
const together = 0.03

func newSurface(lines []pitch.Line, bars midi.Bars) *surface {
	s := &surface{}
	total := 0
	for _, line := range lines {
		s.lineStarts = append(s.lineStarts, total)
		total += len(line.Notes)
	}
	s.notes = make([]note, 0, total)
	for l, line := range lines {
		for i, n := range line.Notes {
			s.notes = append(s.notes, note{
				start: n.Start, end: n.End, pitch: n.Pitch, line: int32(l), traced: line.Role == pitch.Alternate,
				pace:  float32(math.Log2(timeToNext(line.Notes, i))),
				opens: float32(max(phraseBreak(line.Notes, i), metricAccent(bars, n.Start))),
			})
		}
	}
	s.findMoments()
	return s
}

func (s *surface) position(p index.Place) int { return s.lineStarts[p.Sequence] + p.Offset }

func (s *surface) place(position int) index.Place {
	line := int(s.notes[position].line)
	return index.Place{Sequence: line, Offset: position - s.lineStarts[line]}
}

// boundary says how surely a phrase ends just before a position, which may be the end of the last line.
func (s *surface) boundary(position int) float64 {
	if position == len(s.notes) {
		return 1
	}
	return float64(s.notes[position].opens)
}

// interval returns the semitones from the note at a position to the next.
func (s *surface) interval(position int) int {
	return int(s.notes[position+1].pitch) - int(s.notes[position].pitch)
}

func timeToNext(notes []midi.Note, i int) float64 {
	next := notes[i].End
	if i+1 < len(notes) {
		next = notes[i+1].Start
	}
	return max(next-notes[i].Start, together) // anything quicker has no rhythm to hear
}

// phraseBreak says how surely a phrase starts at a note: after a wait that is long beside those around it,
// and all the more if some of it is silent.
func phraseBreak(notes []midi.Note, i int) float64 {
	const reach = 4
	if i == 0 {
		return 1
	}
	wait := timeToNext(notes, i-1)
	around, count := 0.0, 0.0
	for j := max(i-1-reach, 0); j < min(i+reach, len(notes)); j++ {
		if j != i-1 {
			around += timeToNext(notes, j)
			count++
		}
	}
	rest := max(notes[i].Start-notes[i-1].End, 0)
	return min(max(math.Log2((wait+rest)*count/around)/2, 0), 1)
}

// metricAccent settles where a figure starts in music of even notes. It is mild, as phrases have upbeats
// and files have wrong time signatures.
func metricAccent(bars midi.Bars, seconds float64) float64 {
	const downbeat = 0.3
	_, beat := bars.At(seconds + together)
	switch whole, into := math.Modf(beat); {
	case into > 0.2:
		return 0
	case whole == 1:
		return downbeat
	}
	return downbeat / 2
}

// findMoments compares the lines with one another.
func (s *surface) findMoments() {
	byStart := make([]int32, len(s.notes))
	for i := range byStart {
		byStart[i] = int32(i)
	}
	slices.SortFunc(byStart, func(a, b int32) int {
		return cmp.Or(cmp.Compare(s.notes[a].start, s.notes[b].start), cmp.Compare(a, b))
	})
	var soundsUntil [math.MaxUint8 + 1]float64
	momentsSoFar := make([]int, len(s.lineStarts)) // at each line's latest note
	for len(byStart) > 0 {
		now, struck := s.notes[byStart[0]].start, 0
		for ; struck < len(byStart); struck++ {
			n := s.notes[byStart[struck]]
			// However quick a line is, its own notes come one after another.
			if n.start >= now+together || momentsSoFar[n.line] > len(s.moments) {
				break
			}
			momentsSoFar[n.line] = len(s.moments) + 1
		}
		s.addMoment(now, byStart[:struck], &soundsUntil)
		byStart = byStart[struck:]
	}
}

func (s *surface) addMoment(now float64, struck []int32, soundsUntil *[math.MaxUint8 + 1]float64) {
	for _, position := range struck {
		n := s.notes[position]
		soundsUntil[n.pitch] = max(soundsUntil[n.pitch], n.end, now+2*together)
	}
	highest := 127
	for highest > 0 && soundsUntil[highest] <= now+together {
		highest--
	}
	var soundOf [12]int32 // by pitch class; 0 is none yet
	for _, position := range struck {
		n := &s.notes[position]
		if soundOf[n.pitch%12] == 0 {
			s.sounds++
			soundOf[n.pitch%12] = int32(s.sounds)
		}
		n.moment, n.sound, n.onTop = int32(len(s.moments)), soundOf[n.pitch%12]-1, int(n.pitch) >= highest
	}
	s.moments = append(s.moments, now)
}

// paceTolerance lets a player's timing pass, and tells a dotted note from a plain one.
const paceTolerance = 0.4

func samePace(a, b float32) bool { return a-b < paceTolerance && b-a < paceTolerance }

// sameRhythm reports whether the notes at two positions are as much longer or shorter than the notes before them.
// So a theme keeps its rhythm at any tempo, and in augmentation.
func (s *surface) sameRhythm(a, b int) bool {
	return samePace(s.notes[a].pace-s.notes[a-1].pace, s.notes[b].pace-s.notes[b-1].pace)
}

// sameInterval allows a semitone, by which an interval changes when a figure moves within its key.
func (s *surface) sameInterval(a, b int) bool { return abs(s.interval(a)-s.interval(b)) <= 1 }

// doubles reports whether the passages at two positions are one event: the later sets in before the earlier is
// under way, as a part does that plays in unison, in thirds or as a studio echo.
func (s *surface) doubles(a, b, length int) bool {
	if s.notes[a].line == s.notes[b].line {
		return false
	}
	if s.notes[a].start > s.notes[b].start {
		a, b = b, a
	}
	const longestEcho = 0.4 // seconds; any later, and it is a canon
	return s.notes[b].start < min(s.notes[a+min(length/4, 2)].start, s.notes[a].start+longestEcho)+together
}

func abs(n int) int { return max(n, -n) }
