package web

import (
	"bytes"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/midi"
	"melodyfind/pitch"
)

const songNotes = "E4 G#4 B4 A#4 B4:2 C#5 D#5 E5:2 D#5 B4 F#4 G#4 E4:2"

// songWithWords has a bass, and a melody in E major that is sung.
func songWithWords(t *testing.T) []byte {
	t.Helper()
	score, err := midi.Read(midiOf(t, "Evening Song", "E2:4 B2:4 E2:4 B2:2 E2:2", songNotes))
	require.NoError(t, err)
	score.Parts[0].Name, score.Parts[0].Program, score.Parts[1].Name = "Bass", 32, "Voice"
	for i, text := range []string{"Lan", "terns ", "on ", "the ", "quay\n", "glim", "mer ", "out ", "a", "cross ", "the ", "grey ", "sea\n"} {
		score.Lyrics = append(score.Lyrics, midi.Syllable{Start: score.Parts[1].Notes[i].Start, Text: text})
	}
	var file bytes.Buffer
	require.NoError(t, midi.Write(&file, score))
	return file.Bytes()
}

func TestASongIsFoundByItsWordsAndWrittenWithThem(t *testing.T) {
	s := addingSite(t, newStore(t))
	s.addFile("x1.mid", songWithWords(t))
	listed := decoded[listJSON](t, s.get("/api/scores?details&filter=lanterns")).Scores
	require.Len(t, listed, 1)
	assert.Contains(t, listed[0].Quote, "Lanterns on the quay")

	written := decoded[queryJSON](t, s.query("details&filter=lanterns", songNotes)).Matches[0].Detail.Staff
	require.NotNil(t, written)
	assert.Equal(t, 4, written.Fifths)
	assert.Equal(t, []string{"E4", "G#4", "B4", "A#4", "B4", "C#5", "D#5"}, written.Names[:7])
	assert.Equal(t, []string{"Lan-", "terns", "on", "the", "quay", "glim-", "mer"}, written.Syllables[:7])
	assert.Len(t, written.Bars, 4)
}

func TestWordsStandOnlyUnderTheLineThatSingsThem(t *testing.T) {
	score, err := midi.Read(songWithWords(t))
	require.NoError(t, err)
	assert.Nil(t, syllablesUnder(score.Parts[0].Notes, score.Lyrics))
	melody, err := pitch.ParseNotes("C D E")
	require.NoError(t, err)
	assert.Equal(t, []string{"さ", "", "くら"}, syllablesUnder(melody.Notes, []midi.Syllable{{Text: "さ"}, {Start: 0.98, Text: "く"}, {Start: 1.1, Text: "ら"}}))
	assert.Nil(t, syllablesUnder(melody.Notes, []midi.Syllable{{Text: "A whole line on its first note"}}))
}

func TestAScoreIsTheSameWhetherIndexedSentOrSaved(t *testing.T) {
	s, song := addingSite(t, newStore(t)), songWithWords(t)
	s.addFile("x1.mid", song)
	path := url.QueryEscape(decoded[listJSON](t, s.get("/api/scores?top=1")).Scores[0].Path)
	indexed := decoded[scoreJSON](t, s.get("/api/score?path="+path))
	require.Len(t, indexed.Parts, 2)
	assert.Equal(t, "Voice", indexed.Parts[1].Name)
	assert.Greater(t, indexed.Parts[1].Tune, 0.9)
	assert.Less(t, indexed.Parts[0].Tune, 0.1)

	saved := s.get("/api/midi?path=" + path).body
	for _, file := range [][]byte{song, saved} {
		assert.Equal(t, indexed.Parts, decoded[scoreJSON](t, s.do(http.MethodPost, "/api/score", bytes.NewReader(file), http.Header{})).Parts)
	}
	again, err := corpus.ParseScore("saved.mid", saved)
	require.NoError(t, err)
	assert.Len(t, again.Lyrics, 13)

	picture := s.get("/api/svg?path=" + path)
	assert.Equal(t, `attachment; filename=Evening-Song-motifs.svg`, picture.header.Get("Content-Disposition"))
	assert.Contains(t, string(picture.body), "Evening Song")
	requireRefusal(t, s.do(http.MethodPost, "/api/motifs", bytes.NewReader(song[:9]), http.Header{}), http.StatusUnprocessableEntity, "bad-query")
}

func TestACardAndItsStaffNameTheSameBar(t *testing.T) {
	score, err := corpus.ParseScore("song.mid", midiOf(t, "", songNotes+" "+songNotes))
	require.NoError(t, err)
	score.Numbering = midi.Numbering{{Bar: 5, Printed: 1}}
	assert.Equal(t, []barRunJSON{{1, 0, 2, 0}, {5, 8, 2, -4}}, barsBetween(score, 0, 16))
	assert.Equal(t, []barRunJSON{{5, 8, 2, -4}}, barsBetween(score, 9, 16))
	for _, early := range []float64{0, 0.03, 0.06} {
		line := score.Lines[0].Notes
		for first := 1; first < 16; first++ {
			line[first].Start -= early
			passage, err := score.Passage(0, first, 10)
			require.NoError(t, err)
			written, err := staffOf(score, passage, score.NotesOf(passage))
			require.NoError(t, err)
			assert.Equal(t, passage.Bar, written.Bars[0].Number, "note %d, %v early", first, early)
			line[first].Start += early
		}
	}
}
