package mixed

import (
	"context"
	"fmt"

	"melodyfind/internal/hear/chords"
	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// effort is how hard one round looks.
type effort struct {
	lines    func(*chords.Sound) [][]midi.Note
	window   int // notes; short windows survive more mishearings, but need more guesses
	guesses  int
	retested int // of the best, which get a quick test against all the notes of their scores
}

const longWindow = 6

var (
	rounds  = []search.Round{{Echoed: 10, Aligned: 40}, {Echoed: 10, Aligned: 80}, {Echoed: 10, Aligned: 80}}
	efforts = [...]effort{
		{lines: plainLines, window: longWindow, guesses: 8_000, retested: 600},
		{lines: allLines, window: longWindow - 1, guesses: 40_000, retested: 3_000},
		{lines: plainLines, window: search.MinWindow, guesses: 50_000, retested: 3_000},
	}
)

// soundSearch is the search.Engine for one stretch of a recording.
type soundSearch struct {
	*search.Driver[guess]
	sound    *chords.Sound
	start    float64         // of the sound in its recording, in seconds
	score    *catalog.Reader // all the notes of the file of the driver's line
	evidence *evidence
	aligner  *aligner
	classes  *classComparer

	lookedUp   map[windowKey]bool
	candidates []Candidate
}

// leastNotes is the fewest clear notes that are searched for.
const leastNotes = 5

func newSoundSearch(c *catalog.Catalog, sound *chords.Sound, start float64, options search.Options) (*soundSearch, error) {
	if len(sound.ClearNotes()) < leastNotes {
		return nil, fmt.Errorf("%w: fewer than %d notes were heard; play for five to ten seconds", search.ErrTooShort, leastNotes)
	}
	e := newEvidence(sound)
	return &soundSearch{
		Driver: search.NewDriver[guess](c, options), sound: sound, start: start, score: c.NewReader(),
		evidence: e, aligner: newAligner(e), classes: newClassComparer(sound), lookedUp: map[windowKey]bool{},
	}, nil
}

// searchSound ranks the files that hold a sound, which starts some seconds into its recording.
func searchSound(ctx context.Context, c *catalog.Catalog, sound *chords.Sound, start float64, options search.Options) ([]search.Match, error) {
	s, err := newSoundSearch(c, sound, start, options)
	if err != nil {
		return nil, err
	}
	return s.Run(ctx, s, rounds)
}

// Survey returns every passage that a search for a sound aligns, for the fit of Weights.
func Survey(ctx context.Context, c *catalog.Catalog, sound *chords.Sound, options search.Options) ([]Candidate, error) {
	s, err := newSoundSearch(c, sound, 0, options)
	if err != nil {
		return nil, err
	}
	_, err = s.Run(ctx, s, rounds)
	return s.candidates, err
}

// Propose follows each seed's line through the sound, and then the whole scores of the best.
func (s *soundSearch) Propose(ctx context.Context, round int) error {
	// fewWindows keeps a short clip, which no number of guesses would make sure, from taking as long as a whole one.
	const fewWindows = 60
	e := efforts[round]
	s.TakeBest(0)
	windows := s.windowsOf(e.lines(s.sound), e.window)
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
	middle := float32(s.Line.Onset(s.Line.MoveTo(g.slot))) + float32(int32(s.evidence.frames/2)-g.frame)/g.pace
	return search.Place{Line: s.Line.Slot(0), Shift: int(g.shift), Start: int(middle / 1000)}, true
}

func (s *soundSearch) Align(guesses []guess, _ int) []search.Match {
	for _, g := range guesses {
		s.assess(s.Line.MoveTo(g.slot), g)
	}
	return s.rank()
}
