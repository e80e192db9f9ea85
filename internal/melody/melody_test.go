package melody

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/melody/net"
	"melodyfind/midi"
)

func randomScore(random *rand.Rand, parts, notes int) *midi.Score {
	score := &midi.Score{Parts: make([]midi.Part, parts)}
	for p := range score.Parts {
		for range notes {
			start := float64(random.IntN(12)) / 4
			note := midi.Note{Start: start, End: start + float64(random.IntN(5))/4, Pitch: uint8(40 + random.IntN(50))}
			score.Parts[p].Notes = append(score.Parts[p].Notes, note)
		}
		slices.SortFunc(score.Parts[p].Notes, func(a, b midi.Note) int { return cmp.Compare(a.Start, b.Start) })
	}
	return score
}

func TestChordsHoldWhatAScanOfTheNotesFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		r := Prepare(randomScore(random, 1+random.IntN(3), 1+random.IntN(15)))
		for _, n := range r.notes {
			var struck, held, nearby, during keys
			for _, other := range r.notes {
				switch {
				case other.start == n.start:
					struck |= other.key
				case other.start < n.start && other.release() > n.start:
					held |= other.key
				case other.start > n.start && other.start < n.release():
					during |= other.key
				}
				if math.Abs(float64(other.start-n.start)) < nearbySeconds {
					nearby |= other.key
				}
			}
			c := r.all.chords[n.chord]
			gotDuring, _ := r.all.during(&n, n.chord)
			require.Equal(t, []keys{struck, held, nearby, during}, []keys{c.struck, c.held, c.nearby, gotDuring})
		}
	}
}

func TestAPathIsTheBestOfEverySubset(t *testing.T) {
	random, e := rand.New(rand.NewPCG(3, 4)), ear{leap: 0.5, overlap: 0.3, gap: 0.35, restart: 0.9}
	for range 200 {
		r := Prepare(randomScore(random, 1, 9))
		worths := make([]float32, len(r.notes))
		for i := range worths {
			worths[i] = 1.5*random.Float32() - 0.4
		}
		worthOf := func(path []int) (total float32) {
			for k, i := range path {
				if total += worths[i]; k > 0 && r.notes[path[k-1]].chord == r.notes[i].chord {
					return -1
				} else if k > 0 {
					total -= min(e.stepCost(&r.notes[path[k-1]], &r.notes[i]), e.restart)
				}
			}
			return total
		}
		var best float32
		for subset := 1; subset < 1<<len(r.notes); subset++ {
			var path []int
			for i := range r.notes {
				if subset>>i&1 == 1 {
					path = append(path, i)
				}
			}
			best = max(best, worthOf(path))
		}
		require.InDelta(t, best, worthOf(r.follow(e, func(i int32) float32 { return worths[i] })), 1e-4)
	}
}

func TestOddScoresGetChancesThatAreNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	scores := []*midi.Score{
		{}, {Parts: make([]midi.Part, 2)}, {Parts: []midi.Part{{Notes: make([]midi.Note, 3000)}}},
		{Parts: []midi.Part{{}, {Notes: []midi.Note{{Start: midi.MaxDuration, End: midi.MaxDuration, Pitch: 127}}}}},
	}
	for range 50 {
		scores = append(scores, randomScore(random, 1+random.IntN(3), 1+random.IntN(30)))
	}
	for _, score := range scores {
		r := Read(score)
		for _, chance := range r.chances {
			require.True(t, chance >= 0 && chance <= 1, chance)
		}
		for _, path := range [][]int{r.Melody(), r.Upper(), r.Bass()} {
			require.True(t, slices.IsSortedFunc(path, func(a, b int) int { return cmp.Compare(r.notes[a].start, r.notes[b].start) }))
		}
	}
}

// twoTunes has two parts that differ only in that the first is higher.
func twoTunes() *midi.Score {
	random, score := rand.New(rand.NewPCG(7, 8)), &midi.Score{Parts: make([]midi.Part, 2)}
	for p := range score.Parts {
		for i, time := 0, 0.0; i < 80; i++ {
			length := 0.25 * float64(1+random.IntN(3))
			pitch := [...]uint8{67, 69, 71, 72, 74}[random.IntN(5)] - uint8(5*p)
			score.Parts[p].Notes = append(score.Parts[p].Notes, midi.Note{Start: time, End: time + length, Pitch: pitch})
			time += length
		}
	}
	return score
}

func shareInLowerPart(score *midi.Score) (share float64) {
	r := Read(score)
	path := r.Melody()
	for _, i := range path {
		share += float64(r.notes[i].part) / float64(len(path))
	}
	return share
}

func TestANameOrLyricsPointToTheTune(t *testing.T) {
	assert.Less(t, shareInLowerPart(twoTunes()), 0.3)

	named := twoTunes()
	named.Parts[1].Name = "Lead Vocal"
	assert.Greater(t, shareInLowerPart(named), 0.7)

	sung := twoTunes()
	for _, note := range sung.Parts[1].Notes {
		sung.Lyrics = append(sung.Lyrics, midi.Syllable{Start: note.Start, Text: "la "})
	}
	assert.Greater(t, shareInLowerPart(sung), 0.7)
}

func TestAFaintGuideThatCarriesTheSyllablesIsTheMelody(t *testing.T) {
	score := twoTunes()
	score.Parts[0].Program = 73
	for i := range score.Parts[0].Notes {
		score.Parts[0].Notes[i].Velocity, score.Parts[1].Notes[i].Velocity = 100, 1
		score.Lyrics = append(score.Lyrics, midi.Syllable{Start: score.Parts[1].Notes[i].Start, Text: "la "})
	}
	assert.Greater(t, shareInLowerPart(score), 0.9)
}

func TestNameSays(t *testing.T) {
	for name, want := range map[string]float32{
		"MELODY": 1, "Mélodie ": 1, "Lead Vox": 1, "Voice": 1, "Backing vocals": -1, "Countermelody": -1, "Bass": -1,
		"Bassoon": 0, "Voice Oohs": -1, "Lead Guitar": 0, "Harmonica": 0, "Mellotron": 0, "": 0,
	} {
		assert.Equal(t, want, NameSays(name), name)
	}
}

func TestRoughNumbers(t *testing.T) {
	for x := float32(-40); x < 40; x += 0.13 {
		require.InDelta(t, 1/(1+math.Exp(-float64(x))), logistic(x), 0.002)
		require.InDelta(t, math.Log2(float64(x*x)), log2(x*x), 0.09)
	}
}

func TestTheInputsAreAllNumbersAndEachHasItsWeights(t *testing.T) {
	rows := 0
	for _, inputs := range Inputs {
		rows += net.Rows(inputs)
	}
	assert.Len(t, weightFile, rows*binary.Size(net.Row{}))
	var numbers func(reflect.Type) int
	numbers = func(of reflect.Type) (count int) {
		switch of.Kind() {
		case reflect.Array:
			return of.Len() * numbers(of.Elem())
		case reflect.Struct:
			for field := range of.Fields() {
				count += numbers(field.Type)
			}
			return count
		}
		assert.Equal(t, reflect.Float32, of.Kind())
		return 1
	}
	assert.Equal(t, []int{numbers(reflect.TypeFor[firstLook]()), numbers(reflect.TypeFor[context]())}, Inputs[:2])
}
