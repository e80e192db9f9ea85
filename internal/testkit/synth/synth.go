// Package synth makes recordings that resemble humming, for the demo and for tests.
package synth

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/rand/v2"

	"melodyfind/internal/hear/audio"
	"melodyfind/midi"
)

// Voice describes who hums. A field left at zero takes its default, and a negative Vibrato, Mistuning or Breath means none.
type Voice struct {
	Seed      uint64    // the same seed gives the same hum
	Rate      int       // samples a second; 16,000 by default
	Transpose float64   // semitones
	Vibrato   float64   // semitones either way; 0.2 by default
	Mistuning float64   // the most that a note is off, in semitones; 0.15 by default
	Breath    float64   // noise as a share of the tone's amplitude; 0.03 by default
	Harmonics []float64 // amplitudes, from the fundamental up; a closed mouth by default
}

const (
	loudness    = 0.6
	vibratoRate = 5.5   // Hz
	glideTime   = 0.015 // time constants, in seconds
	swellTime   = 0.012
	release     = 0.04 // seconds by which a note is let go early, so that a repeated note is heard again
	tail        = 0.2  // seconds after the last note
)

func (v Voice) withDefaults() Voice {
	v.Rate = cmp.Or(v.Rate, 16_000)
	v.Vibrato = max(0, cmp.Or(v.Vibrato, 0.2))
	v.Mistuning = max(0, cmp.Or(v.Mistuning, 0.15))
	v.Breath = max(0, cmp.Or(v.Breath, 0.03))
	if len(v.Harmonics) == 0 {
		v.Harmonics = []float64{1, 0.5, 0.25, 0.12, 0.06, 0.03}
	}
	return v
}

// Hum sings the notes, which are in order, one at a time and at their own times.
func Hum(notes []midi.Note, voice Voice) audio.Clip {
	voice = voice.withDefaults()
	clip := audio.Clip{Rate: voice.Rate}
	if len(notes) == 0 {
		return clip
	}
	s := singer{Voice: voice, random: rand.New(rand.NewPCG(voice.Seed, 1))}
	for i, note := range notes {
		end := note.End
		if i+1 < len(notes) {
			end = min(end, notes[i+1].Start)
		}
		s.sustain(note.Start, s.pitch, 0)
		target := float64(note.Pitch) + voice.Transpose + voice.Mistuning*(2*s.random.Float64()-1)
		if s.level < 0.01 { // after a rest there is nothing to glide from
			s.pitch = target
		}
		s.sustain(end-min(release, (end-note.Start)/5), target, 0.8+0.2*s.random.Float64())
	}
	s.sustain(notes[len(notes)-1].End+tail, s.pitch, 0)
	clip.Samples = s.samples
	return clip
}

// singer is a voice in the middle of a hum.
type singer struct {
	Voice
	random              *rand.Rand
	pitch, level, phase float64
	samples             []float32
}

// sustain sings until the given time, easing towards a pitch and a level.
func (s *singer) sustain(until, pitch, level float64) {
	step := 1 / float64(s.Rate)
	for len(s.samples) < int(until*float64(s.Rate)) {
		now := float64(len(s.samples)) * step
		s.pitch += (pitch - s.pitch) * step / glideTime
		s.level += (level - s.level) * step / swellTime
		hertz := 440 * math.Exp2((s.pitch+s.Vibrato*math.Sin(2*math.Pi*vibratoRate*now)-69)/12)
		s.phase += 2 * math.Pi * hertz * step
		breath := s.Breath * s.random.NormFloat64() / 2
		s.samples = append(s.samples, float32(loudness*s.level*(s.tone(hertz)+breath)))
	}
}

// tone sums the harmonics that the sample rate can carry, to a value between -1 and 1.
func (s *singer) tone(hertz float64) float64 {
	var sum, total float64
	for i, amplitude := range s.Harmonics {
		total += math.Abs(amplitude)
		if harmonic := float64(i + 1); harmonic*hertz < float64(s.Rate)/2 {
			sum += amplitude * math.Sin(harmonic*s.phase)
		}
	}
	if total == 0 {
		return 0
	}
	return sum / total
}

// WAV returns the clip as a 16-bit WAV file, clipping what is beyond full scale.
func WAV(clip audio.Clip) []byte {
	const headerSize, layoutSize, pcm, channels, width = 44, 16, 1, 1, 2
	le := binary.LittleEndian
	size := width * len(clip.Samples)
	file := make([]byte, 0, headerSize+size)
	file = le.AppendUint32(append(file, "RIFF"...), uint32(headerSize-8+size))
	file = le.AppendUint32(append(file, "WAVEfmt "...), layoutSize)
	file = le.AppendUint16(file, pcm)
	file = le.AppendUint16(file, channels)
	file = le.AppendUint32(file, uint32(clip.Rate))
	file = le.AppendUint32(file, uint32(clip.Rate*width))
	file = le.AppendUint16(file, width)
	file = le.AppendUint16(file, 8*width)
	file = le.AppendUint32(append(file, "data"...), uint32(size))
	for _, sample := range clip.Samples {
		value := math.Round(float64(sample) * (1 << 15))
		file = le.AppendUint16(file, uint16(int16(min(max(value, math.MinInt16), math.MaxInt16))))
	}
	return file
}
