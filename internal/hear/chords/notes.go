package chords

import (
	"math"

	"melodyfind/internal/hear/dsp"
	"melodyfind/midi"
)

// Clear is the Velocity from which a note is more likely played than not.
const Clear = 28

// velocityScale is the Velocity of a note whose clarity is 1.
const velocityScale = 100

// faintest is the least clarity of a note. The doubtful ones are kept because a line may pass through them.
const faintest = 0.14

// findNotes starts a note where a key's rise peaks and the key then stays, and ends it where the key fades
// or is struck again.
func (s *Sound) findNotes() (notes []midi.Note) {
	var latest [Keys]int // one more than the index of each key's last note
	for frame := range s.Struck {
		for key := Keys - 1; key >= 0; key-- {
			if !s.risePeaks(frame, key) {
				continue
			}
			clarity := s.clarity(frame, key)
			if clarity < faintest {
				continue
			}
			start := float64(frame) * Step
			if last := latest[key] - 1; last >= 0 {
				notes[last].End = min(notes[last].End, start)
			}
			notes = append(notes, midi.Note{
				Start: start, End: float64(s.fadeOf(frame, key)) * Step,
				Pitch: uint8(LowestKey + key), Velocity: uint8(min(1+velocityScale*clarity, 127)),
			})
			latest[key] = len(notes)
		}
	}
	return notes
}

func (s *Sound) risePeaks(frame, key int) bool {
	const reach = 4 // frames; no key is struck twice in less
	rise := s.Struck[frame][key]
	if rise < faintest/3 {
		return false
	}
	for other := max(frame-reach, 0); other <= min(frame+reach, len(s.Struck)-1); other++ {
		if near := s.Struck[other][key]; near > rise || near == rise && other < frame {
			return false
		}
	}
	return true
}

func (s *Sound) mean(from, to, key int) (mean float32) {
	for frame := max(from, 0); frame < min(to, len(s.Held)); frame++ {
		mean += s.Held[frame][key]
	}
	return mean / float32(to-from)
}

// clarity weighs the rise of a key with how much more of it there is after than before. A thump only rises,
// and a bowed note only grows. Not all that was there before counts, as a ringing key may be struck again.
func (s *Sound) clarity(frame, key int) float32 {
	const span, ofRise, ofBefore = 7, 0.35, 0.6
	after, before := s.mean(frame+1, frame+1+span, key), s.mean(frame-span, frame-2, key)
	return ofRise*s.Struck[frame][key] + (1-ofRise)*(after-ofBefore*before)
}

func (s *Sound) fadeOf(start, key int) int {
	const shortest, faded = 4, 0.25
	var peak float32
	for frame := start; frame < len(s.Held); frame++ {
		peak = max(peak, s.Held[frame][key])
		if frame >= start+shortest && s.mean(frame, frame+3, key) < faded*peak {
			return frame
		}
	}
	return len(s.Held)
}

// harmonicSteps is how many semitones each harmonic lies above the fundamental.
var harmonicSteps = [...]int{0, 12, 19, 24, 28, 31, 34, 36, 38, 40}

// series is what one key is expected to put in the bands.
type series struct {
	amplitudes []float32 // of the harmonics that fall within the bands
	cost       float32   // their sum, and more so that few keys are preferred
}

var keySeries = func() (all [Keys]series) {
	const (
		bassCut  = 180 // Hz, below which small instruments and microphones give little
		sparsity = 2
	)
	for key := range all {
		s, hertz, squares := &all[key], float64(dsp.Hertz(float32(LowestKey+key))), 0.0
		for i, step := range harmonicSteps {
			if harmonic := float64(i + 1); key+step < bandCount {
				// Amplitudes fall as 1/harmonic, and the bands hold their roots.
				amplitude := 1 / math.Sqrt(harmonic) / math.Hypot(1, bassCut/(hertz*harmonic))
				s.amplitudes, squares = append(s.amplitudes, float32(amplitude)), squares+amplitude*amplitude
			}
		}
		s.cost = sparsity
		for i := range s.amplitudes {
			s.amplitudes[i] /= float32(math.Sqrt(squares))
			s.cost += s.amplitudes[i]
		}
	}
	return all
}()

// against returns the sum of some bands, weighed by the series of a key.
func (b *bands) against(key int) (sum float32) {
	for i, amplitude := range keySeries[key].amplitudes {
		sum += amplitude * b[key+harmonicSteps[i]]
	}
	return sum
}

// explain finds the strengths of the keys whose series add up most nearly to the bands, by the multiplicative
// steps of non-negative factorization under the Kullback-Leibler divergence. That divergence minds a missing
// harmonic less than a partial that nothing explains, which suits instruments whose timbre is not known.
func (b *bands) explain() (keys Frame) {
	const (
		steps      = 16
		noise      = 0.02 // in each band, which needs no key
		negligible = 1e-3
		shrinkage  = 2 // by which the preference for few keys weakens them all
	)
	for key := range keys {
		keys[key] = b.against(key)
	}
	for range steps {
		var expected, ratio bands
		for key, strength := range &keys {
			if strength < negligible {
				keys[key] = 0
				continue
			}
			for i, amplitude := range keySeries[key].amplitudes {
				expected[key+harmonicSteps[i]] += strength * amplitude
			}
		}
		for band := range ratio {
			ratio[band] = b[band] / (expected[band] + noise)
		}
		for key, strength := range &keys {
			if strength > 0 {
				keys[key] *= ratio.against(key) / keySeries[key].cost
			}
		}
	}
	for key := range keys {
		keys[key] *= shrinkage
	}
	return keys
}

// keysOf explains the bands of each frame, and apart from that only what is new in them, so that notes which ring on,
// under the pedal or in the room, neither hide a new note nor are taken for one.
func keysOf(spectra []bands) (held, struck []Frame) {
	const reach = 2 // frames either way, in which the window passes over most of an attack
	held, struck = make([]Frame, len(spectra)), make([]Frame, len(spectra))
	for i := range spectra {
		held[i] = spectra[i].explain()
	}
	for i := 0; i+reach < len(spectra); i++ {
		rise := spectra[i+reach]
		for band := range rise {
			if i >= reach {
				rise[band] = max(rise[band]-max(spectra[i-reach][band], spectra[max(i-reach-1, 0)][band]), 0)
			}
		}
		struck[i] = rise.explain()
	}
	return held, struck
}
