// Package band synthesizes recordings of several notes at once, for tests.
package band

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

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
	samples := slices.Clone(clip.Samples)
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

// Read returns an audio file at Rate.
func Read(path string) (audio.Clip, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return audio.Clip{}, err
	}
	clip, err := audio.Decode(context.Background(), data)
	return clip.At(Rate), err
}

// Mix adds to a lead a backing that has so many times its amplitude.
func Mix(lead, backing audio.Clip, times float64) audio.Clip {
	backing.Samples = backing.Samples[:min(len(backing.Samples), len(lead.Samples))]
	lead = Room{}.Record(lead)
	for i, sample := range (Room{}).Record(backing).Samples {
		lead.Samples[i] += float32(times) * sample
	}
	return Room{}.Record(lead)
}

// ThroughTheAir plays a clip on a small loudspeaker that distorts, across a noisy room, to a phone.
func ThroughTheAir(clip audio.Clip, seed uint64) audio.Clip {
	const drive = 4 // at a comfortable level this squeezes the peaks by about a third
	random := rand.New(rand.NewPCG(seed, 4))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	clip = Room{BassCut: between(100, 300)}.Record(clip)
	for i, sample := range clip.Samples {
		clip.Samples[i] = float32(math.Tanh(drive * float64(sample)))
	}
	return Room{Echo: between(0.3, 0.8), BassCut: 100, Noise: math.Pow(10, -between(10, 25)/20), Seed: seed}.Record(clip)
}

// Talk returns a buzz with the pitch of speech: short syllables that slide up or down, with pauses between the phrases.
func Talk(seconds float64) audio.Clip {
	const harmonics, loudness = 6, 0.12
	random := rand.New(rand.NewPCG(uint64(seconds), 3))
	samples := make([]float32, int(seconds*Rate))
	for at := 0; ; {
		length, pitch, slide := int((0.12+0.15*random.Float64())*Rate), 46+6*random.Float64(), (1.5+2*random.Float64())*float64(2*random.IntN(2)-1)
		if at+length > len(samples) {
			return audio.Clip{Rate: Rate, Samples: samples}
		}
		var phase float64
		for i := range length {
			along := float64(i) / float64(length)
			phase += 2 * math.Pi * 440 * math.Exp2((pitch+slide*along-69)/12) / Rate
			for h := 1.0; h <= harmonics; h++ {
				samples[at+i] += float32(loudness * min(10*along, 1, 10-10*along) * math.Sin(h*phase) / h)
			}
		}
		if at += length + Rate/20; random.IntN(6) == 0 {
			at += Rate / 3
		}
	}
}

// Join plays clips of this package's rate one after another, with a breath between them.
func Join(clips ...audio.Clip) audio.Clip {
	joined := audio.Clip{Rate: Rate}
	for i, clip := range clips {
		if i > 0 {
			joined.Samples = append(joined.Samples, make([]float32, Rate/4)...)
		}
		joined.Samples = append(joined.Samples, clip.Samples...)
	}
	return joined
}

// DefaultFont is where Debian keeps its General MIDI sound font.
const DefaultFont = "/usr/share/sounds/sf2/FluidR3_GM.sf2"

// Render plays a score on sampled instruments with fluidsynth, without echo.
func Render(font string, score *midi.Score) (none audio.Clip, _ error) {
	folder, err := os.MkdirTemp("", "band")
	if err != nil {
		return none, err
	}
	defer os.RemoveAll(folder)
	var file bytes.Buffer
	in, out := filepath.Join(folder, "in.mid"), filepath.Join(folder, "out.raw")
	if err := errors.Join(midi.Write(&file, score), os.WriteFile(in, file.Bytes(), 0o666)); err != nil {
		return none, err
	}
	command := exec.Command("fluidsynth", "-niq", "-R0", "-C0", "-o", "synth.dynamic-sample-loading=1",
		"-r", strconv.Itoa(Rate), "-T", "raw", "-O", "float", "-E", "little", "-F", out, font, in)
	if said, err := command.CombinedOutput(); err != nil {
		return none, fmt.Errorf("fluidsynth: %w: %s", err, said)
	}
	stereo, err := os.ReadFile(out)
	samples := make([]float32, len(stereo)/8)
	for i := range samples {
		samples[i] = math.Float32frombits(binary.LittleEndian.Uint32(stereo[8*i:])) + math.Float32frombits(binary.LittleEndian.Uint32(stereo[8*i+4:]))
	}
	return Room{}.Record(audio.Clip{Rate: Rate, Samples: samples}), err
}
