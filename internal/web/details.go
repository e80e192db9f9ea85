package web

import (
	"bytes"
	"math"
	"slices"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
	"melodyfind/midi"
)

const (
	maxAround   = 2000 // more notes than a small picture can show
	marginShare = 0.25 // of a passage's length, shown on either side of it
)

// pointJSON is a time and a sung pitch, which is 0 at a break.
type pointJSON [2]float64

type barRunJSON struct {
	Bar    int     `json:"bar"`
	Start  float64 `json:"start"`
	Length float64 `json:"length"`
	Shift  int     `json:"shift,omitempty"` // from its bars as they are played to the numbers that sheet music prints
}

// heardJSON is a query as it was understood.
type heardJSON struct {
	Kind  corpus.Kind `json:"kind"`
	Notes []wire.Note `json:"notes"`
	Trace []pointJSON `json:"trace,omitempty"`
	All   []wire.Note `json:"all,omitempty"` // the opening notes, if there are more than the melody
}

// detailJSON is what it takes to draw and play the best occurrence of a match.
type detailJSON struct {
	Notes   []wire.Note  `json:"notes"`
	Around  []wire.Note  `json:"around"`
	Bars    []barRunJSON `json:"bars"`
	Trace   []pointJSON  `json:"trace,omitempty"`
	Tones   []wire.Note  `json:"tones,omitempty"`
	Staff   *staffJSON   `json:"staff,omitempty"`
	NoStaff string       `json:"no_staff,omitempty"` // why there is none
	MIDI    []byte       `json:"midi,omitempty"`     // a file of the notes, if they are not simply the passage of the line
}

func heardIn(query *corpus.Query) *heardJSON {
	heard, track := &heardJSON{Kind: query.Kind(), Notes: notesJSON(query.Notes())}, query.Track()
	for frame, sung := range track.Pitch {
		if sung > 0 || frame > 0 && track.Pitch[frame-1] > 0 {
			heard.Trace = append(heard.Trace, pointJSON{round(float64(frame) * track.Step), round(float64(sung))})
		}
	}
	if all := query.Score().Notes; len(all) > len(heard.Notes) {
		heard.All = notesJSON(firstOf(all, maxAround))
	}
	return heard
}

func detailOf(query *corpus.Query, match corpus.Match, score *corpus.Score) (*detailJSON, error) {
	best, notes := match.Occurrences[0], query.Matched(match, score)
	margin := marginShare * (best.End - best.Start)
	from, to := best.Start-margin, best.End+margin
	detail := &detailJSON{
		Notes:  notesJSON(notes),
		Around: notesJSON(notesBetween(score.Notes, from, to)),
		Bars:   barsBetween(score, from, to),
	}
	var err error
	if detail.Staff, err = staffOf(score, best, firstOf(notes, maxWritten)); err != nil {
		detail.NoStaff = err.Error()
	}
	if !slices.Equal(notes, score.NotesOf(best)) {
		var file bytes.Buffer
		if err := query.WriteMatchMIDI(&file, match, score); err != nil {
			return nil, err
		}
		detail.MIDI = file.Bytes()
	}
	overlay := query.Overlay(match, score)
	for _, point := range overlay.Trace {
		detail.Trace = append(detail.Trace, pointJSON{round(point.Time), round(point.Pitch)})
	}
	for _, tone := range overlay.Tones {
		detail.Tones = append(detail.Tones, wire.Note{Pitch: round(tone.Pitch), Start: round(tone.Start), End: round(tone.End)})
	}
	return detail, nil
}

func notesBetween(notes []midi.Note, from, to float64) (between []midi.Note) {
	for i := 0; i < len(notes) && notes[i].Start < to && len(between) < maxAround; i++ {
		if notes[i].End > from {
			between = append(between, notes[i])
		}
	}
	return between
}

// barsBetween returns the runs of equal bars that reach into a stretch of time: at least one.
func barsBetween(score *corpus.Score, from, to float64) (runs []barRunJSON) {
	bars := score.Bars
	if len(bars) == 0 {
		return []barRunJSON{{Bar: 1, Length: bars.Start(2)}}
	}
	jumps := score.Numbering
	for i, run := range bars {
		add := func(bar int) {
			start := run.Start + float64(bar-run.Number)*run.Length
			if start <= from {
				runs = runs[:0]
			}
			if start < to || len(runs) == 0 {
				runs = append(runs, barRunJSON{bar, start, run.Length, score.Numbering.Printed(bar) - bar})
			}
		}
		for add(run.Number); len(jumps) > 0 && (i+1 == len(bars) || jumps[0].Bar < bars[i+1].Number); jumps = jumps[1:] {
			if jumps[0].Bar > run.Number {
				add(jumps[0].Bar)
			}
		}
	}
	return runs
}

func notesJSON(notes []midi.Note) []wire.Note {
	converted := make([]wire.Note, len(notes))
	for i, note := range notes {
		converted[i] = wire.Note{Pitch: float64(note.Pitch), Start: round(note.Start), End: round(note.End)}
	}
	return converted
}

// round keeps three decimals, which is finer than the eye or the ear.
func round(x float64) float64 { return math.Round(x*1000) / 1000 }
