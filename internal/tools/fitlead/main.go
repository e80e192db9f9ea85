// Fitlead writes the takes on which fit.py fits the network of package lead. A take is NAME-lead.wav, NAME-backing.wav,
// and in NAME.pv the lead's pitch every 16 ms. A recorded voice, NAME-voice.* beside NAME-backing.*, gets its pitch from
// the tracker. A MIDI file is arranged anew and synthesized, if it has a passage whose melody is sure.
// What it prints is a list for renderset.
//
//	go run ./internal/tools/fitlead --out takes DATA/mixes/stems/*-voice.opus DATA/pop909/songs/*.mid
package main

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/hear/tracker"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/testkit/synth"
	"melodyfind/internal/tools/learn"
	"melodyfind/midi"
	"melodyfind/pitch"
)

const pitchStep = 0.016 // seconds, as the tracker's

type take struct {
	name          string
	lead, backing audio.Clip
	pitch         []float32
}

func main() {
	fonts := pflag.StringSlice("fonts", []string{band.DefaultFont}, "General MIDI sound fonts, that take turns")
	out := pflag.String("out", "", "folder for the takes")
	pflag.Parse()
	if err := os.MkdirAll(*out, 0o777); err != nil {
		log.Fatal("usage: fitlead --out FOLDER [--fonts FILES] FILE...")
	}
	for i, path := range pflag.Args() {
		var t take
		var err error
		if strings.Contains(filepath.Base(path), "-voice.") {
			t, err = recorded(path)
		} else {
			t, err = synthesized(path, (*fonts)[i%len(*fonts)])
		}
		if err != nil {
			log.Printf("%s is passed over: %v", path, err)
			continue
		}
		learn.Check(t.save(*out))
		fmt.Printf("%s-lead.wav\t%s\n", t.name, filepath.Base(path))
	}
}

func recorded(path string) (take, error) {
	voice, err := band.Read(path)
	backing, backingErr := band.Read(strings.Replace(path, "-voice.", "-backing.", 1))
	name, _, _ := strings.Cut(filepath.Base(path), "-voice.")
	return take{"voice-" + name, voice, backing, tracker.Track(voice).Pitch}, errors.Join(err, backingErr)
}

// synthesized renders the backing after the lead, since fluidsynth is slow to start.
func synthesized(path, font string) (take, error) {
	const backingStart = takeSeconds + 2 // once the lead has died away
	data, readErr := os.ReadFile(path)
	score, err := midi.Read(data)
	if err != nil {
		return take{}, cmp.Or(readErr, err)
	}
	seed := crc32.ChecksumIEEE(data)
	a, ok := arrange(score, rand.New(rand.NewPCG(uint64(seed), 0)))
	if !ok {
		return take{}, errors.New("no passage has a sure melody")
	}
	for _, part := range a.backing {
		a.lead = append(a.lead, midi.Part{Program: part.Program, Notes: excerpt(part.Notes, -backingStart, 1, backingStart+takeSeconds)})
	}
	both, err := band.Render(font, &midi.Score{Parts: a.lead})
	samples := append(both.Samples, make([]float32, (backingStart+takeSeconds)*band.Rate)...)
	clipAt := func(start int) audio.Clip {
		return band.Room{}.Record(audio.Clip{Rate: band.Rate, Samples: samples[start*band.Rate:][:takeSeconds*band.Rate]})
	}
	t := take{fmt.Sprintf("%s-%08x", a.style, seed), clipAt(0), clipAt(backingStart), make([]float32, takeSeconds/pitchStep)}
	for _, note := range a.melody {
		for i := int(note.Start / pitchStep); i < int(note.End/pitchStep); i++ {
			t.pitch[i] = float32(note.Pitch)
		}
	}
	return t, err
}

func (t take) save(folder string) error {
	path := filepath.Join(folder, t.name)
	return errors.Join(
		os.WriteFile(path+"-lead.wav", synth.WAV(t.lead.At(dsp.Rate)), 0o666),
		os.WriteFile(path+"-backing.wav", synth.WAV(t.backing.At(dsp.Rate)), 0o666),
		os.WriteFile(path+".pv", []byte(strings.Trim(fmt.Sprintf("%.2f", t.pitch), "[]")), 0o666))
}

const takeSeconds, octave = 16, 12

// ensemble is the General MIDI programs that may play a melody, and those that may accompany it.
type ensemble struct {
	name          string
	lead, backing []uint8
	harmonizes    float64 // the chance that some players follow the melody's rhythm on lower notes of the chord
}

var (
	windBand  = ensemble{"band", []uint8{56, 56, 56, 61, 61, 71, 71, 73, 60, 65, 57, 68}, []uint8{56, 57, 57, 58, 60, 60, 61, 61, 71, 66, 70}, 0.85}
	orchestra = ensemble{"orchestra", []uint8{48, 48, 48, 49, 40, 40, 56, 61, 73, 68, 60, 52}, []uint8{48, 48, 49, 44, 42, 41, 60, 57, 61, 71, 70, 46, 47}, 0.65}
	ensembles = []ensemble{
		windBand, windBand, windBand, orchestra, orchestra, orchestra,
		{"choir", []uint8{52, 53, 19, 21}, []uint8{52, 52, 19, 48}, 0.9},
		{"keys", []uint8{0, 0, 1, 4, 6, 24, 25}, []uint8{0, 0, 24, 25}, 0.2},
		// A group keeps the accompaniment as it was written.
		{"group", []uint8{0, 11, 22, 24, 26, 29, 30, 40, 56, 64, 65, 66, 71, 73, 75, 80, 81}, nil, 0},
		{"group", []uint8{4, 16, 21, 25, 27, 41, 42, 57, 59, 68, 72, 74, 79, 105, 110}, nil, 0},
	}
)

type arrangement struct {
	style         string
	melody        []midi.Note
	lead, backing []midi.Part
}

// arrange sets a passage of a score for one of the ensembles.
func arrange(score *midi.Score, random *rand.Rand) (a arrangement, ok bool) {
	const mostParts = 8 // of the accompaniment, so that all have a channel
	e, slower := ensembles[random.IntN(len(ensembles))], 1+0.5*random.Float64()*random.Float64()
	line, from, ok := surePassage(score, takeSeconds/slower, random)
	if !ok {
		return a, false
	}
	written := excerpt(line, from, slower, takeSeconds)
	a.style, a.melody = e.name, performedLine(written, 58+random.IntN(14))
	for player := range 1 + random.IntN(3)*min(len(e.backing), 1) {
		doubling := [...]int{0, -octave * random.IntN(2), octave * (random.IntN(3) - 1)}[player]
		a.lead = append(a.lead, play(a.melody, e.lead, doubling, 100-12*player, random))
	}
	var others []midi.Note
	for _, part := range score.Parts {
		notes := slices.DeleteFunc(excerpt(part.Notes, from, slower, takeSeconds), func(note midi.Note) bool { return doubles(note, written) })
		if len(notes) == 0 || len(a.backing) == mostParts {
			continue
		}
		others = append(others, notes...)
		if e.backing == nil {
			a.backing = append(a.backing, midi.Part{Program: part.Program, Notes: notes})
		} else {
			a.backing = append(a.backing, play(under(notes, a.melody, random), e.backing, 0, 60+random.IntN(35), random))
		}
	}
	if random.Float64() < e.harmonizes {
		harmony := harmonized(a.melody, others)
		a.backing = append(a.backing, play(harmony, e.lead, 0, 90, random), play(harmony, e.backing, -octave*random.IntN(2), 85, random))
	}
	return a, len(others) > len(written)/2
}

// surePassage returns the melody of a score, and a time from which it is surely that, and neither sparse nor a blur.
func surePassage(score *midi.Score, seconds float64, random *rand.Rand) (line []midi.Note, from float64, ok bool) {
	const tries, sure, fewest, most = 10, 0.85 * pitch.MaxTune, 1.1, 4.5 // the last two in notes a second
	for _, l := range pitch.Lines(score) {
		for try := 0; l.Melody && l.Tune != nil && try < tries; try++ {
			var notes, tune float64
			first := random.IntN(len(l.Notes))
			for i := first; i < len(l.Notes) && l.Notes[i].Start < l.Notes[first].Start+seconds; i++ {
				notes, tune = notes+1, tune+float64(l.Tune[i])
			}
			if tune >= sure*notes && notes >= fewest*seconds && notes <= most*seconds {
				return l.Notes, l.Notes[first].Start, true
			}
		}
	}
	return nil, 0, false
}

// excerpt moves notes so that a time becomes 0, slows them, and keeps those that start before an end.
func excerpt(notes []midi.Note, from, slower, end float64) (kept []midi.Note) {
	for _, note := range notes {
		if note.Start, note.End = (note.Start-from)*slower, min((note.End-from)*slower, end); note.Start >= 0 && note.Start < end {
			kept = append(kept, note)
		}
	}
	return kept
}

// performedLine joins a line's notes across short rests, and moves it by octaves until its mean is just above a pitch.
func performedLine(line []midi.Note, lowest int) []midi.Note {
	const shortRest = 0.25 // seconds
	line, sum := slices.Clone(line), 0
	for _, note := range line {
		sum += int(note.Pitch)
	}
	mean := sum / len(line)
	for i := range line {
		line[i].Pitch += uint8(lowest + ((mean-lowest)%octave+octave)%octave - mean)
		if i+1 < len(line) && line[i+1].Start-line[i].End < shortRest {
			line[i].End = line[i+1].Start
		}
	}
	return line
}

// play gives notes to one of some instruments, whose player is never quite on time.
func play(notes []midi.Note, programs []uint8, shift, velocity int, random *rand.Rand) midi.Part {
	const late, uneven = 0.03, 20 // seconds, and velocity
	part := midi.Part{Program: programs[random.IntN(len(programs))]}
	for _, note := range notes {
		start := note.Start + late*random.Float64()
		part.Notes = append(part.Notes, midi.Note{
			Start: start, End: max(note.End-late*random.Float64(), start+late),
			Pitch: uint8(int(note.Pitch)+shift) % 128, Velocity: uint8(velocity + random.IntN(uneven) - uneven/2),
		})
	}
	return part
}

func doubles(note midi.Note, melody []midi.Note) bool {
	const together = 0.06 // seconds
	return slices.ContainsFunc(melody, func(m midi.Note) bool {
		return m.Pitch%octave == note.Pitch%octave && max(m.Start-note.Start, note.Start-m.Start) < together && note.Pitch+octave >= m.Pitch
	})
}

// under moves the notes of most parts down by octaves until they lie below the melody.
func under(notes, melody []midi.Note, random *rand.Rand) []midi.Note {
	const descant = 0.15 // the chance that a part is left where it is
	if random.Float64() < descant {
		return notes
	}
	for i := range notes {
		for _, m := range melody {
			for m.Start < notes[i].End && m.End > notes[i].Start && notes[i].Pitch > max(m.Pitch, octave) {
				notes[i].Pitch -= octave
			}
		}
	}
	return notes
}

// harmonized puts under each note of a melody the nearest two that belong to the chord of the other notes.
func harmonized(melody, others []midi.Note) (harmony []midi.Note) {
	const voices, closest = 2, 3 // and semitones between them
	for _, note := range melody {
		var chord [octave]bool
		for _, other := range others {
			if other.Start < (note.Start+note.End)/2 && other.End > note.Start+0.05 {
				chord[other.Pitch%octave] = true
			}
		}
		for below, left := int(note.Pitch)-closest, voices; left > 0 && below > max(int(note.Pitch)-octave, 0); below-- {
			if chord[below%octave] {
				harmony = append(harmony, midi.Note{Start: note.Start, End: note.End, Pitch: uint8(below)})
				below, left = below-closest+1, left-1
			}
		}
	}
	return harmony
}
