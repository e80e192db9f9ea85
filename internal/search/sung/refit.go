package sung

import (
	"math"

	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
)

// sungNote is what a hum holds in one run.
type sungNote struct {
	*run
	sung   float32 // pitch
	weight float32 // 0 for a run without sound, and near 1 for a long steady one
	spread float32 // of its frames about their mean, in semitones
}

func (h *hum) listen(r *run) sungNote {
	note := sungNote{run: r, sung: r.target}
	var all, near num.Moments
	for frame := r.from; frame < r.to; frame++ {
		all.Add(h.weights[frame], h.pitches[frame]-r.target)
	}
	if all.Weight == 0 {
		return note
	}
	// A second pass plays down the frames that belong to a slide or a neighbour.
	for frame, mean := r.from, all.Mean(); frame < r.to; frame++ {
		offset := h.pitches[frame] - r.target
		near.Add(h.weights[frame]/(1+num.Square(offset-mean)), offset)
	}
	const halfTrusted = 4 // frames
	note.sung += near.Mean()
	note.weight, note.spread = all.Weight/(all.Weight+halfTrusted), float32(math.Sqrt(float64(all.Variance())))
	return note
}

// refit moves a guess to the key, scale, drift and tempo that best explain an alignment.
// It leaves the notes as they were sung in f.sung, with their new targets.
func (f *aligner) refit(g *guess, a alignment) {
	f.sung = f.sung[:0]
	for i := range a.runs {
		f.sung = append(f.sung, f.hum.listen(&a.runs[i]))
	}
	f.refitPitch(g)
	for _, note := range f.sung {
		note.target = g.pitchOf(note.pitch, f.fromMiddle(note.from))
	}

	var given, expected float32
	for _, r := range a.runs[:len(a.runs)-1] {
		trust := 1 / (1 + num.Square(float32(r.written)*frameStep))
		given, expected = given+trust*float32(r.frames()), expected+trust*float32(r.written)
	}
	const inertia = 5 // frames
	g.pace *= min(max((given+inertia)/(expected+inertia), 0.6), 1.6)
	middle := len(a.runs) / 2
	g.slot, g.time = f.line.Slot(a.runs[middle].note), float32(a.runs[middle].from)*frameStep
}

// fromMiddle returns the seconds from the middle of the hum to a frame.
func (f *aligner) fromMiddle(frame int) float32 {
	return (float32(frame) - float32(len(f.hum.pitches))/2) * frameStep
}

// refitPitch is a ridge regression of the singer's error on written pitch and on time, with blunders played down.
func (f *aligner) refitPitch(g *guess) {
	trust := func(note sungNote) float32 { return note.weight / (1 + num.Square(note.sung-note.target)) }
	var written, times, sung num.Moments
	for _, note := range f.sung {
		written.Add(trust(note), float32(note.pitch))
		times.Add(trust(note), f.fromMiddle(note.from))
		sung.Add(trust(note), note.sung)
	}
	if written.Weight == 0 {
		return
	}
	const scaleRidge, driftRidge = 1, 5
	var xx, tt, xt, xe, te float32 = scaleRidge, driftRidge, 0, 0, 0
	for _, note := range f.sung {
		w, x, t := trust(note), float32(note.pitch)-written.Mean(), f.fromMiddle(note.from)-times.Mean()
		e := note.sung - sung.Mean() - x
		xx, tt, xt, xe, te = xx+w*x*x, tt+w*t*t, xt+w*x*t, xe+w*x*e, te+w*t*e
	}
	determinant := xx*tt - xt*xt
	g.scale = min(max(1+(xe*tt-te*xt)/determinant, minScale), maxScale)
	g.drift = (te*xx - xe*xt) / determinant
	g.key = sung.Mean() - g.scale*written.Mean() - g.drift*times.Mean()
}

// result describes the alignment that was refitted last.
func (f *aligner) result() *search.Alignment {
	fit := &search.Alignment{Anchors: make([]search.Anchor, 0, len(f.sung))}
	var shift num.Moments
	for _, note := range f.sung {
		if note.frames() > 0 {
			fit.Anchors = append(fit.Anchors, search.Anchor{Query: float64(f.hum.times[note.from]), Score: float64(f.line.Onset(note.note)) / 1000})
			shift.Add(note.weight, float32(note.pitch)-note.sung)
		}
	}
	fit.Shift = float64(shift.MeanOr(0))
	return fit
}
