package hear

import (
	"slices"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/hear/tracker"
	"melodyfind/internal/support/num"
)

// texture is what a track shows of the kind of sound, as shares of its loud frames.
type texture struct {
	pure   float32 // one note alone repeats itself exactly, and a chord does not
	steady float32 // an instrument holds a pitch more exactly than any voice
}

func textureOf(voice tracker.Voice, within Stretch) texture {
	const (
		loudShare  = 0.3  // of the amplitude of the loud passages
		leastPure  = 0.8  // see tracker.Voice.Purity
		mostWander = 0.05 // semitones in two frames
	)
	from, to := within.frames(voice.Step, len(voice.Pitch))
	loud := loudShare * dsp.Quantile(slices.Clone(voice.Level[from:to]), 0.9)
	var pure, steady num.Moments
	for i := from + 1; i < to-1; i++ {
		if voice.Level[i] <= loud {
			continue
		}
		pure.Add(1, num.OneIf(voice.Purity[i] > leastPure))
		if before, after := voice.Pitch[i-1], voice.Pitch[i+1]; before > 0 && after > 0 {
			steady.Add(1, num.OneIf(num.Abs(after-before) < mostWander))
		}
	}
	return texture{pure: pure.MeanOr(1), steady: steady.MeanOr(0)}
}

// isPlainlyOneVoice reports whether every part of a recording is too pure for chords and too unsteady for an instrument.
func isPlainlyOneVoice(voice tracker.Voice) bool {
	const part = 10                     // seconds; a shorter part says too little, and in a longer one talk would outweigh the playing
	const againstSteady, plain = 2, 0.2 // the line between hums and instruments, in shares of the frames
	seconds := float64(len(voice.Pitch)) * voice.Step
	for from := 0.0; ; from += part / 2 {
		start := max(min(from, seconds-part), 0)
		if t := textureOf(voice, Stretch{From: start, To: start + part}); t.pure-againstSteady*t.steady < plain {
			return false
		}
		if from+part >= seconds {
			return true
		}
	}
}
