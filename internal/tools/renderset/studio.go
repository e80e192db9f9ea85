package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/band"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// studio is how queries are turned into recordings. The same queries always give the same recordings.
type studio struct {
	font     string
	programs []uint
	strum    bool
}

// The takes of one instrument are rendered one after another, since fluidsynth is slow to start.
const takeSeconds, gapSeconds = 12, 2

func (s studio) record(ctx context.Context, cases []evaluate.Case) ([]audio.Clip, error) {
	const steelGuitar = 25
	clips := make([]audio.Clip, len(cases))
	for turn, program := range s.programs[:min(len(s.programs), len(cases))] {
		lead, backing := midi.Part{Program: uint8(program)}, midi.Part{Program: steelGuitar}
		for i := turn; i < len(cases); i += len(s.programs) {
			notes, err := readNotes(cases[i].Query)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", cases[i].Query, err)
			}
			random, start := rand.New(rand.NewPCG(uint64(i), 0)), float64(i/len(s.programs)*(takeSeconds+gapSeconds))
			if s.strum {
				backing.Notes = appendTake(backing.Notes, strummed(notes, random), start)
			}
			lead.Notes = appendTake(lead.Notes, performed(notes, program < firstSustained && random.IntN(2) == 0, random), start)
		}
		samples, err := band.Render(ctx, s.font, &midi.Score{Parts: []midi.Part{lead, backing}})
		if err != nil {
			return nil, err
		}
		for i := turn; i < len(cases); i += len(s.programs) {
			take := samples[min(i/len(s.programs)*(takeSeconds+gapSeconds)*band.Rate, len(samples)):]
			clips[i] = inARoom(take[:min(len(take), takeSeconds*band.Rate)], uint64(i))
		}
	}
	return clips, nil
}

// firstSustained is the first General MIDI program that has no pedal: the organs.
const firstSustained = 16

func readNotes(path string) ([]midi.Note, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	score, err := midi.Read(data)
	if err != nil {
		return nil, err
	}
	return pitch.AllNotes(score), nil
}

func appendTake(all, take []midi.Note, start float64) []midi.Note {
	for _, note := range take {
		if note.Start < takeSeconds {
			note.Start, note.End = start+note.Start, start+min(note.End, takeSeconds)
			all = append(all, note)
		}
	}
	return all
}

// inARoom adds echo and noise, loses some bass, and puts half of all takes up to half a semitone out of tune.
func inARoom(samples []float32, seed uint64) audio.Clip {
	random := rand.New(rand.NewPCG(seed, 2))
	room := band.Room{
		Echo: 0.3 + 1.3*random.Float64(), BassCut: 250 * random.Float64(),
		Noise: math.Pow(10, -(12+23*random.Float64())/20), Seed: seed,
	}
	clip := room.Record(audio.Clip{Rate: band.Rate, Samples: samples})
	if random.IntN(2) == 0 {
		clip.Rate = int(band.Rate * math.Exp2((random.Float64()-0.5)/12))
	}
	return clip
}
