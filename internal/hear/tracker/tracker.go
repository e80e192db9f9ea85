// Package tracker follows the pitch of one voice, whistle or instrument through a recording.
//
// Each frame's spectrum is cleared of the recording's steady noise and turned into an autocorrelation, whose
// peaks are the frame's candidate pitches. The cheapest path through the candidates, and through silence, is the track.
package tracker

import (
	"math"
	"slices"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/dsp"
	"melodyfind/pitch"
)

const (
	rate = dsp.Rate
	hop  = 128 // samples between frames
	step = float64(hop) / rate
)

// Track returns the pitch and level of the clip every 16 ms, frame i being centred on i steps from the start.
// It hears pitches from 55 Hz to 3,600 Hz. Silence and noise have pitch 0.
func Track(clip audio.Clip) pitch.Track { return Follow(clip).Track }

// Voice is a track, and how well it accounts for the recording.
type Voice struct {
	pitch.Track
	// Purity is how exactly each frame repeats itself at its pitch: 1 for one clean note, less for a breathy
	// one or several at once, and 0 where there is no pitch.
	Purity []float32
}

// Follow is Track for a recording that may not be of one voice.
func Follow(clip audio.Clip) Voice {
	voice := Voice{Track: pitch.Track{Step: step}}
	if clip.Rate <= 0 || len(clip.Samples) == 0 {
		return voice
	}
	sound := newSignal(clip.At(dsp.Rate).Samples)
	frames := analyse(sound)
	// The first path only shows where the singer's range lies.
	usual := usualPitches(bestPath(frames, nil))
	voice.Pitch = bestPath(frames, usual)
	dropStrays(voice.Pitch, usual)
	voice.Level, voice.Purity = levels(sound), make([]float32, len(frames))
	for i, f := range frames {
		for _, c := range f.candidates {
			if c.pitch == voice.Pitch[i] {
				voice.Purity[i] = c.strength
			}
		}
	}
	return voice
}

// inaudible is the power, as a share of the loud passages', below which a frame is not examined.
const inaudible = 1e-4

// frame is what is heard at one moment.
type frame struct {
	candidates []candidate
	decibels   float32 // of what stands above the noise, relative to the loud passages
}

// analyse finds the candidate pitches of every frame.
func analyse(s signal) []frame {
	var audible []int
	for i, power := range s.power {
		if s.loud > 0 && power > inaudible*s.loud {
			audible = append(audible, i)
		}
	}
	var (
		t            transformer
		spectra      [2]spectrum
		correlations [2]correlation
	)
	cleaner := newCleaner(t.noiseSpectrum(s))
	frames := make([]frame, len(s.power))
	room := make([]candidate, len(audible)*maxCandidates)
	for pair := range slices.Chunk(audible, 2) {
		t.spectra(&spectra, s.window(pair[0]), s.window(pair[len(pair)-1]))
		for j := range spectra {
			power := cleaner.clean(&spectra[j])
			frames[pair[j%len(pair)]].decibels = 10 * float32(math.Log10(float64(power/s.loud)+1e-9))
		}
		t.correlations(&correlations, &spectra)
		for j, i := range pair {
			frames[i].candidates = correlations[j].candidates(room[:0:maxCandidates])
			room = room[maxCandidates:]
		}
	}
	return frames
}

// signal is a recording at the analysis rate, without DC offset or rumble.
type signal struct {
	samples []float32 // with half a window of silence at each end, so that frame i starts at i*hop
	power   []float32 // mean square about the centre of each frame
	loud    float32   // the power of the loud passages, which a click does not move
}

func newSignal(samples []float32) signal {
	s := signal{
		samples: make([]float32, len(samples)+windowSize),
		power:   make([]float32, (len(samples)+hop-1)/hop),
	}
	highPass(s.samples[windowSize/2:], samples)
	for i := range s.power {
		centre := s.window(i)[windowSize/2-hop:][:2*hop]
		s.power[i] = dsp.Dot(centre, centre) / (2 * hop)
	}
	s.loud = loudPower(s.power)
	return s
}

func (s signal) window(frame int) *[windowSize]float32 {
	return (*[windowSize]float32)(s.samples[frame*hop:])
}

// highPass is a second-order Butterworth filter.
func highPass(out, in []float32) {
	const cutoff = 80 // Hz; a lower voice is still heard by its harmonics
	k := math.Tan(math.Pi * cutoff / rate)
	gain := 1 / (1 + math.Sqrt2*k + k*k)
	a1, a2 := 2*(k*k-1)*gain, (1-math.Sqrt2*k+k*k)*gain
	x1, x2 := float64(in[0]), float64(in[0])
	var y1, y2 float64
	for i, sample := range in {
		x := float64(sample)
		y := gain*(x-2*x1+x2) - a2*y2 - a1*y1
		if math.Abs(y) < 1e-12 && math.Abs(y1) < 1e-12 { // a tail left to decay becomes denormal, which is slow
			y, y1 = 0, 0
		}
		x1, x2, y1, y2 = x, x1, y, y1
		out[i] = float32(y)
	}
}

// loudPower returns the power that is reached for half a second in all, or for a quarter of a short recording.
func loudPower(power []float32) float32 {
	const frames = 30
	return dsp.Quantile(slices.Clone(power), max(0.75, 1-frames/float64(len(power))))
}

// levels returns each frame's amplitude as a share of the loudest.
func levels(s signal) []float32 {
	levels := make([]float32, len(s.power))
	if loudest := slices.Max(s.power); loudest > 0 {
		for i, power := range s.power {
			levels[i] = dsp.Sqrt(power / loudest)
		}
	}
	return levels
}
