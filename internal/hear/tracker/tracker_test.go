package tracker

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/synth"
	"melodyfind/midi"
)

// melody spans an octave up from middle C, with a true octave leap each way, short notes and a rest.
func melody() []midi.Note {
	var notes []midi.Note
	now := 0.4
	for _, n := range [][2]float64{
		{60, .4}, {72, .4}, {71, .2}, {67, .2}, {69, .4}, {0, .5}, {72, .15}, {60, .5}, {62, .15}, {64, .15}, {65, .4}, {64, .8},
	} {
		if n[0] > 0 {
			notes = append(notes, midi.Note{Start: now, End: now + n[1], Pitch: uint8(n[0])})
		}
		now += n[1]
	}
	return notes
}

// grade returns the worst note's share of frames at the right pitch, and the number of pitched frames between notes.
func grade(pitches []float32, notes []midi.Note, voice synth.Voice) (worst float64, invented int) {
	const slack = 0.05 // seconds in which a note starts or ends
	worst = 1
	between := slices.Clone(pitches)
	for _, note := range notes {
		clear(between[max(0, int((note.Start-slack)/step)) : int((note.End+slack)/step)+1])
		held := pitches[int((note.Start+slack)/step)+1 : int((note.End-slack)/step)+1]
		right := 0
		for _, pitch := range held {
			if math.Abs(float64(pitch)-float64(note.Pitch)-voice.Transpose) < 0.6+voice.Vibrato {
				right++
			}
		}
		worst = min(worst, float64(right)/float64(len(held)))
	}
	return worst, pitchedFrames(between)
}

func pitchedFrames(pitches []float32) (count int) {
	for start, end := range runs(pitches) {
		count += end - start
	}
	return count
}

// An effect gives the sample that is recorded when x is sung at a time in seconds.
type effect func(x, seconds float64) float64

func apply(clip audio.Clip, e effect) audio.Clip {
	out := audio.Clip{Rate: clip.Rate, Samples: make([]float32, len(clip.Samples))}
	for i, x := range clip.Samples {
		out.Samples[i] = float32(e(float64(x), float64(i)/float64(clip.Rate)))
	}
	return out
}

// noise is white when memory is 0, and more of a rumble the nearer it is to 1.
func noise(amplitude, memory float64) effect {
	random, state := rand.New(rand.NewPCG(1, 2)), 0.0
	return func(x, _ float64) float64 {
		state = memory*state + math.Sqrt(1-memory*memory)*random.NormFloat64()
		return x + amplitude*state
	}
}

func mains(amplitude, hertz float64) effect {
	return func(x, seconds float64) float64 {
		phase := 2 * math.Pi * hertz * seconds
		return x + amplitude*(math.Sin(phase)+0.7*math.Sin(2*phase)+0.5*math.Sin(3*phase))
	}
}

// during applies e between two times only.
func during(from, to float64, e effect) effect {
	return func(x, seconds float64) float64 {
		if seconds >= from && seconds < to {
			return e(x, seconds)
		}
		return x
	}
}

func gain(factor float64) effect { return func(x, _ float64) float64 { return x * factor } }

func TestVoicesAndRooms(t *testing.T) {
	whistle := []float64{1}
	sawtooth := []float64{1, 1. / 2, 1. / 3, 1. / 4, 1. / 5, 1. / 6, 1. / 7, 1. / 8, 1. / 9, 1. / 10, 1. / 11, 1. / 12}
	cases := map[string]struct {
		voice   synth.Voice
		effects []effect
	}{
		"plain":               {},
		"bass from 65 Hz":     {voice: synth.Voice{Transpose: -24}},
		"bright bass":         {voice: synth.Voice{Transpose: -24, Harmonics: sawtooth}},
		"soprano":             {voice: synth.Voice{Transpose: 12}},
		"whistle":             {voice: synth.Voice{Transpose: 24, Harmonics: whistle, Breath: 0.3}},
		"whistle to 3.5 kHz":  {voice: synth.Voice{Transpose: 33, Harmonics: whistle, Rate: 44100}},
		"whistle in a rumble": {synth.Voice{Transpose: 30, Harmonics: whistle}, []effect{noise(0.1, 0.98)}},
		"violin":              {voice: synth.Voice{Transpose: 17, Harmonics: sawtooth, Rate: 48000}},
		"clarinet":            {voice: synth.Voice{Harmonics: []float64{1, 0, 0.8, 0, 0.6, 0, 0.3}}},
		"oboe":                {voice: synth.Voice{Harmonics: []float64{0.2, 0.3, 1, 0.4, 0.2, 0.1}}},
		"strong octave":       {voice: synth.Voice{Transpose: -7, Harmonics: []float64{0.25, 1, 0.15, 0.2}}},
		"missing fundamental": {voice: synth.Voice{Transpose: -15, Harmonics: []float64{0, 0, 1, 0.8, 0.6, 0.4}}},
		"wide vibrato":        {voice: synth.Voice{Vibrato: 1}},
		"breathy":             {voice: synth.Voice{Breath: 0.5}},
		"hiss":                {effects: []effect{noise(0.15, 0)}},
		"rumble":              {synth.Voice{Transpose: -12}, []effect{noise(0.1, 0.98)}},
		"50 Hz mains":         {synth.Voice{Transpose: -12}, []effect{mains(0.05, 50)}},
		"60 Hz mains":         {effects: []effect{mains(0.1, 60)}},
		"quiet":               {effects: []effect{gain(1e-4)}},
		"scaled as integers":  {effects: []effect{gain(1 << 31)}},
		"one quiet note":      {effects: []effect{during(1.6, 2, gain(0.04)), noise(0.001, 0)}},
		"clipped":             {effects: []effect{func(x, _ float64) float64 { return min(max(20*x, -1), 1) }}},
		"DC offset":           {effects: []effect{func(x, _ float64) float64 { return x/100 + 0.5 }}},
		"loud click":          {effects: []effect{gain(0.003), during(2.2, 2.22, noise(0.5, 0.8))}},
		"squeak in the rest":  {effects: []effect{during(2.2, 2.3, func(_, seconds float64) float64 { return math.Sin(15000*seconds) / 4 })}},
		"breath in the rest":  {effects: []effect{during(2.1, 2.4, noise(0.1, 0.7))}},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			clip := synth.Hum(melody(), c.voice)
			for _, e := range c.effects {
				clip = apply(clip, e)
			}
			worst, invented := grade(Track(clip).Pitch, melody(), c.voice)
			assert.GreaterOrEqual(t, worst, 0.9)
			assert.Zero(t, invented)
		})
	}
}

func TestSampleRates(t *testing.T) {
	for _, rate := range []int{4000, 8000, 11025, 22050, 44100, 48000, 96000} {
		voice := synth.Voice{Rate: rate}
		worst, invented := grade(Track(synth.Hum(melody(), voice)).Pitch, melody(), voice)
		assert.Equal(t, 1.0, worst, rate)
		assert.Zero(t, invented, rate)
	}
}

func TestSteadyToneAtEveryPitch(t *testing.T) {
	for want := 36.0; want <= 105; want++ {
		hertz := 440 * math.Exp2((want-69)/12)
		clip := apply(silence(1), func(_, seconds float64) float64 { return math.Sin(2 * math.Pi * hertz * seconds) })
		pitches := Track(clip).Pitch
		for _, got := range pitches[4 : len(pitches)-4] {
			if !assert.InDelta(t, want, got, 0.25, "%.0f Hz", hertz) {
				break
			}
		}
	}
}

// legato plays the pitches for the same time each, with no gap at all. The first is played at the given amplitude.
func legato(pitches []uint8, each, first float64) (audio.Clip, []midi.Note) {
	var notes []midi.Note
	for i, pitch := range pitches {
		notes = append(notes, midi.Note{Start: float64(i) * each, End: float64(i+1) * each, Pitch: pitch})
	}
	phase := 0.0
	clip := apply(silence(int(each*float64(len(pitches)))+1), func(_, seconds float64) float64 {
		pitch := pitches[min(int(seconds/each), len(pitches)-1)]
		phase += 2 * math.Pi * 440 * math.Exp2((float64(pitch)-69)/12) / 16000
		return math.Sin(phase) + math.Sin(2*phase)/2 + math.Sin(3*phase)/3
	})
	return apply(clip, during(0, each, gain(first))), notes
}

func TestQuietNoteIsNotTakenForNoise(t *testing.T) {
	clip, notes := legato([]uint8{57, 60, 64, 62, 65, 67}, 1, 0.1)
	worst, _ := grade(Track(clip).Pitch, notes, synth.Voice{})
	assert.Equal(t, 1.0, worst)
}

func TestWideLeapsOfAnInstrumentAreKept(t *testing.T) {
	clip, notes := legato([]uint8{55, 67, 55, 57, 59, 79, 60, 59, 43, 55, 74, 57, 55, 55}, 0.2, 1)
	worst, _ := grade(Track(clip).Pitch, notes, synth.Voice{})
	assert.Equal(t, 1.0, worst)
}

func TestOctaveSlipsAreRepaired(t *testing.T) {
	clip := synth.Hum(melody(), synth.Voice{})
	// A rough voice sounds an octave lower as well, and a vowel can bring out the octave above.
	creak := synth.Hum(melody(), synth.Voice{Transpose: -12, Harmonics: []float64{0.5, 1, 0.3, 0.5}})
	ring := synth.Hum(melody(), synth.Voice{Harmonics: []float64{0.05, 1, 0.02, 0.2}})
	copy(clip.Samples[45000:46600], creak.Samples[45000:])
	copy(clip.Samples[64000:65600], ring.Samples[64000:])
	worst, _ := grade(Track(clip).Pitch, melody(), synth.Voice{})
	assert.GreaterOrEqual(t, worst, 0.9)
}

func silence(seconds int) audio.Clip {
	return audio.Clip{Rate: 16000, Samples: make([]float32, seconds*16000)}
}

func TestLongLeadingSilence(t *testing.T) {
	notes := melody()
	for i := range notes {
		notes[i].Start += 60
		notes[i].End += 60
	}
	clip := synth.Hum(notes, synth.Voice{})
	for name, clip := range map[string]audio.Clip{
		"digital":           clip,
		"room":              apply(clip, noise(0.02, 0.9)),
		"digital then room": apply(clip, during(55, 99, mains(0.03, 60))),
	} {
		worst, invented := grade(Track(clip).Pitch, notes, synth.Voice{})
		assert.GreaterOrEqual(t, worst, 0.9, name)
		assert.Zero(t, invented, name)
	}
}

func TestNothingPitched(t *testing.T) {
	effects := map[string]effect{
		"silence": gain(1),
		"DC":      func(_, _ float64) float64 { return 0.3 },
		"click":   during(1, 1.005, noise(1, 0)),
		"50 Hz":   mains(0.01, 50),
		"60 Hz":   mains(0.01, 60),
	}
	for _, memory := range []float64{-0.9, 0, 0.5, 0.9, 0.99, 0.999} {
		effects[fmt.Sprint("noise ", memory)] = noise(0.1, memory)
	}
	for name, e := range effects {
		assert.Zero(t, pitchedFrames(Track(apply(silence(20), e)).Pitch), name)
	}
}

func TestFramesAreCentredOnTheirTimes(t *testing.T) {
	clip := apply(silence(3), during(0.96, 1.92, func(_, seconds float64) float64 { return math.Sin(2000 * seconds) }))
	track := Track(clip)
	assert.Equal(t, 0.016, track.Step)
	require.Len(t, track.Pitch, 188)
	require.Len(t, track.Level, 188)
	assert.Equal(t, float32(1), slices.Max(track.Level))
	assert.InDelta(t, math.Sqrt(0.5), track.Level[60], 0.03)
	assert.InDelta(t, math.Sqrt(0.5), track.Level[120], 0.03)
	first := slices.IndexFunc(track.Pitch, func(pitch float32) bool { return pitch > 0 })
	assert.InDelta(t, 60, first, 1)
	assert.InDelta(t, 120, first+pitchedFrames(track.Pitch)-1, 1)
}

func TestTinyClips(t *testing.T) {
	assert.Empty(t, Track(audio.Clip{}).Pitch)
	for length := 1; length < 300; length += 7 {
		track := Track(apply(audio.Clip{Rate: 8000, Samples: make([]float32, length)}, noise(0.1, 0)))
		assert.Equal(t, make([]float32, (length+hop-1)/hop), track.Pitch)
	}
}

// runs yields the bounds of each stretch of pitched frames.
func runs(pitches []float32) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for start := 0; start < len(pitches); start++ {
			end := start
			for end < len(pitches) && pitches[end] > 0 {
				end++
			}
			if end > start && !yield(start, end) {
				return
			}
			start = end
		}
	}
}
