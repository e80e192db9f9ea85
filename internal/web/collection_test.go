package web

import (
	"bytes"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

const secondStrain = " A4:2 C5 F#4 E4:.5 Bb4:.5 D5 G#4:2 F4 B4 Eb4 G4:.5 C#5:.5 E4 A#4 D4:3 F#4 C5 G4 E5:2 B4 F4 A4 C4:3"

// addVersions adds one piece three times: alone, over a bass, and with an introduction.
func (s *site) addVersions() {
	s.addFiles("versions", map[string][]byte{
		"a.mid": midiOf(s.t, "Odd Reel", newTune+secondStrain),
		"b.mid": midiOf(s.t, "Odd Reel", newTune+secondStrain, "C2:8 G2:8 C2:12"),
		"c.mid": midiOf(s.t, "Odd Reel", "G3:2 G3:2 "+newTune+secondStrain),
	})
}

func TestVersionsFoldAndPagesFollowOneAnother(t *testing.T) {
	s := addingSite(t, newStore(t))
	s.addVersions()
	folded := decoded[queryJSON](t, s.query("fold&top=2", newTune))
	require.NotEmpty(t, folded.Matches)
	assert.Len(t, folded.Matches[0].Versions, 2)
	assert.Len(t, decoded[queryJSON](t, s.query("top=2", newTune)).Matches, 2)

	whole := decoded[queryJSON](t, s.query("fold&top=0", "*UDD"))
	assert.False(t, whole.More)
	page := decoded[queryJSON](t, s.query("fold&top=4&skip=3", "*UDD"))
	assert.True(t, page.More)
	assert.Equal(t, whole.Matches[3:7], page.Matches)
	assert.Empty(t, decoded[queryJSON](t, s.query("fold&skip=9223372036854775807", "*UDD")).Matches)
}

func TestMoreLikeThisLeavesOutOnlyAnIndexedScoreItself(t *testing.T) {
	s := addingSite(t, newStore(t))
	s.addVersions()
	path := decoded[listJSON](t, s.get("/api/scores?top=1")).Scores[0].Path
	relatives := decoded[wire.Similar](t, s.get("/api/similar?top=2&path="+url.QueryEscape(path))).Matches
	require.Len(t, relatives, 2)
	for _, relative := range relatives {
		assert.Equal(t, "Odd Reel", relative.Title)
		assert.NotEqual(t, path, relative.Path)
	}
	sent := s.do(http.MethodPost, "/api/similar?name="+url.QueryEscape(path), bytes.NewReader(midiOf(t, "", newTune+secondStrain)), http.Header{})
	assert.Contains(t, string(sent.body), `"same notes"`)
}

func TestTwoIndexesMergeByScoreAndAgreeOnConfidence(t *testing.T) {
	served, own := &corpus.Corpus{}, &corpus.Corpus{}
	found := map[*corpus.Corpus][]corpus.Match{
		served: {{Score: 0.9, Piece: 1, Chance: 0.95, Confidence: corpus.Strong}, {Score: 0.6, Piece: 2, Chance: 0.05, Confidence: corpus.Weak}, {Score: 0.4, Piece: 1, Chance: 0.05, Confidence: corpus.Weak}},
		own:    {{Score: 0.8, Piece: 1, Chance: 0.95, Confidence: corpus.Strong}, {Score: 0.5, Piece: 2, Chance: 0.5, Confidence: corpus.Possible}},
	}
	merged, err := rankInAll(collection{indexes: []*corpus.Corpus{served, own}},
		func(index *corpus.Corpus) ([]corpus.Match, error) { return found[index], nil })
	require.NoError(t, err)
	assert.Equal(t, []corpus.Match{
		{Score: 0.9, Piece: 1, Chance: 0.95, Confidence: corpus.Strong}, {Score: 0.8, Piece: 2, Chance: 0.95, Confidence: corpus.Strong},
		{Score: 0.6, Piece: 3, Chance: 0.05, Confidence: corpus.Weak}, {Score: 0.5, Piece: 4, Chance: 0.05, Confidence: corpus.Weak}, {Score: 0.4, Piece: 1, Chance: 0.05, Confidence: corpus.Weak},
	}, merged)
}
