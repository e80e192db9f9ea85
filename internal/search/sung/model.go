package sung

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/binary"
	"slices"
	"sync"

	"melodyfind/internal/melody/net"
	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
)

// Model is what internal/tools/fithum fits.
type Model struct {
	Changes, Notes net.Net
	Passage        []net.Row // one, with a weight for each Clue
}

// Rows returns the weights as weights.bin has them, in little-endian float32.
func (m *Model) Rows() []net.Row { return slices.Concat(m.Changes, m.Notes, m.Passage) }

//go:embed weights.bin
var weightFile []byte

// Fitted returns the model that searches use.
var Fitted = sync.OnceValue(func() *Model {
	m := &Model{make(net.Net, net.Rows(FrameClues)), make(net.Net, net.Rows(int(NoteClues))), make([]net.Row, 1)}
	file := bytes.NewReader(weightFile)
	for _, rows := range [][]net.Row{m.Changes, m.Notes, m.Passage} {
		for i := range rows {
			binary.Read(file, binary.LittleEndian, rows[i][:]) // a test holds the file to its size
		}
	}
	return m
})

// Finalist is the best alignment with a file, for a fit to learn from.
type Finalist struct {
	File     int
	Evidence Evidence
	hum      *hum
	changes  []int // the frames at which the written pitch does
}

// Finalists runs all but the dearest round of a search, and returns the best files, best first.
func Finalists(ctx context.Context, c *catalog.Catalog, track pitch.Track) (finalists []Finalist, err error) {
	const files = 40
	s, err := newEngine(c, track, search.Options{Top: 1})
	if err != nil {
		return nil, err
	}
	if _, err = s.Run(ctx, unsure{s}, efforts[:len(efforts)-1]); err != nil {
		return nil, err
	}
	slices.SortFunc(s.assessed, byOdds)
	seen := map[int]bool{}
	for _, a := range s.assessed {
		if file := c.FileAt(a.slot); !seen[file] && len(finalists) < files {
			seen[file], finalists = true, s.appendFinalist(finalists, a.guess)
		}
	}
	return finalists, nil
}

type unsure struct{ *engine }

func (u unsure) Align(guesses []guess) []search.Match {
	u.engine.Align(guesses)
	return []search.Match{{}}
}

func (s *engine) appendFinalist(finalists []Finalist, g guess) []Finalist {
	a, ok := s.assess(g)
	if !ok {
		return finalists
	}
	f := Finalist{File: s.Line.File(), Evidence: s.weigh(&a.guess), hum: s.hum}
	f.Evidence.Notes = slices.Clone(f.Evidence.Notes)
	for i, note := range s.aligner.sung[1:] {
		if note.pitch != s.aligner.sung[i].pitch {
			f.changes = append(f.changes, note.from)
		}
	}
	return append(finalists, f)
}

// Frames yields the FrameClues of each frame of the hum, and whether the written pitch changes there.
func (f Finalist) Frames(yield func(clues []float32, changes bool) bool) {
	for frame, clues := range f.hum.frameClues {
		if !yield(clues, slices.Contains(f.changes, frame)) {
			return
		}
	}
}
