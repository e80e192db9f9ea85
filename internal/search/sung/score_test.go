package sung

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func evidenceFor(t *testing.T, line catalog.Notes, sung []midi.Note, pace float32) Evidence {
	f := newAligner(testcatalog.OfLines(t, line).NewReader(), newHum(testtunes.Singer{}.Track(sung)))
	g := guess{pace: pace, scale: 1}
	f.refit(&g, f.align(&g))
	return f.weigh(&g)
}

func sumOf(e Evidence, clue noteClue) (sum float32) {
	for _, note := range e.Notes {
		sum += note[clue]
	}
	return sum
}

func TestEachFaultRaisesItsClueAndLowersTheOdds(t *testing.T) {
	tune := testtunes.Random(3, 20)
	line := catalog.Pack(tune)
	wrongNotes, swung := slices.Clone(tune), slices.Clone(tune)
	for i := 1; i < len(tune)-1; i += 2 {
		wrongNotes[i].Pitch += uint8(i % 4 * 2)
		swung[i-1].End, swung[i].Start = tune[i].Start+0.1, tune[i].Start+0.1
	}
	clean := evidenceFor(t, line, tune, 1)
	for c, faulty := range map[noteClue]Evidence{leapMiss: evidenceFor(t, line, wrongNotes, 1), rhythmMiss: evidenceFor(t, line, swung, 1)} {
		assert.Greater(t, sumOf(faulty, c), sumOf(clean, c)+1, c)
		assert.Less(t, Fitted().Odds(&faulty), Fitted().Odds(&clean)-1, c)
	}
	for c, faulty := range map[Clue]Evidence{
		slower:     evidenceFor(t, catalog.Pack(testtunes.Retimed(tune, 0, 0.4)), tune, 2.5),
		notTheTune: evidenceFor(t, testcatalog.WithTune(tune, 2), tune, 1),
	} {
		assert.Greater(t, faulty.Passage[c], clean.Passage[c]+1, c)
		assert.Less(t, Fitted().Odds(&faulty), Fitted().Odds(&clean)-1, c)
	}
}

func TestAPassageThatReturnsIsTheLikelier(t *testing.T) {
	phrase := testtunes.Random(3, 12)
	var once, thrice []midi.Note
	for verse := range 3 {
		once = append(once, testtunes.Retimed(testtunes.Random(3+verse, 12), 10*float64(verse), 1)...)
		thrice = append(thrice, testtunes.Retimed(phrase, 10*float64(verse), 1)...)
	}
	plain, hook := evidenceFor(t, catalog.Pack(once), phrase, 1), evidenceFor(t, catalog.Pack(thrice), phrase, 1)
	assert.Greater(t, Fitted().Odds(&hook), Fitted().Odds(&plain)+0.5)
}

func TestTheWeightsAreAsManyAsTheModelHas(t *testing.T) {
	assert.Len(t, weightFile, binary.Size(Fitted().Rows()))
}
