package motif

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
	"melodyfind/pitch"
)

func TestWhatOpensAndReturnsComesBeforeWhatOnlyRecurs(t *testing.T) {
	const scrap = "E5:0.5 C5:0.5 F5:0.5 D5:2.5 "
	line := typed(t, opening+"G2:2 "+scrap+interlude+scrap+interlude2+scrap+"F#2:3.5 "+opening+"A2:2 "+scrap)
	motifs := motifsOf(t, 10, line)
	require.Greater(t, len(motifs), 1)
	assert.Equal(t, sketch{Notes: 9, Kind: Melodic, Places: inFirstLine(0, 31)}, motifs[0])
}

func TestAFigureThatPassesBetweenInstrumentsWithOtherLastIntervalsIsOneMotif(t *testing.T) {
	score := Score{Parts: []midi.Part{{Program: 40}, {Program: 41}, {Program: 71}}}
	entries := []string{"G4 G4 G4 Eb4", "F4 F4 F4 D4", "Ab4 Ab4 Ab4 G4", "Eb5 Eb5 Eb5 C5", "G4 G4 G4 D4", "F5 F5 F5 D5"}
	for i, entry := range entries {
		notes := moved(typed(t, strings.ReplaceAll(entry, " ", ":0.5 ")+":2"), 0, 1.25+2*float64(i)).Notes
		score.Parts[i%3].Notes = append(score.Parts[i%3].Notes, notes...)
	}
	for _, part := range score.Parts {
		score.Lines = append(score.Lines, pitch.Line{Notes: part.Notes})
	}
	motifs := analyse(t, score, 10).Motifs
	require.Len(t, motifs, 1)
	assert.Equal(t, []uint8{67, 67, 67, 63}, pitchesOf(motifs[0].Occurrences[0].Notes))
	assert.Len(t, motifs[0].Occurrences, len(entries))
}

func TestAGroundIsAsLongAsItsPeriod(t *testing.T) {
	ground := typed(t, strings.Repeat("D3:3 A2:3 B2:3 F#2:3 G2:3 D2:3 G2:3 A2:3 ", 5))
	assert.Equal(t, []sketch{{Notes: 8, Kind: Melodic, Places: inFirstLine(0, 8, 16, 24, 32)}}, motifsOf(t, 10, ground))
}

// withLyrics puts a syllable on each note. A hyphen joins two in a word, and a slash ends a line.
func withLyrics(line pitch.Line, text string) (lyrics []midi.Syllable) {
	for i, syllable := range strings.Fields(text) {
		text := strings.NewReplacer("- ", "", "/ ", "\n").Replace(syllable + " ")
		lyrics = append(lyrics, midi.Syllable{Start: line.Notes[i].Start, Text: text})
	}
	return lyrics
}

func TestASongIsCutAtItsWordsAndOpensWithItsTitleLine(t *testing.T) {
	// The notes are even, so only the words say where a line ends.
	const verse, chorus = "C4 E4 D4 G4 F4 A3 B3 E4 C4 ", "A4 C5 G4 D5 B4 E5 F4 "
	const verseWords, chorusWords = "ear- ly in the morn- ing I a- rose/ ", "down by the sil- ver riv- er/ "
	line := typed(t, strings.Repeat(verse+verse+chorus, 2)+"F#3 "+chorus)
	score := Score{Lines: []pitch.Line{line}, Title: "The Silver River (trad.)"}
	score.Lyrics = withLyrics(line, strings.Repeat(verseWords+verseWords+chorusWords, 2)+"oh/ "+chorusWords)
	motifs := analyse(t, score, 10).Motifs
	require.Len(t, motifs, 2)
	assert.Equal(t, line.Notes[18:25], motifs[0].Occurrences[0].Notes)
	assert.Equal(t, line.Notes[:9], motifs[1].Occurrences[0].Notes)
}

func TestATitleIsFoundAsWholeWords(t *testing.T) {
	lyrics := withLyrics(evenLine(20, func(int) int { return 60 }), "Let it GO, let it go/ vio- let it go- ing, let it gone/ cold")
	for title, want := range map[string][][2]int{
		"Let It Go": {{0, 2}, {3, 5}}, "Some Singer - Let it go (live)": {{0, 2}, {3, 5}}, "Cold / Let it": {{0, 1}, {3, 4}, {11, 12}}, "Go": nil, "": nil,
	} {
		assert.True(t, slices.Equal(want, TitlePlaces(title, lyrics)), title)
	}
}
