package rank

import (
	"cmp"
	"context"
	"slices"

	"melodyfind/internal/catalog"
	"melodyfind/internal/sketch"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Performance is a query whose notes are known: played or typed.
type Performance struct {
	Lead  Melody        // the line most likely to be the tune
	Lines [][]midi.Note // any other lines worth looking up
	Notes []midi.Note   // all of them, chords included, by start
}

const (
	// Of a longer performance only the opening is aligned. It may still match whole in the tree.
	maxLeadNotes, maxPlayedNotes = 48, 160
)

// guess is a seed's claim that a moment of the query is a note of a line, in some key and tempo.
type guess struct {
	slot  uint32
	time  float32 // seconds into the query
	pace  float32 // seconds of the query for each second of the line
	shift int     // semitones from the query to the line
	score float32
}

type playedSearch struct {
	catalog *catalog.Catalog
	notes   catalog.Notes
	query   Performance
	lead    []struck
	all     []struck
	seeder  seeder
	chainer chainer
	tried   map[uint64]struct{}
	guesses []guess
}

// struck is a note of a performance.
type struck struct {
	time  float32
	pitch int
}

func struckOf(notes []midi.Note) []struck {
	all := make([]struck, len(notes))
	for i, note := range notes {
		all[i] = struck{float32(note.Start), int(note.Pitch)}
	}
	return all
}

// opening returns the notes that start no later than a time.
func opening(notes []midi.Note, until float64) []midi.Note {
	end := 0
	for end < len(notes) && notes[end].Start <= until {
		end++
	}
	return notes[:end]
}

// Played ranks the files that hold a performance, wrong, missing and extra notes notwithstanding.
func Played(ctx context.Context, c *catalog.Catalog, query Performance, options Options) ([]Match, error) {
	if err := needNotes(len(query.Lead.Notes), minRankedNotes); err != nil {
		return nil, err
	}
	within := newScope(c, options)
	hits, err := isomorphicHits(ctx, c, within, query.Lead)
	if err != nil {
		return nil, err
	}
	s := newPlayedSearch(c, within, query)
	for _, line := range append([][]midi.Note{query.Lead.Notes}, query.Lines...) {
		if err := s.propose(ctx, opening(line, float64(s.all[len(s.all)-1].time)+0.001)); err != nil {
			return nil, err
		}
	}
	hits = append(hits, s.alignBest(options)...)
	markIsomorphic(hits)
	return rankFiles(c, hits, options, dropOverlaps, judgeNotes(query.Lead)), nil
}

func newPlayedSearch(c *catalog.Catalog, within *scope, query Performance) *playedSearch {
	lead, all := query.Lead.Notes, query.Notes
	until := min(lead[min(len(lead), maxLeadNotes)-1].Start, all[min(len(all), maxPlayedNotes)-1].Start)
	until = max(until, lead[minRankedNotes-1].Start)
	if len(lead) <= maxLeadNotes && len(all) <= maxPlayedNotes {
		until = all[len(all)-1].Start
	}
	all = opening(all, until)
	return &playedSearch{
		catalog: c, notes: c.Slots(), query: query,
		lead: struckOf(opening(lead, until)), all: struckOf(all[:min(len(all), 2*maxPlayedNotes)]),
		seeder: seeder{catalog: c, scope: within, depth: int(P.PDepth), crowd: int(P.Crowd)},
		tried:  map[uint64]struct{}{},
	}
}

// markIsomorphic passes the mark on to the alignments that came to the same passage as the tree's exact search.
func markIsomorphic(hits []scored) {
	for i := len(hits) - 1; i >= 0 && !hits[i].isomorphic; i-- {
		aligned := &hits[i]
		aligned.isomorphic = slices.ContainsFunc(hits[:i], func(exact scored) bool {
			if !exact.isomorphic || aligned.slot < exact.slot || aligned.slot+aligned.notes > exact.slot+exact.notes {
				return false
			}
			aligned.slot, aligned.notes, aligned.fit = exact.slot, exact.notes, exact.fit
			return true
		})
	}
}

// propose looks up each window of a line, and follows each hit through the query.
func (s *playedSearch) propose(ctx context.Context, line []midi.Note) error {
	var changes []change
	for _, note := range (Melody{Notes: line}).changes().Notes {
		changes = append(changes, change{onset: note.Start, pitch: float64(note.Pitch)})
	}
	limits := sketch.Limits{Interval: uint8(P.PLimI), Position: 2}
	if s.query.Lead.Timed {
		limits.Time = uint8(P.PLimT)
	}
	windows := windowsOf(changes, 1, limits, slack{})
	s.seeder.quota = int(P.PBudget) / max(len(windows), 4)
	for _, w := range windows {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, hit := range s.seeder.find(&w) {
			s.consider(hit.slot, w.changes)
		}
	}
	return nil
}

const minPlayedPace, maxPlayedPace = 0.1, 10

func (s *playedSearch) consider(slot uint32, window []change) {
	// The middle of three is the key and the tempo even if one note is wrong.
	var shifts [minWindow]int
	var paces [minWindow - 1]float32
	at := int(slot)
	for i := range shifts {
		shifts[i] = int(s.notes.Pitches[at]) - int(window[i].pitch)
		if i < len(paces) {
			from := at
			for s.notes.Pitches[at] == s.notes.Pitches[from] && s.notes.Onsets[at] != catalog.LineEnd {
				at++
			}
			paces[i] = float32(window[i+1].onset-window[i].onset) * 1000 / float32(max(s.notes.Onsets[at]-s.notes.Onsets[from], 1))
		}
	}
	g := guess{slot: slot, time: float32(window[0].onset), shift: middleOf(shifts[0], shifts[1], shifts[2])}
	g.pace = float32(window[len(paces)].onset-window[0].onset) * 1000 / float32(max(s.notes.Onsets[at]-s.notes.Onsets[slot], 1))
	g.pace = (g.pace + middleOf(paces[0], paces[1], paces[2])) / 2
	if s.query.Lead.Timed && (g.pace < minPlayedPace || g.pace > maxPlayedPace) {
		return
	}
	key := uint64(slot)<<32 | uint64(uint32(g.time*32))
	if _, done := s.tried[key]; done {
		return
	}
	s.tried[key] = struct{}{}
	line := s.catalog.LineAt(int(slot))
	if s.query.Lead.Timed {
		g.score = followInTime(s.lead, s.catalog.AllNotes(s.catalog.FileOf(line)), s.notes.Onsets[slot], g)
	} else {
		g.score = followInOrder(s.lead, s.catalog.Line(line), int(slot)-s.catalog.FirstSlot(line), g)
	}
	s.guesses = append(s.guesses, g)
}

func middleOf[T cmp.Ordered](a, b, c T) T { return max(min(a, b), min(max(a, b), c)) }

// alignBest aligns the most promising guesses with care.
func (s *playedSearch) alignBest(options Options) (hits []scored) {
	slices.SortFunc(s.guesses, func(a, b guess) int { return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.slot, b.slot)) })
	type place struct{ line, shift, start int }
	seen := map[place]bool{}
	room := newShortlist(int(P.PFinal), options.Top)
	for _, g := range s.guesses {
		line := s.catalog.LineAt(int(g.slot))
		at := place{line, g.shift, int(g.slot) - indexAt(s.lead, g.time)}
		if s.query.Lead.Timed {
			// In quarters of the query's length.
			at.start = int(4 * (float32(s.notes.Onsets[g.slot])/1000 - (g.time-s.lead[0].time)/g.pace) / ((s.lead[len(s.lead)-1].time - s.lead[0].time + 0.01) / g.pace))
		}
		if seen[at] {
			continue
		}
		seen[at] = true
		admitted, full := room.admit(s.catalog.FileOf(line))
		if full {
			break
		}
		if admitted {
			hits = s.align(hits, line, g)
		}
	}
	return hits
}

// align tries a guess against its line alone, and against all the notes of its score,
// where a tune may lie under other notes or pass between parts.
func (s *playedSearch) align(hits []scored, line int, g guess) []scored {
	notes, first := s.catalog.Line(line), s.catalog.FirstSlot(line)
	timed := s.query.Lead.Timed
	best := s.chainer.alongLine(s.lead, notes, int(g.slot)-first, g, timed)
	if all := s.catalog.AllNotes(s.catalog.FileOf(line)); timed && (all.Len() > notes.Len() || len(s.all) > len(s.lead)) {
		if among := s.chainer.amongAll(s.all, all, s.notes.Onsets[g.slot], g); among.score > best.score {
			best = among
		}
	}
	if best.score <= 0 {
		return hits
	}
	from, _ := slices.BinarySearch(notes.Onsets, best.from)
	to, _ := slices.BinarySearch(notes.Onsets, best.to+1)
	if to <= from {
		return hits
	}
	return append(hits, scored{slot: uint32(first + from), notes: uint32(to - from), score: mostOtherwise * best.score, fit: &best.fit})
}

// maxOtherLines bounds the work when a whole arrangement is given as the query.
const maxOtherLines = 4

// NewPerformance makes a performance of a score's notes and lines.
func NewPerformance(notes []midi.Note, lines []pitch.Line) Performance {
	p := Performance{Lead: Melody{Notes: pitch.TopLine(notes), Timed: true}, Notes: notes}
	for _, line := range lines {
		if len(p.Lines) < maxOtherLines && !slices.Equal(line.Notes, p.Lead.Notes) {
			p.Lines = append(p.Lines, line.Notes)
		}
	}
	return p
}
