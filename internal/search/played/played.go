// Package played finds notes that were played or typed. It goes through the stages of package sung, in the
// rounds of a search.Driver, but takes the query's top line and its other voices as they are (Performance).
//
// The quick test follows the query note by note from each guess (guess.go). The alignment is the best chain of
// matching notes, and the score is the share of notes in that chain, less slips in timing (alignment.go).
package played

import (
	"context"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// round is one attempt at a performance. Short windows survive more slips, but need more guesses.
type round struct {
	window  int // notes
	guesses int
	repeats bool // also look up the stretches that have too few changes of pitch for a window
}

var rounds = [...]round{
	{window: 7, guesses: 800},
	{window: 6, guesses: 4_000},
	{window: 5, guesses: 15_000, repeats: true},
	{window: search.MinWindow, guesses: 30_000},
}

// Passagework fits many pieces fairly well, so only a close fit ends a search early.
var efforts = [...]search.Round{{Echoed: 4, Aligned: 14, Score: 0.7}, {Echoed: 6, Aligned: 20, Score: 0.55}, {Echoed: 15, Aligned: 40}, {Echoed: 15, Aligned: 40}}

type engine struct {
	*search.Driver[guess]
	score      *catalog.Reader // all the notes of a guess's file
	query      Performance
	lead, all  []struck
	anyOctave  bool // some of the query's octaves are guesses
	allGuessed bool // all are, and none of its notes is left out of the alignment
	aligner    aligner
	judge      search.Judge
	hits       []search.Scored
}

// Search ranks the files that hold a performance, wrong, missing and extra notes notwithstanding.
func Search(ctx context.Context, c *catalog.Catalog, query Performance, options search.Options) ([]search.Match, error) {
	if err := search.NeedNotes(len(query.Lead.Notes), search.MinRankedNotes); err != nil {
		return nil, err
	}
	d, telling := search.NewDriver[guess](c, options), search.TellingChanges(c, query.Lead)
	whole, err := search.IsomorphicHits(ctx, c, d.Within, query.Lead, telling)
	if open := query.open(); err == nil && open != nil {
		var others []search.Scored
		others, err = search.OtherWayHits(ctx, c, d.Within, query.Lead, open)
		whole = append(whole, others...)
	}
	if err != nil {
		return nil, err
	}
	notes := len(query.Lead.Notes)
	query = query.opening()
	s := &engine{
		Driver: d, score: c.NewReader(), query: query, lead: struckOf(query.Lead.Notes), all: struckOf(query.Notes), hits: whole,
		anyOctave: query.open() != nil, allGuessed: len(query.Guessed) == notes && !slices.Contains(query.Guessed[1:], false),
		judge: query.Lead.Judge(telling * float64(len(query.Lead.Notes)) / float64(notes)),
	}
	for i := 0; s.anyOctave && i < len(s.lead); i++ {
		s.lead[i].anyOctave, s.all[i].anyOctave = true, true
	}
	// With many places of the very shape, the melody is too short for near misses to be of interest.
	tried := 2
	for tried < len(rounds) && len(whole) <= rounds[tried-1].guesses {
		tried++
	}
	return d.Run(ctx, s, efforts[:tried])
}

func (s *engine) Place(g *guess) (search.Place, bool) {
	note := s.Line.MoveTo(g.slot)
	start := note - indexAt(s.lead, g.time)
	if s.query.Lead.Timed {
		first, last := s.lead[0].time, s.lead[len(s.lead)-1].time
		quarter := max(last-first, 0.01) / 4
		start = int((float32(s.Line.Onset(note))/1000*g.pace - (g.time - first)) / quarter)
	}
	return search.Place{Line: s.Line.Slot(0), Shift: g.shift, Start: start}, true
}

func (s *engine) Align(guesses []guess) []search.Match {
	for _, g := range guesses {
		s.hits = s.align(s.hits, s.Line.MoveTo(g.slot), g)
	}
	return search.RankFiles(s.Catalog, slices.Clone(s.hits), s.Options, search.DropOverlaps, s.judge)
}

// align tries a guess against its line alone, which is open, and against all the notes of its score,
// where a tune may lie under other notes or pass between parts.
func (s *engine) align(hits []search.Scored, note int, g guess) []search.Scored {
	timed := s.query.Lead.Timed
	best := s.aligner.alongLine(s.lead, s.Line, note, g, timed)
	if s.score.OpenAll(s.Line.File()); timed && (s.score.Len() > s.Line.Len() || len(s.all) > len(s.lead)) {
		if among := s.aligner.amongAll(s.all, s.score, s.Line.Onset(note), g); among.score > best.score {
			best = among
		}
	}
	from, to := s.Line.Search(best.from), s.Line.Search(best.to+1)
	if best.score <= 0 || to <= from {
		return hits
	}
	if s.allGuessed {
		if score, ok := search.InAnyOctaves(s.Line, from, s.query.Lead); ok {
			return append(hits, search.Scored{Slot: s.Line.Slot(from), Notes: len(s.lead), Score: score})
		}
	}
	prominence := float32(1) // of a whole texture, whichever line it was found by
	if len(s.all) == len(s.lead) {
		var returns float32
		if !timed {
			returns = search.Returns(s.Line, from, to)
		}
		prominence = search.Prominence(s.Line, from, to, timed, returns)
	}
	return append(hits, search.Scored{Slot: s.Line.Slot(from), Notes: to - from, Score: search.Inexact(best.score, prominence), Alignment: &best.fit})
}

// Performance is a query whose notes are known: played or typed.
type Performance struct {
	Lead  search.Melody // the line most likely to be the tune
	Lines [][]midi.Note // any other lines worth looking up
	Notes []midi.Note   // all of them, chords included, by start
	// Guessed marks the notes of the lead that were typed without an octave. It may be nil.
	Guessed []bool
}

func NewPerformance(notes []midi.Note, lines []pitch.Line) Performance {
	p := Performance{Lead: search.Melody{Notes: pitch.TopLine(notes), Timed: true}, Notes: notes}
	for _, line := range lines {
		if !slices.Equal(line.Notes, p.Lead.Notes) {
			p.Lines = append(p.Lines, line.Notes)
		}
	}
	return p
}

// Of a longer performance only the opening is aligned. It may still match whole in the tree.
const maxLeadNotes, maxPlayedNotes = 48, 160

func (p Performance) opening() Performance {
	const maxOtherLines = 4 // bounds the work when a whole arrangement is given as the query
	until := math.Inf(1)
	if len(p.Lead.Notes) > maxLeadNotes {
		until = p.Lead.Notes[maxLeadNotes].Start
	}
	if len(p.Notes) > maxPlayedNotes {
		until = min(until, p.Notes[maxPlayedNotes].Start)
	}
	upTo := func(notes []midi.Note, least int) []midi.Note {
		for least < len(notes) && notes[least].Start < until {
			least++
		}
		return notes[:least]
	}
	opening := Performance{Lead: search.Melody{Notes: upTo(p.Lead.Notes, search.MinRankedNotes), Timed: p.Lead.Timed}, Notes: upTo(p.Notes, search.MinRankedNotes)}
	if p.Guessed != nil {
		opening.Guessed = p.Guessed[:len(opening.Lead.Notes)]
	}
	for _, line := range p.Lines {
		if line = upTo(line, 0); len(line) >= search.MinWindow && len(opening.Lines) < maxOtherLines {
			opening.Lines = append(opening.Lines, line)
		}
	}
	if len(opening.Notes) == len(opening.Lead.Notes) && opening.Lead.IsEven() {
		opening.Lead.Timed = false
	}
	return opening
}

// open marks the notes of the lead to which the step may go either way, or is nil if there are none.
func (p Performance) open() []bool {
	open := make([]bool, len(p.Guessed))
	for i := 1; i < len(open); i++ {
		open[i] = p.Guessed[i] || p.Guessed[i-1] && slices.Contains(p.Guessed[1:i], true)
	}
	if !slices.Contains(open, true) {
		return nil
	}
	return open
}

// struck is a note of a performance.
type struck struct {
	time      float32
	cut       float32 // the most seconds that may have been cut from the waits before it
	pitch     int
	anyOctave bool
}

func struckOf(notes []midi.Note) []struck {
	all := make([]struck, len(notes))
	for i, note := range notes {
		all[i] = struck{time: float32(note.Start), pitch: int(note.Pitch)}
		if i > 0 {
			all[i].cut = all[i-1].cut + search.CutShort(all[i].time-all[i-1].time)
		}
	}
	return all
}

// offFrom returns how many semitones a note is from a pitch, in whichever octave it may be.
func (n struck) offFrom(pitch int) int {
	off := max(pitch-n.pitch, n.pitch-pitch)
	if n.anyOctave {
		return min(off%12, 12-off%12)
	}
	return off
}
