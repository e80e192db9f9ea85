// Package lead hears the melody that leads in a mix, whether it is sung or played. Its stages, in order:
//
//  1. spectrum: the power at every third of a semitone, through a short window and a long one (spectrum.go).
//  2. network: the chance that each of those pitches is the lead's, frame by frame (network.go).
//  3. track: the likeliest path through the chances.
//
// The network is fitted by internal/tools/fitlead, whose network.py must compute the same.
package lead

import (
	"context"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
	"melodyfind/pitch"
)

const (
	hop = 320 // samples between frames
	// Step is the seconds between frames. Frame i is centred on i steps from the start.
	Step = float64(hop) / dsp.Rate

	lowestKey, keys = 40, 52 // E2 to G6
	thirds          = 3      // bins for each key, the middle one at its pitch
	Bins            = keys * thirds
	Rest            = Bins // where a Frame has the chance that there is no lead
)

// Frame is the chance of each pitch at one moment, and last that of none. They sum to 1.
type Frame [Bins + 1]float32

// Chances is where one kind of lead may be, in every frame.
type Chances []Frame

// PitchOf returns the fractional MIDI pitch of a bin of a Frame.
func PitchOf(bin float32) float32 { return lowestKey + (bin-1)/thirds }

// Hear returns the chances of a singer, and those of a leading instrument supposing that nobody sings.
func Hear(ctx context.Context, clip audio.Clip) (voice, instrument Chances, err error) {
	const span = 500 // frames that are heard at once, which bounds the memory
	spectra := spectraOf(clip.At(dsp.Rate).Samples)
	for from := 0; from < len(spectra) && ctx.Err() == nil; from += span {
		first, end := max(from-sight, 0), min(from+span, len(spectra))
		units := fitted().run(spectra[first:min(end+sight, len(spectra))])
		for t := from; t < end; t++ {
			chances := fitted().chances(&units[t-first])
			voice, instrument = append(voice, chances[0]), append(instrument, chances[1])
		}
	}
	return voice, instrument, ctx.Err()
}

// Presence returns the share of the time in which this kind of lead sounds.
func (c Chances) Presence() (share float32) {
	for t := range c {
		share += (1 - c[t][Rest]) / float32(len(c))
	}
	return share
}

// Track returns the likeliest path through the chances. Its Level is how sure each frame is.
func (c Chances) Track() pitch.Track {
	const (
		leapCost = 0.25 // log odds, for each bin
		blur     = 2    // bins either way, over which the chance of one pitch is spread
		least    = 1e-4
		ofRest   = 0.15 // what the chance of a rest counts for, since a search minds a lost note more than a false one
	)
	path := dsp.BestPath(len(c), Bins, leapCost, func(t, bin int) (gain, entry float32) {
		return num.Log(c[t][bin] + ofRest*c[t][Rest]/(blur+1) + least), 0
	})
	track := pitch.Track{Step: Step, Pitch: make([]float32, len(c)), Level: make([]float32, len(c))}
	for t, bin := range path {
		var near num.Moments
		for b := max(bin-blur, 0); b <= min(bin+blur, Bins-1); b++ {
			near.Add(c[t][b], float32(b))
		}
		if near.Weight > ofRest*c[t][Rest] {
			track.Pitch[t], track.Level[t] = PitchOf(near.Mean()), near.Weight
		}
	}
	return track
}
