package band

import (
	"context"
	"math"
	"math/rand/v2"
	"os"

	"melodyfind/internal/hear/audio"
)

// Read returns an audio file at Rate.
func Read(ctx context.Context, path string) (audio.Clip, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return audio.Clip{}, err
	}
	clip, err := audio.Decode(ctx, data)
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
