package hear

import (
	"math"

	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/lead"
	"melodyfind/internal/support/num"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Mix is several notes at once, and what leads them.
type Mix struct {
	*chords.Sound
	Voice, Instrument lead.Chances
}

// Passages returns even stretches that cover the mix and overlap, each as long as is worth one search.
func (m *Mix) Passages() (passages []Stretch) {
	const length, longestStep = 16, 13 // seconds
	spare := max(m.Seconds()-length, 0)
	steps := math.Ceil(spare / longestStep)
	for i := 0.0; i <= steps; i++ {
		from := math.Round(i * spare / max(steps, 1))
		passages = append(passages, Stretch{from, from + length})
	}
	return passages
}

// Cut returns a stretch, with times counted from its start.
func (m *Mix) Cut(s Stretch) *Mix {
	from, to := s.frames(lead.Step, len(m.Voice))
	return &Mix{m.Sound.Cut(s.From, s.To), m.Voice[from:to], m.Instrument[from:to]}
}

// Line returns the notes of a lead in the tuning of the mix, each costing as in pitch.Track.Tones.
func (m *Mix) Line(track pitch.Track, cost float64) (notes []midi.Note) {
	for _, tone := range track.Tones(cost) {
		notes = append(notes, midi.Note{Start: tone.Start, End: tone.End, Pitch: uint8(math.Round(tone.Pitch - m.Tuning))})
	}
	return notes
}

// LeadKeys returns the chance that each key is the lead, in the frames of the chords. An instrument leads where nobody sings.
func (m *Mix) LeadKeys() []chords.Frame {
	const inTune = 0.2 // semitones; a pitch that is further from a key is shared with the next
	keys := make([]chords.Frame, len(m.Held))
	for t := 0; t < len(keys) && len(m.Voice) > 0; t++ {
		for _, half := range [...]int{t / 2, (t + 1) / 2} { // the lead's frames are twice as long
			voice, instrument := &m.Voice[min(half, len(m.Voice)-1)], &m.Instrument[min(half, len(m.Voice)-1)]
			for bin := range lead.Bins {
				position := lead.PitchOf(float32(bin)) - float32(m.Tuning) - chords.LowestKey
				key, chance := int(position), (voice[bin]+voice[lead.Rest]*instrument[bin])/2
				upper := num.Ramp(position-float32(key), inTune, 1-inTune)
				keys[t][key] += chance * (1 - upper)
				keys[t][key+1] += chance * upper
			}
		}
	}
	return keys
}

// HasSinger reports whether a voice is heard for much of the time. Instruments seldom pass for one a fifth of it.
func (m *Mix) HasSinger() bool { return m.Voice.Presence() > 0.2 }

// Parts returns the lead, which is the singer if there is one, and then the bass and the other clear notes.
func (m *Mix) Parts() []midi.Part {
	const noteCost = 0.07
	lead := m.Line(m.Voice.Track(), noteCost)
	if !m.HasSinger() || 2*len(m.WithoutTalk(lead)) < len(lead) {
		lead = m.WithoutTalk(m.Line(m.Instrument.Track(), noteCost))
	}
	return m.Sound.Parts(lead)
}
