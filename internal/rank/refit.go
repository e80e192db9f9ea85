package rank

import "math"

// sungNote is what a hum holds in one run.
type sungNote struct {
	*run
	sung   float32 // pitch
	weight float32 // 0 for a run without sound, and near 1 for a long steady one
	spread float32 // of its frames about their mean, in semitones
}

// listen measures the pitch of a run.
func (h *hum) listen(r *run) sungNote {
	note := sungNote{run: r, sung: r.target}
	var all, near moments
	for frame := r.from; frame < r.to; frame++ {
		all.add(h.weights[frame], h.pitches[frame]-r.target)
	}
	if all.weight == 0 {
		return note
	}
	// A second pass plays down the frames that belong to a slide or a neighbour.
	for frame, mean := r.from, all.mean(); frame < r.to; frame++ {
		offset := h.pitches[frame] - r.target
		near.add(h.weights[frame]/(1+square(offset-mean)), offset)
	}
	const halfTrusted = 4 // frames
	note.sung += near.mean()
	note.weight, note.spread = all.weight/(all.weight+halfTrusted), float32(math.Sqrt(float64(all.variance())))
	return note
}

// refit moves a placement to the key, scale, drift and tempo that best explain an alignment.
// It leaves the notes as they were sung in f.sung, with their new targets.
func (f *fineAligner) refit(p *placement, a alignment) {
	f.sung = f.sung[:0]
	for i := range a.runs {
		f.sung = append(f.sung, f.hum.listen(&a.runs[i]))
	}
	f.refitPitch(p)
	for _, note := range f.sung {
		note.target = p.pitchOf(note.pitch, f.fromMiddle(note.from))
	}

	var given, expected float32
	for _, r := range a.runs[:len(a.runs)-1] {
		trust := 1 / (1 + square(float32(r.written)*frameStep))
		given, expected = given+trust*float32(r.frames()), expected+trust*float32(r.written)
	}
	const inertia = 5 // frames
	p.pace *= min(max((given+inertia)/(expected+inertia), 0.6), 1.6)
	middle := len(a.runs) / 2
	p.slot, p.time = uint32(a.first+middle), float32(a.runs[middle].from)*frameStep
}

// fromMiddle returns the seconds from the middle of the hum to a frame.
func (f *fineAligner) fromMiddle(frame int) float32 {
	return (float32(frame) - float32(len(f.hum.pitches))/2) * frameStep
}

// refitPitch is a ridge regression of the singer's error on written pitch and on time, with blunders played down.
func (f *fineAligner) refitPitch(p *placement) {
	trust := func(note sungNote) float32 { return note.weight / (1 + square(note.sung-note.target)) }
	var written, times, sung moments
	for _, note := range f.sung {
		written.add(trust(note), float32(note.pitch))
		times.add(trust(note), f.fromMiddle(note.from))
		sung.add(trust(note), note.sung)
	}
	if written.weight == 0 {
		return
	}
	const scaleRidge, driftRidge = 1, 5
	var xx, tt, xt, xe, te float32 = scaleRidge, driftRidge, 0, 0, 0
	for _, note := range f.sung {
		w, x, t := trust(note), float32(note.pitch)-written.mean(), f.fromMiddle(note.from)-times.mean()
		e := note.sung - sung.mean() - x
		xx, tt, xt, xe, te = xx+w*x*x, tt+w*t*t, xt+w*x*t, xe+w*x*e, te+w*t*e
	}
	determinant := xx*tt - xt*xt
	p.scale = min(max(1+(xe*tt-te*xt)/determinant, minScale), maxScale)
	p.drift = (te*xx - xe*xt) / determinant
	p.key = sung.mean() - p.scale*written.mean() - p.drift*times.mean()
}

// fit describes the alignment that was refitted last, which starts at a slot.
func (f *fineAligner) fit(first int) *Fit {
	fit := &Fit{Anchors: make([]Anchor, 0, len(f.sung))}
	var shift moments
	for i, note := range f.sung {
		if note.frames() > 0 {
			fit.Anchors = append(fit.Anchors, Anchor{float64(f.hum.times[note.from]), float64(f.notes.Onsets[first+i]) / 1000})
			shift.add(note.weight, float32(note.pitch)-note.sung)
		}
	}
	fit.Shift = float64(shift.meanOr(0))
	return fit
}
