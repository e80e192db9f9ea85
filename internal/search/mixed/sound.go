package mixed

import (
	"context"
	"fmt"
	"iter"

	"melodyfind/internal/hear/chords"
	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
	"melodyfind/midi"
)

// round is one attempt at a sound. A search stops after the first that gives a strong match.
type round struct {
	lines    func(*chords.Sound) [][]midi.Note
	window   int // notes; short windows survive more mishearings, but need more guesses
	guesses  int
	retested int // of the best, which get a quick test against all the notes of their scores
	files    int // that get an alignment
}

const longWindow = 6

var rounds = [...]round{
	{lines: plainLines, window: longWindow, guesses: 8_000, retested: 600, files: 40},
	{lines: allLines, window: longWindow - 1, guesses: 40_000, retested: 3_000, files: 80},
	{lines: plainLines, window: search.MinWindow, guesses: 50_000, retested: 3_000, files: 80},
}

type soundSearch struct {
	catalog     *catalog.Catalog
	options     search.Options
	sound       *chords.Sound
	start       float64         // of the sound in its recording, in seconds
	line, score *catalog.Reader // a guess's line, and all the notes of its file
	seeder      *tree.Seeder
	evidence    *evidence
	aligner     *aligner
	classes     *classComparer

	lookedUp   map[windowKey]bool
	tried      search.RecentKeys
	aligned    map[place]float32 // the worth of the guess that was aligned there
	guesses    []guess           // of this round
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
		catalog: c, options: options, sound: sound, start: start, line: c.NewReader(), score: c.NewReader(),
		seeder: search.NewScope(c, options).Seeder(c), evidence: e, aligner: newAligner(e), classes: newClassComparer(sound),
		lookedUp: map[windowKey]bool{}, aligned: map[place]float32{},
	}, nil
}

// searchSound ranks the files that hold a sound, which starts some seconds into its recording.
func searchSound(ctx context.Context, c *catalog.Catalog, sound *chords.Sound, start float64, options search.Options) (matches []search.Match, err error) {
	s, err := newSoundSearch(c, sound, start, options)
	if err != nil {
		return nil, err
	}
	for _, r := range rounds {
		if err := s.run(ctx, r); err != nil {
			return nil, err
		}
		if matches = s.rank(); search.IsSure(matches) {
			break
		}
	}
	return matches, nil
}

// Survey returns every passage that a search for a sound aligns, for the fit of Weights.
func Survey(ctx context.Context, c *catalog.Catalog, sound *chords.Sound, options search.Options) ([]Candidate, error) {
	s, err := newSoundSearch(c, sound, 0, options)
	if err != nil {
		return nil, err
	}
	for _, r := range rounds {
		if err := s.run(ctx, r); err != nil {
			return nil, err
		}
	}
	return s.candidates, nil
}

func (s *soundSearch) run(ctx context.Context, r round) error {
	s.guesses = s.guesses[:0]
	if err := s.propose(ctx, s.windowsOf(r.lines(s.sound), r.window), r.guesses); err != nil {
		return err
	}
	s.retest(r.retested)
	search.EchoBest(s.catalog, s.bestFirst(), echoedFiles, func(g *guess) int { return g.slot }, s.testEcho)
	s.alignBest(r.files)
	return ctx.Err()
}

// echoedFiles is how many of the best files have the repeats of their passages tried.
const echoedFiles = 10

func (s *soundSearch) bestFirst() iter.Seq[*guess] {
	const most = 4096 // more than any guess is worth
	return search.CheapestFirst(s.guesses, func(g *guess) float32 { return max(most-g.worth, 0) })
}

// place is the same for most guesses that put the sound in the same passage of a line.
type place struct {
	line   int // its first slot
	shift  int32
	middle int32 // seconds into the score
}

// alignBest aligns the most promising guesses with care, and adds them to the candidates.
func (s *soundSearch) alignBest(files int) {
	room := search.NewShortlist(files, s.options.Top)
	for g := range s.bestFirst() {
		note := s.line.MoveTo(g.slot)
		middle := float32(s.line.Onset(note)) + float32(int32(s.evidence.frames/2)-g.frame)/g.pace
		at := place{s.line.Slot(0), g.shift, int32(middle / 1000)}
		if worth, done := s.aligned[at]; done && worth >= g.worth {
			continue
		}
		admitted, full := room.Admit(s.line.File())
		if full {
			break
		}
		if admitted {
			s.aligned[at] = g.worth
			s.assess(note, *g)
		}
	}
}
