package mixed

import (
	"context"

	"melodyfind/internal/hear"
	"melodyfind/internal/search"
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

func (s *soundSearch) Align(guesses []guess, _ int) []search.Match {
	for _, g := range guesses {
		s.assess(g)
	}
	if s.surveying {
		return nil
	}
	return append(s.earlier, s.candidates).rank(s.Catalog, s.sound.Seconds(), s.Options)
}
