package corpus

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"melodyfind/internal/draw"
	"melodyfind/internal/motif"
	"melodyfind/internal/search"
	"melodyfind/pitch"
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

// Overlay is a query moved to the time and key of the passage that it matched, to be drawn over it.
// A contour has an empty one.
type Overlay struct {
	Trace []TracePoint // of a sung query
	Tones []pitch.Tone // of a played or typed one, or all that was heard in a recording of several notes at once
}

// TracePoint is a moment of singing. A Pitch of 0 is a break.
type TracePoint struct {
	Time, Pitch float64
}

// Overlay lays the query over the best occurrence of one of its matches, whose score is given.
// It is empty if the match is not one of that score.
func (q *Query) Overlay(m Match, score *Score) (overlay Overlay) {
	best, err := bestPassage(m, score)
	if err != nil || q.kind == KindContour {
		return overlay
	}
	fit := m.fit
	if len(fit.Anchors) == 0 && best.Notes == len(q.played.Lead.Notes) {
		fit = search.OneForOne(q.played.Lead.Notes, score.NotesOf(best))
	}
	// The unmatched rest of a long query is left out.
	margin := (best.End - best.Start) / 4
	near := func(time float64) bool { return time >= best.Start-margin && time <= best.End+margin }
	for frame, sung := range q.track.Pitch {
		point := TracePoint{Time: fit.Time(float64(frame) * q.track.Step)}
		if sung > 0 {
			point.Pitch = float64(sung) + fit.Shift
		}
		if near(point.Time) && (sung > 0 || frame > 0 && q.track.Pitch[frame-1] > 0) {
			overlay.Trace = append(overlay.Trace, point)
		}
	}
	for _, note := range q.played.Notes {
		if start := fit.Time(note.Start); near(start) {
			overlay.Tones = append(overlay.Tones, pitch.Tone{Start: start, End: fit.Time(note.End), Pitch: float64(note.Pitch) + fit.Shift})
		}
	}
	return overlay
}

// bestPassage returns the best occurrence of a match, once it has seen that the score has those very notes.
func bestPassage(m Match, score *Score) (Passage, error) {
	switch {
	case score == nil:
		return Passage{}, errors.New("there is no score to draw")
	case len(m.Occurrences) == 0:
		return Passage{}, errors.New("the match has no passage to draw")
	}
	best := m.Occurrences[0]
	own, err := score.Passage(best.Line, best.Note, best.Notes)
	const rounding = 0.002 // seconds: an index keeps milliseconds
	same := func(a, b float64) bool { return math.Abs(a-b) < rounding }
	named := score.Path == m.Path || slices.Contains(m.Copies, score.Path) // a copy may hold its notes for longer
	if err == nil && !(same(own.Start, best.Start) && (named || same(own.End, best.End))) {
		err = errors.New("the match is not one of this score")
	}
	return own, err
}

// WriteSVG draws the query over the best occurrence of one of its matches, whose score is given.
// It fails if the match is not one of that score.
func (q *Query) WriteSVG(w io.Writer, m Match, score *Score) error {
	best, err := bestPassage(m, score)
	if err != nil {
		return err
	}
	overlay := q.Overlay(m, score)
	picture := draw.MatchPicture{
		Numbering: score.Numbering,
		Title:     m.Title,
		Caption:   fmt.Sprintf("%s, bar %d: %s match", best.Part, best.Bar, m.Confidence),
		Bars:      score.Bars, Around: score.Notes, Passage: q.Matched(m, score), Played: overlay.Tones,
	}
	for _, point := range overlay.Trace {
		picture.Trace = append(picture.Trace, draw.Point(point))
	}
	return draw.Match(w, picture)
}
