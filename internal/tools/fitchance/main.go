// Fitchance fits the model that gives matches their chance. BenchmarkUnseen measures it.
//
//	go run ./internal/tools/fitchance LIST=INDEX...
//
// Each LIST is one that `melodyfind eval` takes. Its queries are tried at several lengths, with and without their songs, among
// the files of its INDEX, and if that is small among a few of them too.
// A kind of query that no list has keeps its weights.
// Run it twice after a large change, as the old weights decide when a search stops.
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/search"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/testkit/synth"
	"melodyfind/internal/tools/labelled"
	"melodyfind/internal/tools/learn"
	"melodyfind/midi"
	"melodyfind/pitch"
)

var kindNames = [search.Kinds]string{search.Sung: "Sung", search.Played: "Played", search.Typed: "Typed", search.Mixed: "Mixed", search.Steps: "Steps"}

var each = flag.Int("trials", 400, "searches for each list")

const fewestTrials = 100 // a list may have a few queries of another kind

func tryAll() (trials [search.Kinds][]trial, err error) {
	for _, operand := range flag.Args() {
		tried, err := trySet(operand, *each)
		if err != nil {
			return trials, err
		}
		for _, t := range tried {
			trials[t.judge.Kind] = append(trials[t.judge.Kind], t)
		}
	}
	return trials, nil
}

func main() {
	output := flag.String("o", "internal/search/chance_weights.go", "write the weights to this Go `file`")
	only := flag.String("kinds", strings.Join(kindNames[:], ","), "fit only these `kinds` of query")
	flag.Parse()
	trials, err := tryAll()
	learn.Check(err)
	text := "// ChanceWeights is exported for the program that fits it.\nvar ChanceWeights = [Kinds]ChanceClues{\n"
	for kind, weights := range search.ChanceWeights {
		if len(trials[kind]) >= fewestTrials && strings.Contains(*only, kindNames[kind]) {
			weights = fit(trials[kind])
		}
		text += fmt.Sprintf("%s: %s,\n", kindNames[kind], strings.NewReplacer("search.ChanceClues{", "{\n", "search.", "", "}, ", "},\n", "}}", "},\n}").Replace(fmt.Sprintf("%#v", weights)))
	}
	learn.Check(learn.WriteGo(*output, "fitchance", "search", text+"}"))
}

// realAbsentShare is what every chance supposes.
const realAbsentShare = 0.1

func fit(trials []trial) (weights search.ChanceClues) {
	var questions []learn.Question
	for _, t := range trials {
		// As if a filter had hidden all but the first piece.
		alone := trial{notes: t.notes, absent: t.absent, judge: t.judge}
		for i, m := range t.matches {
			if m.Piece == 0 {
				alone.matches, alone.right = append(alone.matches, m), append(alone.right, t.right[i])
			}
		}
		questions = append(questions, t.question(1), alone.question(0.25))
	}
	each := weights.Each()
	rising := []*float32{&weights.Piece.Odds, &weights.Piece.Score, &weights.Piece.Told, &weights.Piece.Prominence, &weights.Blind.LogNotes}
	// A wrong label, or the same song under another name, must not make the model timid.
	model := learn.Linear{Clues: len(each), Ridge: 0.01, Mislabelled: 0.002, Bounds: func(clue int) (low, high float64) {
		if each[clue] == &weights.Versions {
			return 0, 1 // at most, each version counts as a piece of its own would
		} else if slices.Contains(rising, each[clue]) {
			return 0, math.Inf(1)
		}
		return math.Inf(-1), math.Inf(1)
	}}
	for clue, weight := range model.Fit(questions) {
		*each[clue] = float32(math.Round(weight*1000) / 1000)
	}
	return weights
}

func (t trial) question(weight float64) learn.Question {
	choices, more := t.judge.Choices(t.matches, t.notes, false)
	candidates, right := make([]learn.Candidate, len(choices)), make([]bool, len(choices))
	for i := range choices {
		for _, clue := range choices[i].Each() {
			candidates[i].Clues = append(candidates[i].Clues, *clue)
		}
	}
	for i, m := range t.matches {
		choice := max(m.Piece-more, 0)
		right[choice] = right[choice] || t.right[i]
	}
	right[len(right)-1] = !slices.Contains(right, true)
	q := learn.Pick(candidates, right)
	if q.Weight = weight; t.absent {
		q.Weight *= realAbsentShare / absentShare * (1 - absentShare) / (1 - realAbsentShare)
	}
	return q
}

type trial struct {
	set, song string
	files     int // 0 for the whole index
	notes     int
	absent    bool
	judge     search.Judge
	matches   []search.Match
	right     []bool // of each match
}

// absentShare of the trials are without their song. That is more than among real queries, and the fit allows for it.
const absentShare = 0.3

func trySet(operand string, count int) ([]trial, error) {
	set, err := labelled.Open(operand)
	if err != nil {
		return nil, err
	}
	defer set.Catalog.Close()
	collection, err := corpus.Open(set.Index)
	if err != nil {
		return nil, err
	}
	defer collection.Close()
	trials := make([]trial, count)
	parallel.Each(count, func(i int) {
		random := rand.New(rand.NewPCG(uint64(i), uint64(len(set.Queries))))
		q := set.Queries[i*max(len(set.Queries), count)/count%len(set.Queries)]
		t := trial{set: set.Name, song: q.Song, absent: random.Float64() < absentShare}
		const smallIndex = 2e6 // notes; part of a larger one is slow to search
		if set.Catalog.SearchedNotes() < smallIndex {
			t.files = [...]int{30, 30, 200, 0, 0}[random.IntN(5)]
		}
		rehearsal := t.draw(set, q, random)
		if query, err := shortened(q.Path, random); err == nil {
			collection.Search(rehearsal.In(context.Background()), query, corpus.SearchOptions{Top: 1}) // one that is refused claims nothing
		}
		for _, m := range rehearsal.Matches[:min(len(rehearsal.Matches), search.WeighedMatches)] {
			t.judge, t.matches, t.right = rehearsal.Matches[0].Judge, append(t.matches, m), append(t.right, q.IsRight(m.File))
		}
		trials[i] = t
	})
	return slices.DeleteFunc(trials, func(t trial) bool { return len(t.matches) == 0 }), nil
}

// draw chooses the files of a trial.
func (t *trial) draw(set *labelled.Set, q labelled.Query, random *rand.Rand) *search.Rehearsal {
	c := set.Catalog
	if t.notes = c.SearchedNotes(); t.files == 0 && !t.absent {
		return &search.Rehearsal{}
	}
	has := make([]bool, c.Files())
	t.notes = 0
	for file := range has {
		drawn := t.files == 0 || random.IntN(c.DistinctFiles()) < t.files
		if has[file] = c.Original(file) == file && (drawn && !q.IsRight(file) || q.IsRight(file) && !t.absent); has[file] {
			t.notes += c.NotesIn(file)
		}
	}
	return &search.Rehearsal{Accept: func(file int) bool { return has[file] }, Notes: t.notes}
}

// shortened returns a query, or part of it. Notes may also come back typed, or as their contour.
func shortened(path string, random *rand.Rand) (*corpus.Query, error) {
	ctx := context.Background()
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if clip, err := audio.Decode(ctx, data); err == nil {
		from, to := labelled.Excerpt(float64(len(clip.Samples))/float64(clip.Rate), random)
		clip.Samples = clip.Samples[int(from*float64(clip.Rate)):min(int(to*float64(clip.Rate)), len(clip.Samples))]
		return corpus.ParseQuery(ctx, "excerpt.wav", bytes.NewReader(synth.WAV(clip)))
	}
	whole, err := corpus.ParseQuery(ctx, path, bytes.NewReader(data))
	if err != nil || whole.Kind() != corpus.KindMIDI && whole.Kind() != corpus.KindNotes {
		return whole, err
	}
	const fewest, most = search.MinRankedNotes, 22
	notes := whole.Notes()
	notes = notes[:min(len(notes), fewest+random.IntN(most-fewest+1))]
	switch form := random.IntN(4); {
	case whole.Kind() == corpus.KindNotes && form == 0:
		return corpus.ContourQuery(pitch.ContourOf(notes).String())
	case whole.Kind() == corpus.KindNotes:
		words := strings.Fields(string(data))
		return corpus.NotesQuery(strings.Join(words[:min(len(words), len(notes))], " "))
	case form == 0:
		return whole, nil
	case form == 1:
		var text strings.Builder
		for _, note := range notes {
			fmt.Fprint(&text, note.Pitch, " ")
		}
		return corpus.NotesQuery(text.String())
	}
	var file bytes.Buffer
	played := slices.DeleteFunc(slices.Clone(whole.Score().Notes), func(n midi.Note) bool { return n.Start > notes[len(notes)-1].Start })
	if err := midi.Write(&file, &midi.Score{Parts: []midi.Part{{Notes: played}}}); err != nil {
		return nil, err
	}
	return corpus.ParseQuery(ctx, "excerpt.mid", &file)
}
