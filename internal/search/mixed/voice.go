package mixed

import (
	"context"
	"errors"
	"math"

	"melodyfind/internal/hear/chords"
	"melodyfind/internal/search"
	"melodyfind/internal/search/sung"
)

// consultSung asks package sung about the singer of a mix. It forgives a wandering key and a loose rhythm, as the
// evidence for each pitch does not. Its best passages are assessed like any other, and its verdict is one more clue.
func (s *soundSearch) consultSung(ctx context.Context) error {
	const assessed, doubt, unfound = 10, 0.002, 0.001 // matches; what is added to the chance of a mistake; the odds of any other file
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
