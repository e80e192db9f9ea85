package sung

import (
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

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

func TestEachFaultRaisesItsClueAndLowersTheOdds(t *testing.T) {
	tune := testtunes.Random(3, 20)
	line := catalog.Pack(tune)
	wrongNotes, swung := slices.Clone(tune), slices.Clone(tune)
	for i := 1; i < len(tune)-1; i += 2 {
		wrongNotes[i].Pitch += uint8(i % 4 * 2)
		swung[i-1].End, swung[i].Start = tune[i].Start+0.1, tune[i].Start+0.1
	}
	clean := evidenceFor(t, line, tune, 1)
	for c, faulty := range map[clue]Evidence{
		intervalsOff: evidenceFor(t, line, wrongNotes, 1),
		rhythmOff:    evidenceFor(t, line, swung, 1),
		tempoFar:     evidenceFor(t, catalog.Pack(testtunes.Retimed(tune, 0, 0.4)), tune, 2.5),
		notTheTune:   evidenceFor(t, testcatalog.WithTune(tune, 2), tune, 1),
	} {
		assert.Greater(t, faulty[c], clean[c]+0.1, ClueNames[c])
		assert.Less(t, faulty.Odds(&fitted.Weights), clean.Odds(&fitted.Weights)-1, ClueNames[c])
	}
}

func TestClueNamesAreThoseOfTheConstants(t *testing.T) {
	source, err := os.ReadFile("score.go")
	require.NoError(t, err)
	declared := regexp.MustCompile(`(?m)^\t(\w+) +(clue = iota )?//`).FindAllStringSubmatch(string(source), -1)
	require.Len(t, declared, int(clues))
	for c, match := range declared {
		assert.Equal(t, match[1], ClueNames[c])
	}
}
