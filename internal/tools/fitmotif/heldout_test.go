package main

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/motif"
	"melodyfind/internal/support/num"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/tools/learn"
	"melodyfind/midi"
)

const folds = 5

// fold goes by the first pitches, so that a movement that is in two sets is held out from both.
func (p piece) fold() int {
	if t, ok := p.labels.(title); ok {
		return learn.Fold(t.first, folds)
	}
	var opening [12]bool
	notes := slices.Concat(p.score.Parts[0].Notes, p.score.Parts[len(p.score.Parts)-1].Notes)
	first := min(p.score.Parts[0].Notes[0].Start, p.score.Parts[len(p.score.Parts)-1].Notes[0].Start)
	for _, n := range notes {
		opening[n.Pitch%12] = opening[n.Pitch%12] || n.Start < first+0.05
	}
	return learn.Fold(fmt.Sprint(opening), folds)
}

// BenchmarkHeldOut measures each piece with weights that were fitted without its fold.
func BenchmarkHeldOut(b *testing.B) {
	pieces, err := readPieces(evaldata.Dir(b, ""))
	require.NoError(b, err)
	require.NoError(b, survey(pieces))
	reportHeldOut(b, pieces)
}

func reportHeldOut(b *testing.B, pieces []piece) {
	var weights [folds]motif.Weights
	parallel.Each(folds, func(fold int) {
		weights[fold] = fit(slices.DeleteFunc(slices.Clone(pieces), func(p piece) bool { return p.fold() == fold }))
	})
	figures := make([]map[string]float64, len(pieces))
	parallel.Each(len(pieces), func(i int) {
		options := defaults
		options.Weights = &weights[pieces[i].fold()]
		analysis, err := motif.Analyse(b.Context(), pieces[i].score, options)
		assert.NoError(b, err)
		figures[i] = pieces[i].judge(analysis)
	})
	means := map[string]num.Moments{}
	for i, p := range pieces {
		for name, value := range figures[i] {
			mean := means[p.set+"-"+name]
			mean.Add(1, float32(value))
			means[p.set+"-"+name] = mean
			b.ReportMetric(float64(mean.Weight), p.set)
			b.ReportMetric(float64(mean.Mean()), p.set+"-"+name)
		}
	}
}

func (p piece) judge(a motif.Analysis) map[string]float64 {
	m, ok := p.labels.(marks)
	if !ok {
		rank := slices.IndexFunc(a.Motifs, func(m motif.Motif) bool { return slices.Max(p.labels.worths(notesOf(m))) > 0 })
		return map[string]float64{"first": float64(num.OneIf(rank == 0)), "three": float64(num.OneIf(rank >= 0 && rank < 3))}
	}
	motifs := a.Motifs
	switch p.set {
	case "fugues": // only the subject is marked
		motifs = motifs[:min(len(motifs), 3)]
	case "motifs": // sections are marked too
		for _, section := range slices.Backward(a.Sections[:min(len(a.Sections), 4)]) {
			motifs = slices.Insert(motifs, 0, section.Motif)
		}
	}
	return m.judge(motifs[:min(len(motifs), defaults.Top)])
}

// judge returns Collins's establishment F1, and the mean of how completely each marked pattern is found.
func (m marks) judge(motifs []motif.Motif) map[string]float64 {
	var precision, recall, occurrences float64
	closest := make([]float64, len(motifs))
	for _, marked := range m.patterns {
		var mostEstablished, mostComplete float64
		for i, found := range motifs {
			established, complete := compare(marked, m.patternOf(notesOf(found)))
			closest[i], mostEstablished, mostComplete = max(closest[i], established), max(mostEstablished, established), max(mostComplete, complete)
		}
		recall, occurrences = recall+mostEstablished/float64(len(m.patterns)), occurrences+mostComplete/float64(len(m.patterns))
	}
	for _, established := range closest {
		precision += established / float64(len(motifs))
	}
	return map[string]float64{"F1": harmonic(precision, recall), "occurrences": occurrences}
}

func notesOf(m motif.Motif) (occurrences [][]midi.Note) {
	for _, o := range m.Occurrences {
		occurrences = append(occurrences, o.Notes)
	}
	return occurrences
}
