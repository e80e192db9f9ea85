package corpus

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"melodyfind/internal/draw"
)

// WriteSVG draws the whole score as a piano roll, with some of its motifs marked and numbered from 1.
func (s *Score) WriteSVG(w io.Writer, motifs []Motif) error {
	picture := draw.MotifPicture{Title: s.Title, Bars: s.Bars, Notes: s.Notes}
	for _, m := range motifs {
		if len(m.Occurrences) == 0 {
			return errors.New("a motif has no occurrences")
		}
		drawn := draw.Motif{Label: motifLabel(m)}
		for _, o := range m.Occurrences {
			if _, err := s.Passage(o.Line, o.Note, o.Notes); err != nil {
				return err
			}
			drawn.Occurrences = append(drawn.Occurrences, s.NotesOf(o.Passage))
		}
		picture.Motifs = append(picture.Motifs, drawn)
	}
	return draw.Motifs(w, picture)
}

func motifLabel(m Motif) string {
	const mostNames = 16
	names := strings.Join(m.Names[:min(len(m.Names), mostNames)], " ")
	if len(m.Names) > mostNames {
		names += " …"
	}
	kind := ""
	if m.Kind != MelodicMotif {
		kind = fmt.Sprintf(" (%s)", m.Kind)
	}
	return fmt.Sprintf("%d notes%s, %d times from bar %d: %s", m.Notes, kind, len(m.Occurrences), m.Occurrences[0].Bar, names)
}
