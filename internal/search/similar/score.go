package similar

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// score is one that is compared with others. What is drawn from its notes is worked out once, when it is first needed.
type score struct {
	file    int // or NoFile
	lines   []catalog.Line
	all     catalog.Notes
	bars    midi.Bars
	melody  int         // the line
	notes   int         // in the lines
	classes [12]float32 // how many notes have each

	changed   // all the lines, the melody first
	outlines  []*outline
	harmonies map[float64]*harmony // by steps to a bar
}

func newScore(file int, entry catalog.Entry) *score {
	s := &score{file: file, notes: entry.NoteCount(), lines: entry.Lines, bars: entry.Bars, outlines: make([]*outline, len(entry.Lines)), harmonies: map[float64]*harmony{}}
	// An index of format 1 marks no melody, and its first traced line is the best.
	if s.melody = slices.IndexFunc(s.lines, func(l catalog.Line) bool { return l.Melody }); s.melody < 0 {
		s.melody = max(0, slices.IndexFunc(s.lines, func(l catalog.Line) bool { return l.Role == pitch.Alternate }))
	}
	if len(s.lines) == 0 || s.lines[s.melody].Len() == 0 || entry.AllNotes().Len() == 0 {
		return s // which has no windows, and is too short
	}
	s.all, s.changes = entry.AllNotes(), make([]change, 0, s.notes)
	for _, p := range s.all.Pitches {
		s.classes[p%12]++
	}
	s.addChanges(s.melody, s.lines[s.melody].Notes)
	for line := range s.lines {
		if line != s.melody {
			s.addChanges(line, s.lines[line].Notes)
		}
	}
	return s
}

// readScore copies a file's notes out of the catalog.
func (s *searcher) readScore(file int) *score {
	r := s.reader
	read := func() catalog.Notes {
		n := r.Notes(0, r.Len())
		return catalog.Notes{Pitches: slices.Clone(n.Pitches), Onsets: slices.Clone(n.Onsets), Lengths: slices.Clone(n.Lengths), Tunes: slices.Clone(n.Tunes)}
	}
	entry := catalog.Entry{Lines: make([]catalog.Line, s.catalog.Lines(file)), Bars: s.catalog.Bars(file)}
	for i := range entry.Lines {
		r.OpenLine(file, i)
		entry.Lines[i] = catalog.Line{Role: r.Role(), Melody: r.IsMelody(), Notes: read()}
	}
	r.OpenAll(file)
	entry.All = read()
	return newScore(s.catalog.Original(file), entry)
}

func (s *score) outline(line int) *outline {
	if s.outlines[line] == nil {
		s.outlines[line] = newOutline(line, s.lines[line].Notes)
	}
	return s.outlines[line]
}

func (s *score) isStrophe() bool { return isStrophe(s.lines[s.melody].Notes) }

// tune returns how surely the melody is one, from 0 to 1.
func (s *score) tune() float32 {
	melody, sum := s.lines[s.melody], 0
	for i := range melody.Len() {
		sum += int(melody.Tune(i))
	}
	return float32(sum) / float32(pitch.MaxTune*melody.Len())
}

// melodyIn returns the notes of the melody that start within some milliseconds.
func (s *score) melodyIn(times span) search.Hit {
	first, _ := slices.BinarySearch(s.lines[s.melody].Onsets, uint32(times.from))
	end, _ := slices.BinarySearch(s.lines[s.melody].Onsets, uint32(times.to))
	return search.Hit{Line: s.melody, Note: first, Notes: end - first}
}

// outline is a line without its repeated passages.
type outline struct {
	line    int
	strophe bool
	notes   []note
	worth   float32     // of all the notes
	classes [12]float32 // the worth of each
	pace    float32     // the logarithm of the usual time between them
	changed
}

// isStrophe reports a short line that is all of its score, as a folk song is written down.
func isStrophe(line catalog.Notes) bool { return line.Len() <= shortLine && line.Tunes == nil }

// reach is the furthest that an alignment steps from one matched note to the next.
const reach = 4

type note struct {
	at    int32 // in its line
	pitch uint8
	class uint8
	worth float32
	wait  float32 // the logarithm of the time to the next
	// before is the worth of all earlier notes, and time the seconds since the first, less long waits.
	before, time float32
	since        [reach]float32 // the logarithm of the time since each of the last few notes
}

const (
	// shortLine is the most notes of a line that keeps a second statement. A folk song's variants repeat with differences.
	shortLine = 120
	// plainWorth is left to a note that is surely not the melody, as that may be a riff, or a mistake.
	plainWorth = 0.4
	sureTune   = 10 // from which a note has its whole worth
)

func newOutline(line int, from catalog.Notes) *outline {
	t := &outline{line: line, strophe: isStrophe(from)}
	waits := waitsOf(from)
	kept, looped := firstStatements(from)
	for _, at := range kept {
		t.pace += fastLog(waits[at]) / float32(len(kept))
	}
	t.notes = make([]note, len(kept))
	time, packed := float32(0), catalog.Notes{}
	for i, at := range kept {
		n := &t.notes[i]
		*n = note{at: at, pitch: from.Pitches[at], class: from.Pitches[at] % 12, wait: fastLog(waits[at]), time: time}
		length := min(max(1+0.4*(n.wait-t.pace), 0.3), 1.6)
		n.worth = surprise(from.Pitches[:at+1]) * length * (plainWorth + (1-plainWorth)*min(1, float32(from.Tune(int(at)))/sureTune))
		if looped[at] {
			n.worth /= 3
		}
		for back := range min(i, reach) {
			n.since[back] = fastLog(time - t.notes[i-1-back].time)
		}
		packed.Pitches, packed.Onsets = append(packed.Pitches, n.pitch), append(packed.Onsets, uint32(1000*time))
		time += waits[at]
	}
	t.favourRarePitches()
	t.addChanges(line, packed)
	return t
}

// waitsOf returns the seconds from each note to the next.
func waitsOf(notes catalog.Notes) []float32 {
	const shortest, longest = 0.03, 2.0
	waits := make([]float32, notes.Len())
	for i := range waits {
		wait := uint32(notes.Lengths[i])
		if i+1 < len(waits) {
			wait = notes.Onsets[i+1] - notes.Onsets[i]
		}
		waits[i] = min(max(float32(wait)/1000, shortest), longest)
	}
	return waits
}

// firstStatements returns the notes that are in no passage whose intervals the line has had before,
// and marks those whose passage comes so often that it is a loop.
func firstStatements(notes catalog.Notes) (kept []int32, looped []bool) {
	const repeatNotes, loopTimes = 10, 8    // the shortest passage that counts as a repeat; how often a loop comes
	type passage struct{ times, end int32 } // where it is first seen
	allowed := int32(1)
	if notes.Len() <= shortLine {
		allowed = 2
	}
	seen, repeated := make(map[uint64]passage, notes.Len()), make([]bool, notes.Len())
	looped = make([]bool, notes.Len())
	key := uint64(0)
	for i := 1; i < notes.Len(); i++ {
		key = (key<<7 | uint64(notes.Pitches[i]-notes.Pitches[i-1])&127) & (1<<(7*(repeatNotes-1)) - 1)
		if i < repeatNotes-1 {
			continue
		}
		p := seen[key]
		p = passage{p.times + 1, cmp.Or(p.end, int32(i))}
		seen[key] = p
		// The ends of a repeat stay, to join it to what comes before and after.
		for j := i - repeatNotes + 3; j < i-1 && p.times > allowed; j++ {
			repeated[j] = true
		}
		for back := 0; back < repeatNotes && p.times >= loopTimes; back++ {
			looped[i-back], looped[int(p.end)-back] = true, true
		}
	}
	kept = make([]int32, 0, notes.Len())
	for i, is := range repeated {
		if !is {
			kept = append(kept, int32(i))
		}
	}
	return kept, looped
}

// surprise says how little the last of some pitches follows from those before it.
func surprise(pitches []uint8) float32 {
	last := len(pitches) - 1
	if last < 4 {
		return 1
	}
	step := func(back int) int { return int(pitches[last-back]) - int(pitches[last-back-1]) }
	goesOn := func(back int) bool { return step(back)*step(0) > 0 && !isLeap(step(back)) }
	switch now := step(0); {
	case now == 0 && step(1) == 0:
		return 0.9
	case now == -step(1) && now == step(2), goesOn(0) && goesOn(1) && goesOn(2) && goesOn(3): // a trill or a scale
		return 0.5
	case !isLeap(now):
		return 1
	}
	return 1.2
}

// favourRarePitches lowers the worth of the pitch classes that an outline dwells on, which match by chance, and sums the rest.
func (t *outline) favourRarePitches() {
	var all float32
	for _, n := range t.notes {
		t.classes[n.class], all = t.classes[n.class]+n.worth, all+n.worth
	}
	for i := range t.notes {
		n := &t.notes[i]
		n.worth *= 1.2 - t.classes[n.class]/all
		n.before, t.worth = t.worth, t.worth+n.worth
	}
}

// fastLog is within 0.005 of the natural logarithm.
func fastLog(x float32) float32 {
	bits := math.Float32bits(x)
	m := math.Float32frombits(bits&(1<<23-1) | 127<<23)
	return math.Ln2 * (float32(int(bits>>23)-127) + (m-1)*(1.3465-0.3465*(m-1)))
}
