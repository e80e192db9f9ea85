package mixed

import (
	"context"
	"errors"
	"math"

	"melodyfind/internal/hear"
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/search"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// effort is how hard one round looks.
type effort struct {
	window   int // notes; short windows survive more mishearings, but need more guesses
	guesses  int
	retested int // of the best, which get a quick test against all the notes of their scores
}

const longWindow = 6

var (
	rounds  = []search.Round{{Echoed: 10, Aligned: 40}, {Echoed: 10, Aligned: 80}, {Echoed: 10, Aligned: 80}}
	efforts = [...]effort{{longWindow, 10_000, 600}, {longWindow - 1, 35_000, 2_500}, {search.MinWindow, 50_000, 3_000}}
)

// soundSearch is the search.Engine for one passage of a mix.
type soundSearch struct {
	*search.Driver[guess]
	sound *hear.Mix
	start float64 // of the sound in its recording, in seconds
	lines [][]midi.Note
	score *catalog.Reader // all the notes of the file of the driver's line
	// A line is listened for in the lead and the chords together, and all the notes of a score in the chords alone.
	ofLine, ofScore *aligner
	classes         *classComparer

	asSung     map[int]float32 // the clue of each file
	candidates []Candidate
	earlier    pool
	surveying  bool
}

func newSoundSearch(c *catalog.Catalog, sound *hear.Mix, start float64, options search.Options) *soundSearch {
	const ofLead = 0.55 // the share of a line's evidence
	lead, keys := sound.LeadKeys(), inChords.evidence(sound.Struck, sound.Held)
	return &soundSearch{
		Driver: search.NewDriver[guess](c, options), sound: sound, start: start, lines: linesOf(sound), score: c.NewReader(),
		ofLine: newAligner(inLead.evidence(risesOf(lead), lead).blend(keys, 1-ofLead)), ofScore: newAligner(keys),
		classes: newClassComparer(sound.Held), asSung: map[int]float32{},
	}
}

// Survey returns every passage that all the rounds align, for the fit of Weights.
func Survey(ctx context.Context, c *catalog.Catalog, sound *hear.Mix) ([]Candidate, error) {
	s := newSoundSearch(c, sound, 0, search.Options{Top: 1})
	s.surveying = true
	_, err := s.Run(ctx, s, rounds)
	return s.candidates, err
}

// Propose follows each seed's line through the sound, and then the whole scores of the best.
func (s *soundSearch) Propose(ctx context.Context, round int) error {
	// fewWindows keeps a short clip, which no number of guesses would make sure, from taking as long as a whole one.
	const fewWindows = 60
	if round == 0 {
		if err := s.consultSung(ctx); err != nil {
			return err
		}
	}
	e := efforts[round]
	s.TakeBest(0)
	windows := windowsOf(s.lines, e.window)
	for _, window := range windows {
		if err := ctx.Err(); err != nil {
			return err
		}
		for slot := range s.Seeder.Find(window.Window, e.guesses/max(len(windows), fewWindows)) {
			if g, ok := s.guessAt(slot, window.Changes); ok && s.isNew(g) {
				s.keep(s.testLine(g))
			}
		}
	}
	for _, g := range s.TakeBest(e.retested) {
		s.keep(s.testScore(g))
	}
	return nil
}

// ProposeEcho allows for a passage that comes back in another key.
func (s *soundSearch) ProposeEcho(g guess, echo int) {
	g.shift -= int32(s.Line.Pitch(s.Line.MoveTo(g.slot)))
	g.shift += int32(s.Line.Pitch(s.Line.MoveTo(echo)))
	if g.slot = echo; s.isNew(g) {
		s.keep(s.testScore(s.testLine(g)))
	}
}

func (s *soundSearch) keep(g guess) {
	const most = 4096 // more than any guess is worth
	s.Keep(g, g.slot, max(most-g.worth, 0))
}

// Place goes by the second of the score at which the middle of the sound falls.
func (s *soundSearch) Place(g *guess) (search.Place, bool) {
	middle := float32(s.Line.Onset(s.Line.MoveTo(g.slot))) + float32(int32(s.ofLine.frames/2)-g.frame)/g.pace
	return search.Place{Line: s.Line.Slot(0), Shift: int(g.shift), Start: int(middle / 1000)}, true
}

func (s *soundSearch) Align(guesses []guess) []search.Match {
	for _, g := range guesses {
		s.assess(g)
	}
	if s.surveying {
		return nil
	}
	return append(s.earlier, s.candidates).rank(s.Catalog, s.sound.Seconds(), s.Options)
}

// consultSung asks package sung about the singer of a mix. It forgives a wandering key and a loose rhythm, as the
// evidence for each pitch does not. Its best passages are assessed like any other, and its verdict is one more clue.
func (s *soundSearch) consultSung(ctx context.Context) error {
	const assessed, doubt = 10, 0.002 // matches, and what is added to the chance of a mistake
	// The odds of a file before anything is heard. In a small collection even a poor fit has a fair chance.
	unfound := max(2/float64(s.Catalog.DistinctFiles()), 0.001)
	if !s.sound.HasSinger() {
		return nil
	}
	track, options := s.sound.Voice.Track(), s.Options
	options.Top = assessed
	matches, err := sung.Search(ctx, s.Catalog, track, search.Melody{}, options)
	if errors.Is(err, search.ErrTooShort) {
		return nil
	}
	for _, m := range matches[:min(len(matches), assessed)] {
		s.asSung[m.File] = float32(math.Log1p(m.Chance / (1 - m.Chance + doubt) / unfound))
		// A few notes are tried, since a walk from one that was sung badly may lose its way.
		for _, share := range [...]float64{0.2, 0.5, 0.8} {
			if g, ok := s.guessFrom(m, share); ok {
				s.assess(g)
			}
		}
	}
	return err
}

// guessFrom takes a guess from some way through the best hit of a match.
func (s *soundSearch) guessFrom(m search.Match, share float64) (g guess, ok bool) {
	anchors := m.Alignment.Anchors
	if len(anchors) < 2 {
		return g, false
	}
	first, at, last := anchors[0], anchors[int(share*float64(len(anchors)))], anchors[len(anchors)-1]
	s.Line.OpenLine(m.File, m.Hits[0].Line)
	g = guess{
		slot:  s.Line.Slot(min(s.Line.Search(uint32(max(1000*at.Score-1, 0))), s.Line.Len()-1)),
		frame: int32(min(int(at.Query/chords.Step), s.ofLine.frames-1)),
		pace:  evenPace * float32((last.Query-first.Query)/(last.Score-first.Score)),
		shift: int32(math.Round(m.Alignment.Shift + s.sound.Tuning)),
	}
	return g, g.pace >= minPace && g.pace <= maxPace
}

// The clues. A line is all that another arrangement shares with a score, so the score's other notes
// can only add to what it earns.
const (
	lineWorth     = iota // the root of its alignment's worth, as chance varies more the more notes there are
	lineLikeness         // of its pitch classes to those that were heard
	addedLikeness        // when all the notes of the score join the line
	lineTune             // how much the line is the melody there, from 0 to 1
	sungOdds             // by how much package sung sets the file above one that it does not find
	clueCount
)

// Clues is what speaks for a passage.
type Clues [clueCount]float32

// Candidate is a passage that was aligned.
type Candidate struct {
	File  int
	Clues Clues
	Prior float32 // the log odds of its key and tempo

	slot, notes int
	fit         search.Alignment
}

// Odds returns the log odds that a candidate is what was played, but for a constant.
func (c *Candidate) Odds() float32 {
	odds := c.Prior
	for i, clue := range c.Clues {
		odds += Weights[i] * clue
	}
	return odds
}

// assess aligns a guess against its line, and against all the notes of its score.
func (s *soundSearch) assess(g guess) {
	note := s.Line.MoveTo(g.slot)
	best := s.ofLine.align(s.Line, note, g)
	c := Candidate{File: s.Line.File(), Prior: g.prior()}
	c.Clues = Clues{lineWorth: dsp.Sqrt(best.worth), lineLikeness: s.classes.likeness(s.Line, best, g), sungOdds: s.asSung[c.File]}
	if s.score.OpenAll(c.File); s.score.Len() > s.Line.Len() {
		among := s.ofScore.align(s.score, s.score.Search(s.Line.Onset(note)), g)
		c.Clues[addedLikeness] = max(s.classes.likeness(s.score, among, g)-c.Clues[lineLikeness], 0)
		if among.worth > best.worth {
			best = among
		}
	}
	if len(best.path) < search.MinWindow {
		return
	}
	from, to := s.Line.Search(best.path[0].onset), s.Line.Search(best.path[len(best.path)-1].onset+1)
	if to <= from {
		return
	}
	c.slot, c.notes = s.Line.Slot(from), to-from
	c.Clues[lineTune] = search.TuneOf(s.Line, from, to)
	c.fit = search.Alignment{Shift: float64(g.shift), Anchors: make([]search.Anchor, len(best.path))}
	for i, p := range best.path {
		c.fit.Anchors[i] = search.Anchor{Query: s.start + float64(p.frame)*chords.Step, Score: float64(p.onset) / 1000}
	}
	s.candidates = append(s.candidates, c)
}
