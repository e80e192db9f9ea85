// Fitmelody fits the networks of internal/melody. BenchmarkHeldOut measures them on scores that the fit did not see.
//
//	go run ./internal/tools/fitmelody -o internal/melody/weights.bin [-unseen LIST] FOLDER...
//
// It learns from the files that say which part has the melody, by its name or by lyrics that fall on it. Each is used
// as it is, folded into one part, and arranged anew (arrange.go).
// A quarter of the files are held out, and so are those that LIST gives as answers to queries.
package main

import (
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sort"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/melody"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/tools/learn"
	"melodyfind/midi"
	"melodyfind/pitch"
)

func main() {
	output := flag.String("o", "weights.bin", "write the weights to this `file`")
	unseen := flag.String("unseen", "", "hold out the answers in this `list` of queries")
	flag.Parse()
	examples, err := readExamples(flag.Args(), *unseen)
	learn.Check(err)
	learn.Check(os.WriteFile(*output, fit(examples), 0o666))
}

func fit(examples []*example) (file []byte) {
	examples = slices.DeleteFunc(examples, func(e *example) bool { return e.heldOut })
	random := rand.New(rand.NewPCG(1, 2))
	parallel.Each(len(examples), func(i int) { examples[i].reading = melody.Prepare(examples[i].score) })
	for look, inputs := range melody.Inputs {
		data := learn.Samples{Inputs: inputs}
		for _, e := range examples {
			e.sample(look, &data, random)
		}
		weights := learn.Network(&data, random)
		parallel.Each(len(examples), func(i int) { examples[i].reading.Look(look, weights) })
		file, _ = binary.Append(file, binary.LittleEndian, weights) // rows have a fixed size
		fmt.Printf("look %d: %d notes\n", look+1, len(data.Labels))
	}
	return file
}

func (e *example) sample(look int, into *learn.Samples, random *rand.Rand) {
	const samplesInScore = 600 // keeps a long score from outweighing a short one
	share := e.weight * samplesInScore / float32(len(e.labels))
	if look > 0 {
		share *= 2 // most notes are out by now
	}
	e.reading.EachEvidence(look, func(note int, evidence []float32) {
		if label := e.labels[note]; random.Float32() < share*labelWeights[label] {
			into.Values, into.Labels = append(into.Values, evidence...), append(into.Labels, label == inMelody)
		}
	})
}

// example is a score whose melody is known.
type example struct {
	group   string
	score   *midi.Score
	line    []midi.Note
	labels  []label // part by part
	weight  float32
	heldOut bool
	reading *melody.Reading
}

type label uint8

const (
	accompaniment label = iota
	inMelody
	interlude // the singer rests, and another part may well have a melody
	doubling  // the melody in another part or octave
)

var labelWeights = [...]float32{accompaniment: 1, inMelody: 1, interlude: 0.4, doubling: 0.1}

func readExamples(folders []string, unseenList string) (examples []*example, err error) {
	var unseen []evaluate.Case
	if unseenList != "" {
		unseen, err = evaluate.ReadFile(unseenList)
	}
	if err != nil {
		return nil, err
	}
	random, known := rand.New(rand.NewPCG(3, 4)), map[uint32]bool{}
	for _, folder := range folders {
		discover.Each(context.Background(), folder, func(file discover.File) {
			data, _ := file.Read() // a collection has files that are no scores
			score, err := midi.Read(data)
			if err != nil {
				return
			}
			// The split goes by the melody's opening, so that copies of an arrangement fall on one side.
			if part := melodyPart(score); part >= 0 && !known[openingHash(score.Parts[part].Notes)] {
				hash := openingHash(score.Parts[part].Notes)
				heldOut := hash%4 == 0 || slices.ContainsFunc(unseen, func(c evaluate.Case) bool { return c.IsRight(file.Path) })
				known[hash], examples = true, append(examples, examplesOf(score, part, filepath.Base(folder), heldOut, random)...)
			}
		})
	}
	if len(examples) == 0 {
		return nil, errors.New("give folders with scores that name their melody or have lyrics")
	}
	return examples, nil
}

func openingHash(notes []midi.Note) uint32 {
	var steps []byte
	for i := 1; i < min(len(notes), 24); i++ {
		steps = append(steps, notes[i].Pitch-notes[i-1].Pitch)
	}
	return crc32.ChecksumIEEE(steps)
}

// melodyPart returns the part that a score itself gives as its melody, or -1.
func melodyPart(score *midi.Score) int {
	const leastFit, leastNotes, leastCover = 0.75, 40, 0.4
	if len(score.Parts) < 2 {
		return -1
	}
	best, bestFit, named := -1, float32(leastFit), []int{}
	reading, end := melody.Prepare(score), 0.0
	for p, part := range score.Parts {
		end = max(end, part.Notes[len(part.Notes)-1].Start)
		if melody.NameSays(part.Name) > 0 {
			named = append(named, p)
		}
		if fit := reading.LyricsFit(p); fit > bestFit && !melody.IsPolyphonic(part.Notes) {
			best, bestFit = p, fit
		}
	}
	if best < 0 && len(named) == 1 {
		best = named[0]
	}
	if best < 0 {
		return -1
	}
	notes, covered := score.Parts[best].Notes, 0.0
	top := pitch.TopLine(notes)
	for i := 1; i < len(top); i++ {
		covered += min(top[i].Start-top[i-1].Start, longRest)
	}
	if len(top) < leastNotes || covered < leastCover*end || 3*len(top) < 2*len(notes) {
		return -1
	}
	return best
}

// examplesOf makes examples of a score. What gave the melody away is hidden, except now and then while
// fitting, so that the networks learn to trust it where they have it.
func examplesOf(score *midi.Score, part int, folder string, heldOut bool, random *rand.Rand) []*example {
	line := pitch.TopLine(score.Parts[part].Notes)
	apart := &midi.Score{Bars: score.Bars, Parts: slices.Clone(score.Parts)}
	if heldOut || random.IntN(4) > 0 {
		for p := range apart.Parts {
			apart.Parts[p].Name = ""
		}
	}
	if !heldOut && random.IntN(2) == 0 {
		// Where loudness gives the melody away too, a name or lyrics would have nothing to teach.
		for p := range apart.Parts {
			apart.Parts[p].Notes = evenTouch.play(slices.Clone(apart.Parts[p].Notes), random)
		}
	}
	how := evenTouch
	if !heldOut {
		how = randomTouch(random)
	}
	folded := &midi.Score{Bars: score.Bars, Parts: []midi.Part{{Notes: how.play(fold(score), random)}}}
	if !heldOut && random.IntN(6) == 0 {
		apart.Lyrics = lyricsOf(score, line, random)
		folded.Lyrics = apart.Lyrics
	}
	examples := []*example{
		{group: folder + ", parts unnamed", score: apart, weight: 0.6},
		{group: folder + ", in one part", score: folded, weight: 1.4},
	}
	if !heldOut {
		figured, slowed := withFigures(line, random)
		examples = append(examples, &example{score: forTwoHands(score, part, random), weight: 0.5}, &example{score: figured, line: slowed, weight: 0.45})
	}
	for _, e := range examples {
		if e.heldOut = heldOut; e.line == nil {
			e.line = line
		}
		e.label()
	}
	return examples
}

// lyricsOf returns a score's own lyrics or else, as few have any, a synthesized syllable on most notes of its melody.
func lyricsOf(score *midi.Score, line []midi.Note, random *rand.Rand) (lyrics []midi.Syllable) {
	if len(score.Lyrics) > len(line)/2 {
		return score.Lyrics
	}
	share := 0.6 + 0.45*random.Float64()
	for _, note := range line {
		if random.Float64() < share {
			lyrics = append(lyrics, midi.Syllable{Start: note.Start, Text: "la "})
		}
	}
	return lyrics
}

// longRest is the seconds of silence that part a singer's phrases from an interlude.
const longRest, together = 3, 0.03

// melodyAt returns the last note of a melody that has begun by a time, and whether the melody is in a long rest.
func melodyAt(line []midi.Note, time float64) (note midi.Note, resting bool) {
	next := sort.Search(len(line), func(i int) bool { return line[i].Start > time+together })
	if next == 0 {
		return line[0], true
	}
	note = line[next-1]
	return note, time > note.End && (next == len(line) || line[next].Start-note.End > longRest)
}

func (e *example) label() {
	for _, part := range e.score.Parts {
		for _, note := range part.Notes {
			known, resting := melodyAt(e.line, note.Start)
			l := accompaniment
			switch same := math.Abs(known.Start-note.Start) <= together; {
			case same && known.Pitch == note.Pitch && known.Start == note.Start:
				l = inMelody
			case same && known.Pitch == note.Pitch, same && known.Pitch+12 == note.Pitch:
				l = doubling
			case resting:
				l = interlude
			}
			e.labels = append(e.labels, l)
		}
	}
}
