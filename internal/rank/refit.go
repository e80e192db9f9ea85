package rank

import (
	"math"

	"melodyfind/internal/catalog"
)

// sungNote is what a hum holds in one run.
type sungNote struct {
	*run
	sung   float32 // pitch
	weight float32 // 0 for a run without sound, and near 1 for a long steady one
	spread float32 // of its frames about that pitch, in semitones
}

// sungNotes measures the pitch of each run.
func (h *hum) sungNotes(into []sungNote, runs []run) []sungNote {
	for i := range runs {
		r := &runs[i]
		var all, near moments
		for frame := r.from; frame < r.to; frame++ {
			all.add(h.weights[frame], h.pitches[frame]-r.target)
		}
		note := sungNote{run: r, sung: r.target}
		if all.weight > 0 {
			// A second pass plays down the frames that belong to a slide or a neighbour.
			mean := all.mean()
			for frame := r.from; frame < r.to; frame++ {
				offset := h.pitches[frame] - r.target
				near.add(h.weights[frame]/(1+(offset-mean)*(offset-mean)), offset)
			}
			note.sung += near.mean()
			note.weight = all.weight / (all.weight + 4)
			note.spread = float32(math.Sqrt(float64(all.variance())))
		}
		into = append(into, note)
	}
	return into
}

// refit returns the placement and the drift, in semitones a second, that best explain an alignment.
func refit(old placement, drift float32, a alignment, sung []sungNote, notes *catalog.Notes, frames int) (placement, float32) {
	p := old
	middle := float32(frames) * frameStep / 2
	timeOf := func(note sungNote) float32 { return float32(note.from)*frameStep - middle }
	weightOf := func(note sungNote) float32 {
		miss := (note.sung - note.target) / float32(P.RefitSpread)
		return note.weight / (1 + miss*miss)
	}
	var pitches, times, heard moments
	for _, note := range sung {
		w := weightOf(note)
		pitches.add(w, float32(note.pitch)-60)
		times.add(w, timeOf(note))
		heard.add(w, note.sung)
	}
	if pitches.weight == 0 {
		return old, drift
	}
	// Ridge regression of the sung interval's error on written pitch and on time.
	pp, tt := float32(P.ScalePrior), float32(P.DriftPrior)
	var pt, pe, te float32
	for _, note := range sung {
		w, x, t := weightOf(note), float32(note.pitch)-60-pitches.mean(), timeOf(note)-times.mean()
		e := note.sung - heard.mean() - x
		pp, tt, pt, pe, te = pp+w*x*x, tt+w*t*t, pt+w*x*t, pe+w*x*e, te+w*t*e
	}
	determinant := pp*tt - pt*pt
	p.scale = min(max(1+(pe*tt-te*pt)/determinant, minScale), maxScale)
	drift = (te*pp - pe*pt) / determinant
	p.key = heard.mean() - p.scale*(pitches.mean()+60) - drift*times.mean()

	var given, expected float32
	for _, r := range a.runs[:len(a.runs)-1] {
		w := 1 / (1 + square(float32(r.written)*frameStep))
		given, expected = given+w*float32(r.to-r.from), expected+w*float32(r.written)
	}
	ratio := min(max((given+5)/(expected+5), 0.6), 1.6)
	p.pace *= ratio
	anchor := a.runs[len(a.runs)/2]
	p.slot, p.time = uint32(a.first+len(a.runs)/2), float32(anchor.from)*frameStep
	return p, drift
}

func square(x float32) float32 { return x * x }

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

func log(x float32) float32 { return float32(math.Log(float64(x))) }
