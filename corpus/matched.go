package corpus

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"melodyfind/internal/search"
	"melodyfind/midi"
)

const (
	// sameOnset allows for times that were kept as whole milliseconds, or in single precision.
	sameOnset = 0.002
	// nearPitch is how many semitones a note may be off, and still be the one that was meant or a neighbour of it.
	nearPitch = 2
	// A note that is more semitones than these off the query's path is a stray, or surely of another voice.
	strayPitch, foreignPitch = 4, 9
	// strayShare is the share of strays beyond which a line hides its melody.
	strayShare = 0.12
)

// Matched returns the notes of a match's best occurrence that answer to the query, one at a time. That is the whole
// passage, unless its line mixes the melody with accompaniment: then it is the melody alone, from whichever lines hold it.
// It is nil if the match is not one of that score.
func (q *Query) Matched(m Match, score *Score) []midi.Note {
	best, err := bestPassage(m, score)
	if err != nil {
		return nil
	}
	passage, asked := score.NotesOf(best), movedBy(m.fit, q.played.Lead.Notes)
	if len(score.Lines) == 1 || len(asked) == 0 || len(q.played.Notes) > len(asked) || q.kind == KindAudio && q.score != nil {
		return passage // there is no accompaniment, or the query has one too
	}
	var matched []midi.Note
	for _, anchor := range m.fit.Anchors {
		candidates := startingAt(passage, anchor.Score)
		if len(q.track.Pitch) == 0 { // A hum is aligned with one line, and notes also with all of a score.
			candidates = slices.Concat(candidates, startingAt(score.Notes, anchor.Score))
		}
		if len(candidates) > 0 && (matched == nil || anchor.Score > matched[len(matched)-1].Start+sameOnset) {
			wanted := asked[search.NearestNote(asked, anchor.Score)].Pitch
			matched = append(matched, slices.MinFunc(candidates, func(a, b midi.Note) int {
				return cmp.Compare(pitchMiss(a.Pitch, wanted), pitchMiss(b.Pitch, wanted))
			}))
		}
	}
	if len(matched) < search.MinRankedNotes {
		return passage
	}
	hasHoles := slices.ContainsFunc(matched, func(note midi.Note) bool { return !slices.Contains(startingAt(passage, note.Start), note) })
	within := func(semitones int) []midi.Note {
		return slices.DeleteFunc(slices.Clone(passage), func(note midi.Note) bool { return offPath(note, matched) > semitones })
	}
	if hasHoles || float64(len(within(strayPitch))) < (1-strayShare)*float64(len(passage)) {
		return heldAs(withStandIns(matched, passage, asked), asked)
	}
	if melody := within(foreignPitch); len(melody) < len(passage) {
		return heldAs(melody, asked)
	}
	return passage
}

// movedBy puts notes into the time and key of the score.
func movedBy(fit search.Alignment, notes []midi.Note) (moved []midi.Note) {
	for _, note := range notes {
		moved = append(moved, midi.Note{Start: fit.Time(note.Start), End: fit.Time(note.End), Pitch: uint8(max(0, math.Round(float64(note.Pitch)+fit.Shift)))})
	}
	return moved
}

func startingAt(notes []midi.Note, time float64) []midi.Note {
	after := func(time float64) int {
		return sort.Search(len(notes), func(i int) bool { return notes[i].Start > time })
	}
	return notes[after(time-sameOnset):after(time+sameOnset)]
}

func semitones(a, b uint8) int { return int(max(a, b) - min(a, b)) }

// pitchMiss takes the wrong octave for less of a miss than a semitone.
func pitchMiss(a, b uint8) float64 {
	off := float64(semitones(a, b))
	return math.Abs(math.Remainder(off, 12)) + off/100
}

// offPath returns by how many semitones a note lies above or below both of the matched ones around it.
func offPath(note midi.Note, matched []midi.Note) int {
	next := min(sort.Search(len(matched), func(i int) bool { return matched[i].Start >= note.Start }), len(matched)-1)
	a, b := int(matched[max(next-1, 0)].Pitch), int(matched[next].Pitch)
	return max(min(a, b)-int(note.Pitch), int(note.Pitch)-max(a, b), 0)
}

// withStandIns gives each note of the query that matched none a note of the passage that is near it in time and pitch.
func withStandIns(matched, passage, asked []midi.Note) []midi.Note {
	for _, wanted := range asked {
		slack, standIn := (wanted.End-wanted.Start)/2, passage[search.NearestNote(passage, wanted.Start)]
		isNew := len(startingAt(matched, standIn.Start)) == 0 && math.Abs(matched[search.NearestNote(matched, wanted.Start)].Start-wanted.Start) > slack
		if isNew && math.Abs(standIn.Start-wanted.Start) <= slack && semitones(standIn.Pitch, wanted.Pitch) <= nearPitch {
			matched = slices.Insert(matched, sort.Search(len(matched), func(i int) bool { return matched[i].Start > standIn.Start }), standIn)
		}
	}
	return matched
}

// heldAs holds notes for as long as the query does: the file may let one go early, to play the accompaniment.
func heldAs(notes, asked []midi.Note) []midi.Note {
	for i := range notes {
		notes[i].End = max(notes[i].End, math.Round(1000*asked[search.NearestNote(asked, notes[i].Start)].End)/1000)
	}
	return oneAtATime(notes, 0)
}
