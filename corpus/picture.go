package corpus

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"melodyfind/internal/draw"
	"melodyfind/internal/motif"
)

// WriteSVG draws the whole score as a piano roll, with some of its motifs marked and numbered from 1.
func (s *Score) WriteSVG(w io.Writer, motifs []Motif) error {
	return s.WriteAnalysisSVG(w, Analysis{Motifs: motifs})
}

// WriteAnalysisSVG is WriteSVG with the form as well, as a band of letters.
func (s *Score) WriteAnalysisSVG(w io.Writer, a Analysis) error {
	if err := s.checkRequest(MotifOptions{}); err != nil {
		return err
	}
	picture := draw.MotifPicture{Title: s.Title, Bars: s.Bars, Numbering: s.Numbering, Notes: s.Notes}
	for _, span := range a.Form {
		if !(0 <= span.Start && span.Start <= span.End) {
			return errors.New("a part of the form ends before it starts")
		}
		picture.Form = append(picture.Form, motif.Span(span))
	}
	for _, m := range a.Motifs {
		if len(m.Occurrences) == 0 {
			return errors.New("a motif has no occurrences")
		}
		drawn := draw.Motif{Label: motifLabel(m)}
		for _, o := range m.Occurrences {
			notes := s.OccurrenceNotes(o)
			if notes == nil {
				return errForeignMotif
			}
			drawn.Occurrences = append(drawn.Occurrences, notes)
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
