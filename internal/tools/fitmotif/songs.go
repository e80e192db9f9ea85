package main

import (
	"context"
	"math"
	"slices"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/ingest"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/melody"
	"melodyfind/internal/motif"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// title is the notes of each place where a song has the words of its title.
type title struct {
	first  string // syllable, by which versions of a song are held out together
	places [][]midi.Note
}

// readSongs makes a set of the files under a folder that have their title three times or more. It hides their lyrics.
func readSongs(folder string) (pieces []piece) {
	discover.Each(context.Background(), folder, func(file discover.File) {
		data, _ := file.Read() // a collection has files that are no scores
		if score, err := midi.ReadNamed(file.Path, data); err == nil {
			if t := titleOf(score); len(t.places) >= 3 {
				score.Lyrics = nil
				pieces = append(pieces, newPiece("songs", motif.Title, 1, (*corpus.Score)(ingest.NewScore(file.Path, score)), t))
			}
		}
	})
	return pieces
}

// titleOf takes the notes from the part that fits the lyrics best. It has none if no part plays the singer's line.
func titleOf(score *midi.Score) (t title) {
	const leastFit, early, fewestNotes = 0.5, 0.08, 2
	places := motif.TitlePlaces(score.Title, score.Lyrics)
	if len(places) == 0 {
		return t
	}
	var singer []midi.Note
	reading, best := melody.Prepare(score), float32(leastFit)
	for p, part := range score.Parts {
		if fit := reading.LyricsFit(p); fit > best {
			singer, best = pitch.TopLine(part.Notes), fit
		}
	}
	for _, place := range places {
		outside := func(n midi.Note) bool {
			return n.Start < score.Lyrics[place[0]].Start-early || n.Start > score.Lyrics[place[1]].Start+early
		}
		if notes := slices.DeleteFunc(slices.Clone(singer), outside); len(notes) >= fewestNotes {
			t.places = append(t.places, notes)
		}
	}
	t.first = strings.ToLower(strings.Trim(score.Lyrics[places[0][0]].Text, " ,\n"))
	return t
}

// worths is above 0 if an occurrence has four in five of the notes of some place, in any octave. It is highest for a
// motif that opens with the title wherever that is, and is not much longer.
func (t title) worths(occurrences [][]midi.Note) []float64 {
	const together, inMiddle = 0.05, 0.4
	same := func(a, b midi.Note) bool { return math.Abs(a.Start-b.Start) < together && a.Pitch%12 == b.Pitch%12 }
	worth := 0.0
	for _, place := range t.places {
		best := 0.0
		for _, notes := range occurrences {
			held := 0
			for _, n := range place {
				if slices.ContainsFunc(notes, func(other midi.Note) bool { return same(n, other) }) {
					held++
				}
			}
			if share := math.Sqrt(float64(held) / float64(len(notes))); 5*held >= 4*len(place) && same(place[0], notes[0]) {
				best = max(best, share)
			} else if 5*held >= 4*len(place) {
				best = max(best, inMiddle*share)
			}
		}
		worth += best / float64(len(t.places))
	}
	return []float64{worth}
}
