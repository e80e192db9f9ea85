package main

import (
	"errors"
	"fmt"
	"strings"

	"melodyfind/internal/search/similar"
	"melodyfind/internal/tools/learn"
)

// writeWeights fits one logistic regression for short melodies and one for long scores.
func writeWeights(path string, trials []trial) error {
	byShort := map[bool][]learn.Question{}
	for _, t := range trials {
		for _, m := range t.matches {
			byShort[m.Clues.Short] = append(byShort[m.Clues.Short], learn.YesNo(m.Clues.Values[:], t.versions[m.File]))
		}
	}
	if len(byShort) < 2 {
		return errors.New("the lists need both short melodies and long scores")
	}
	const declarations = "var (\nlongWeights = [ClueCount]float64{%s}\nshortWeights = [ClueCount]float64{%s}\n)"
	return learn.WriteGo(path, "fitsimilar", "similar", fmt.Sprintf(declarations, fit(byShort[false]), fit(byShort[true])))
}

func fit(questions []learn.Question) string {
	const ridge = 0.02
	var texts []string
	for _, weight := range (learn.Linear{Clues: similar.ClueCount, Ridge: ridge}).Fit(questions) {
		texts = append(texts, fmt.Sprintf("%.2f", weight))
	}
	return strings.Join(texts, ", ")
}
