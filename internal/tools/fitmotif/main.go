// Fitmotif fits the weights by which motifs are rated. BenchmarkHeldOut measures them on pieces that a fit did not see.
//
//	go run ./internal/tools/fitmotif DATA internal/motif/weights.go
//
// DATA holds analysts' patterns in sonatas, fugues and motifs, a dictionary's themes of the pieces in asap/scores,
// and songs in library and wild (labels.go).
// Run it twice after adding a trait, as the shortlists that it learns from are drawn up with the old weights.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"

	"melodyfind/corpus"
	"melodyfind/internal/motif"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/tools/learn"
	"melodyfind/midi"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: fitmotif DATA OUTPUT")
	}
	pieces, err := readPieces(os.Args[1])
	learn.Check(err)
	learn.Check(survey(pieces))
	const inRow = 7
	w := fit(pieces)
	source := "var fitted = Weights{\n"
	for question, name := range []string{"Figure", "Marked", "Theme", "Title"} {
		source += name + ": {"
		for trait, weight := range w[question] {
			if weight != 0 && trait%inRow == 0 {
				source += "\n"
			}
			if weight != 0 {
				source += fmt.Sprintf("%s: %.2f, ", motif.TraitNames[trait], weight)
			}
		}
		source += "\n},\n"
	}
	learn.Check(learn.WriteGo(os.Args[2], "fitmotif", "motif", source+"}"))
}

// piece is a score, with what is known of its motifs.
type piece struct {
	set      string
	question int     // that its labels answer
	weight   float64 // of each answer, so that the sonatas do not drown the other styles
	score    motif.Score
	labels   labels
	// These ask which figure, and which family on the shortlist, is each of its answers.
	figures, families learn.Question
}

// labels are what a list of motifs should hold.
type labels interface {
	// worths returns how far the occurrences of a motif are each of the answers, up to 1.
	worths(occurrences [][]midi.Note) []float64
}

func newPiece(set string, question int, weight float64, score *corpus.Score, l labels) piece {
	return piece{set: set, question: question, weight: weight, labels: l, score: motif.Score{Lines: score.Lines, Parts: score.Parts, Bars: score.Bars}}
}

func readPieces(data string) (pieces []piece, err error) {
	add := func(set []piece, readErr error) { pieces, err = append(pieces, set...), errors.Join(err, readErr) }
	add(readMarked(filepath.Join(data, "sonatas"), 1))
	add(readMarked(filepath.Join(data, "fugues"), 3))
	add(readMarked(filepath.Join(data, "motifs"), 3))
	add(readThemes(filepath.Join(data, "themes", "typed.tsv"), filepath.Join(data, "asap", "scores")))
	add(readSongs(filepath.Join(data, "library")), nil)
	add(readSongs(filepath.Join(data, "wild")), nil)
	return pieces, err
}

var defaults = motif.Options{MinNotes: corpus.DefaultMotifNotes, Top: 10}

// survey fills in the questions of the pieces, with the shortlists of the weights in use.
// Only analysts say enough to teach how to rate every figure.
func survey(pieces []piece) error {
	const sampledFigures = 8
	errs := make([]error, len(pieces))
	parallel.Each(len(pieces), func(i int) {
		p, options := &pieces[i], defaults
		if options.WatchFamily = p.offerTo(&p.families, 1); p.question == motif.Marked {
			options.WatchFigure = p.offerTo(&p.figures, sampledFigures)
		}
		_, errs[i] = motif.Analyse(context.Background(), p.score, options)
	})
	return errors.Join(errs...)
}

// offerTo returns a function that adds candidates to a question. Of those that are like no answer, one stands for so many.
func (p *piece) offerTo(q *learn.Question, sampled int) func(motif.Rated) {
	const leastWorth = 0.001
	seen := 0
	return func(r motif.Rated) {
		worths, stands := p.labels.worths(r.Occurrences), sampled
		if q.Answers == nil {
			q.Answers, q.Weight = make([][]learn.Merit, len(worths)), p.weight
		}
		for i, worth := range worths {
			if worth > leastWorth {
				q.Answers[i], stands = append(q.Answers[i], learn.Merit{Candidate: len(q.Candidates), Worth: worth}), 1
			}
		}
		if seen++; seen%stands == 0 {
			c := learn.Candidate{Prior: r.Prior + math.Log(float64(stands))}
			for _, trait := range r.Traits {
				c.Clues = append(c.Clues, float32(trait))
			}
			q.Candidates = append(q.Candidates, c)
		}
	}
}

// fit has few pieces to learn from, so each question's weights are pulled towards those of a plainer one.
func fit(pieces []piece) (w motif.Weights) {
	var questions [len(w)][]learn.Question
	for _, p := range pieces {
		questions[p.question] = append(questions[p.question], p.families)
		questions[motif.Figure] = append(questions[motif.Figure], p.figures)
	}
	fitFrom := func(question int, plainer motif.Traits, share, ridge float64) motif.Traits {
		centre, bounds := plainer, make([][2]float64, len(plainer))
		for trait, name := range motif.TraitNames {
			centre[trait], bounds[trait] = share*plainer[trait], signOf(name)
			if question == motif.Theme && slices.Contains(unfitted, name) {
				bounds[trait] = [2]float64{plainer[trait] + ofThemes[name], plainer[trait] + ofThemes[name]}
			} else if question == motif.Theme {
				centre[trait] += ofThemes[name]
			}
		}
		return motif.Traits(learn.Linear{
			Clues: len(centre), Centre: centre[:], Ridge: ridge, Mislabelled: 1e-4,
			Bounds: func(trait int) (low, high float64) { return bounds[trait][0], bounds[trait][1] },
		}.Fit(questions[question]))
	}
	w[motif.Figure] = fitFrom(motif.Figure, motif.Traits{}, 0, 1)
	w[motif.Marked] = fitFrom(motif.Marked, w[motif.Figure], 0.7, 15)
	w[motif.Theme] = fitFrom(motif.Theme, w[motif.Marked], 0.4, 3)
	w[motif.Title] = fitFrom(motif.Title, w[motif.Marked], 1, 1)
	return w
}

var (
	// ofThemes is what is known of a theme before any fit: as a rule it is the melody, in one voice, and opens its piece.
	ofThemes = map[string]float64{
		"opensPiece": 2, "opensMelody": 2, "firstOpens": 1, "hooks": 0.5, "lateEntry": -0.3, "tuneful": 1,
		"changesHands": -0.7, "intrudes": -0.7, "skips": -0.7, "strays": -2, "times": -0.3, "size": -0.25,
	}
	// unfitted are not learnt from a dictionary: it does not say where a theme ends, or how often it returns, and gives few that enter late.
	unfitted = []string{"lateEntry", "times", "size", "closes", "straddles", "strays", "endsAnew", "endsOnAccent", "restAfter", "heldLast"}
)

// signOf keeps the signs that have a musical reason, which so few pieces might turn by chance. With the squares, some length is best.
func signOf(trait string) [2]float64 {
	switch trait {
	case "opens", "closes", "restAfter", "tuneful":
		return [2]float64{0, math.Inf(1)}
	case "spanSquared", "barSpanSquared", "straddles", "strays", "changesHands", "intrudes", "skips":
		return [2]float64{math.Inf(-1), 0}
	}
	return [2]float64{math.Inf(-1), math.Inf(1)}
}
