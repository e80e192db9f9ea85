// Package band synthesizes recordings of several notes at once, for tests.
package band

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"melodyfind/internal/hear/audio"
	"melodyfind/midi"
)

// Rate is the samples a second of every recording.
const Rate = 16_000

// Instrument is a plain one, made of sine waves. Its zero value is struck and dies away, and is tuned to A 440.
type Instrument struct {
	Bowed  bool    // notes swell in and stay
	Tuning float64 // semitones
}

// Play plays the notes at their own times.
func (in Instrument) Play(notes []midi.Note) audio.Clip {
	const harmonics, loudness, release = 8, 0.04, 0.03
	attack, decay := 0.004, 2.0
	if in.Bowed {
		attack, decay = 0.09, 0
	}
	var end float64
	for _, note := range notes {
		end = max(end, note.End)
	}
	samples := make([]float32, int((end+0.3)*Rate))
	for _, note := range notes {
		hertz, length := 440*math.Exp2((float64(note.Pitch)+in.Tuning-69)/12), note.End-note.Start
		for h := 1.0; h <= harmonics && h*hertz < Rate/2; h++ {
			wave, turn := cmplx.Rect(loudness/h, h*h), cmplx.Rect(math.Exp(-decay*math.Sqrt(h)/Rate), 2*math.Pi*h*hertz/Rate)
			for i, first := 0, int(note.Start*Rate); i < int((length+release)*Rate); i++ {
				now := float64(i) / Rate
				samples[first+i] += float32(imag(wave) * min(now/attack, 1, (length+release-now)/release))
				wave *= turn
			}
		}
	}
	return audio.Clip{Rate: Rate, Samples: samples}
}

// Accompanied returns a melody with a bass and a middle voice under every second note, by start and highest first.
func Accompanied(melody []midi.Note) (notes []midi.Note) {
	for i, note := range melody {
		notes = append(notes, note)
		if i%2 == 0 {
			end, third := melody[min(i+1, len(melody)-1)].End, uint8(8+note.Pitch%2)
			notes = append(notes,
				midi.Note{Start: note.Start, End: end, Pitch: note.Pitch - third},
				midi.Note{Start: note.Start, End: end, Pitch: note.Pitch - 17})
		}
	}
	return notes
}

// Room is where a recording is made, and with what. Its zero value changes nothing.
type Room struct {
	Echo    float64 // seconds in which a sound dies away by 60 dB
	BassCut float64 // Hz below which the microphone loses 18 dB an octave
	Noise   float64 // as a share of the sound's amplitude
	Seed    uint64
}

// Record returns a clip as it is heard in the room, at a comfortable level.
func (r Room) Record(clip audio.Clip) audio.Clip {
	random := rand.New(rand.NewPCG(r.Seed, 1))
	samples := append([]float32(nil), clip.Samples...)
	if r.Echo > 0 {
		// Echoes of unrelated delays, which together are about as loud as the sound itself.
		const walls = 8
		for range walls {
			delay := 0.023 + 0.05*random.Float64()
			lag, kept := int(delay*float64(clip.Rate)), math.Pow(10, -3*delay/r.Echo)
			echo, gain := make([]float32, len(samples)), float32(math.Sqrt((1-kept*kept)/walls))
			for i := lag; i < len(samples); i++ {
				echo[i] = clip.Samples[i-lag] + float32(kept)*echo[i-lag]
				samples[i] += gain * echo[i]
			}
		}
	}
	for pole := 0; pole < 3 && r.BassCut > 0; pole++ {
		low, step := float32(0), float32(1-math.Exp(-2*math.Pi*r.BassCut/float64(clip.Rate)))
		for i := range samples {
			low += step * (samples[i] - low)
			samples[i] -= low
		}
	}
	var squares float64
	for _, sample := range samples {
		squares += float64(sample * sample)
	}
	const level = 0.1
	gain := level / math.Sqrt(squares/float64(len(samples))+1e-20)
	for i, sample := range samples {
		samples[i] = float32(gain*float64(sample) + level*r.Noise*random.NormFloat64())
	}
	return audio.Clip{Rate: clip.Rate, Samples: samples}
}
