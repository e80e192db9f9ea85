package band

import (
	"math"
	"math/rand/v2"

	"melodyfind/internal/hear/audio"
)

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
