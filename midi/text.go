package midi

import (
	"math"

	"melodyfind/internal/words"
)

// Texts beyond these limits are not looked at.
const maxTextEvents, maxAllText = 60_000, 512 << 10

// DecodeText turns text of unknown encoding into one line that is safe to print. It tells UTF-8, UTF-16
// and the common code pages of Europe and Asia apart, drops control codes and direction overrides,
// and squeezes white space. It reads at most 1024 bytes.
func DecodeText(raw []byte) string { return words.Decode(raw) }

// keepText takes a text that points into the file's bytes.
func (r *reader) keepText(e words.Event) {
	if len(e.Body) > 0 && len(r.texts) < maxTextEvents && r.textBytes < maxAllText {
		e.Body = e.Body[:min(len(e.Body), words.MaxText)]
		r.texts, r.textBytes = append(r.texts, e), r.textBytes+len(e.Body)
	}
}

// readXF takes the texts of a chunk of Yamaha's XF, which is a track of song information or of lyrics.
func (r *reader) readXF(chunk []byte) {
	const afterAllTracks = math.MaxInt32
	for s, tick := (scanner{data: chunk}), int64(0); s.next() == sound && !s.endsTrack(); {
		if tick += int64(s.delta); s.status == statusMeta && s.first >= metaText && s.first <= metaCue {
			r.keepText(words.Event{Kind: words.Kind(s.first), Track: afterAllTracks, Tick: tick, Body: s.body})
		}
	}
}

// worded returns a score of the strands, with all that the file's text and name say.
func (r *reader) worded(path string, strands []strand) *Score {
	file := words.File{Path: path, Events: r.texts, Seconds: r.clock.seconds}
	for _, t := range r.tracks {
		file.Players = append(file.Players, t.number)
	}
	for _, s := range strands {
		file.Parts = append(file.Parts, words.Part{Track: s.track.number, Program: s.Program})
	}
	guessed := file.Guess()
	score := &Score{Title: guessed.Title, Text: guessed.Text}
	for i, s := range strands {
		s.Name = guessed.PartNames[i]
		score.Parts = append(score.Parts, s.Part)
	}
	for _, syllable := range guessed.Lyrics {
		if syllable.Start <= MaxDuration {
			score.Lyrics = append(score.Lyrics, Syllable(syllable))
		}
	}
	return score
}
