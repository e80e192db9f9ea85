package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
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
	"melodyfind/midi"
)

// trial is what one search found.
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
		return corpus.ContourQuery(contourOf(notes))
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

func contourOf(notes []midi.Note) string {
	code := "*"
	for i := 1; i < len(notes); i++ {
		code += string("DRU"[1+cmp.Compare(notes[i].Pitch, notes[i-1].Pitch)])
	}
	return code
}
