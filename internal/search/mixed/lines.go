package mixed

import (
	"melodyfind/internal/hear"
	"melodyfind/internal/hear/chords"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// linesOf returns the lines in which a mix is looked up, as no one of them is often right for long. The lead is cut
// into notes finely and broadly. The other lines find music that has no one lead, such as a fugue.
func linesOf(m *hear.Mix) (lines [][]midi.Note) {
	const keenToll, waryToll = 0.12, 0.28 // the one finds soft notes, and the other passes over false ones
	leads := []pitch.Track{m.Instrument.Track()}
	if m.HasSinger() {
		leads = append(leads, m.Voice.Track())
	}
	for _, track := range leads {
		for _, cost := range [...]float64{0.02, 0.07, 0.2} {
			lines = append(lines, m.Line(track, cost))
		}
	}
	for _, register := range [...]float64{0.97, 0.8, 0.55, 0.3, 0.05} {
		near := m.Register(register)
		lines = append(lines, m.Follow(near), chords.Voice(m.Notes, near, keenToll), chords.Voice(m.Notes, near, waryToll))
	}
	return lines
}
