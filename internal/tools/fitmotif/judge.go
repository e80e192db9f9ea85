package main

import (
	"context"
	"slices"

	"melodyfind/internal/motif"
)

// compare returns the share of onsets that the closest occurrences of two patterns have in common, and the F1 of
// their occurrences, where two are the same if they share 60% of their onsets.
func compare(marked, found pattern) (established, complete float64) {
	metFound, metMarked := make([]bool, len(found)), 0.0
	for _, a := range marked {
		met := 0.0
		for i, b := range found {
			if shared := min(a[1], b[1]) - max(a[0], b[0]); shared > 0 {
				share := float64(shared) / float64(max(a[1]-a[0], b[1]-b[0]))
				if established = max(established, share); share >= 0.6 {
					metFound[i], met = true, 1
				}
			}
		}
		metMarked += met
	}
	right := len(slices.DeleteFunc(metFound, func(met bool) bool { return !met }))
	return established, harmonic(metMarked/float64(len(marked)), float64(right)/float64(len(found)))
}

func harmonic(a, b float64) float64 {
	if a+b == 0 {
		return 0
	}
	return 2 * a * b / (a + b)
}

// figures are Collins's establishment measures, and the mean of how completely each marked pattern is found.
type figures struct {
	precision, recall, f1, occurrences float64
}

func (f *figures) add(other figures, weight float64) {
	*f = figures{
		f.precision + weight*other.precision, f.recall + weight*other.recall,
		f.f1 + weight*other.f1, f.occurrences + weight*other.occurrences,
	}
}

func (p piece) judge(ctx context.Context, weights *motif.Traits) (f figures, err error) {
	analysis, err := motif.Analyse(ctx, p.score, motif.Options{MinNotes: minNotes, Top: 10, Weights: weights})
	if err != nil {
		return f, err
	}
	var motifs []motif.Motif
	for _, section := range analysis.Sections[:min(len(analysis.Sections), p.sections)] {
		motifs = append(motifs, section.Motif)
	}
	motifs = append(motifs, analysis.Motifs...)
	motifs = motifs[:min(len(motifs), p.judged)]
	best := make([]figures, len(p.patterns))
	for _, m := range motifs {
		var found pattern
		for _, o := range m.Occurrences {
			found = append(found, p.onsetsIn(o.Notes[0].Start, o.Notes[len(o.Notes)-1].End))
		}
		closest := 0.0
		for i, marked := range p.patterns {
			established, complete := compare(marked, found)
			closest = max(closest, established)
			best[i] = figures{recall: max(best[i].recall, established), occurrences: max(best[i].occurrences, complete)}
		}
		f.precision += closest / float64(len(motifs))
	}
	for _, b := range best {
		f.add(b, 1/float64(len(best)))
	}
	f.f1 = harmonic(f.precision, f.recall)
	return f, nil
}
