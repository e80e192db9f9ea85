package mixed

import (
	"melodyfind/internal/hear/chords"
	"melodyfind/midi"
)

// Where a line is sought, as the share of the clear notes that lie below it.
const top, high, middle, low, bottom = 0.97, 0.8, 0.55, 0.3, 0.05

const (
	// What a note of chords.Voice must be worth: the one finds soft notes, and the other passes over false ones.
	keenToll, waryToll = 0.12, 0.28
	// What a change of pitch costs in Sound.Follow: the one suits hymns and basses, and the other dance melodies.
	slowChange, quickChange = 2, 0.8
)

// plainLines returns the few readings that between them find most recordings.
func plainLines(s *chords.Sound) [][]midi.Note {
	folded := s.Folded()
	return [][]midi.Note{
		chords.Top(s.Notes, 0),
		chords.Top(s.Notes, s.Register(middle)),
		chords.Voice(folded.Notes, s.Register(top), waryToll),
		chords.Voice(s.Notes, s.Register(low), waryToll),
		chords.Voice(s.Notes, s.Register(bottom), keenToll),
		s.Moving().Follow(s.Register(top), quickChange),
		folded.Moving().Follow(s.Register(high), quickChange),
		s.Follow(s.Register(high), slowChange),
		s.Follow(s.Register(middle), slowChange),
		s.Follow(s.Register(bottom), slowChange),
	}
}

// allLines returns every kind of reading in every register.
func allLines(s *chords.Sound) [][]midi.Note {
	folded := s.Folded()
	moving, foldedMoving := s.Moving(), folded.Moving()
	lines := [][]midi.Note{chords.Top(s.Notes, 0), chords.Top(s.Notes, s.Register(middle))}
	for _, share := range [...]float64{top, high, middle, low, bottom} {
		near := s.Register(share)
		lines = append(lines,
			chords.Voice(s.Notes, near, keenToll), chords.Voice(s.Notes, near, waryToll), chords.Voice(folded.Notes, near, waryToll),
			s.Follow(near, slowChange), moving.Follow(near, quickChange), foldedMoving.Follow(near, quickChange))
	}
	return lines
}
