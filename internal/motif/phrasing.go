package motif

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"melodyfind/internal/hook"
	"melodyfind/internal/words"
	"melodyfind/midi"
)

// timing is a voice as package hook reads it.
type timing struct {
	notes  []note
	sounds []sound
}

func (t *timing) Len() int { return len(t.notes) }

func (t *timing) Span(i int) (start, end float32) {
	return float32(t.notes[i].start), float32(t.sounds[t.notes[i].sound].end)
}

// openingAt is what a listener hears begin at a position. Other voices than the melody come and go unnoticed.
func (s *surface) openingAt(position int) hook.Opening {
	if at := s.place(position); at.Sequence == s.melody() {
		return hook.OpeningAt(&timing{s.voice(at.Sequence), s.sounds}, at.Offset)
	}
	return hook.Opening{Phrase: s.notes[position].opens}
}

// The accents of the places in a bar.
const (
	downbeat = 1
	onBeat   = 0.5
)

func metricAccent(bars midi.Bars, seconds float64) float32 {
	_, beat := bars.At(seconds + together)
	switch whole, into := math.Modf(beat); {
	case into > 0.2:
		return 0
	case whole == 1:
		return downbeat
	}
	return onBeat
}

// boundary says how surely a phrase ends just before a position, which may be the end of the last voice.
func (s *surface) boundary(position int) float64 {
	if position == len(s.notes) {
		return 1
	}
	return float64(s.notes[position].opens)
}

// edge is a boundary that heeds bar lines too, which settle where a figure starts in music of even notes.
// They count for little, as phrases have upbeats and files have wrong time signatures.
func (s *surface) edge(position int) float64 {
	if position == len(s.notes) {
		return 1
	}
	return max(s.boundary(position), 0.3*float64(s.soundAt(position).accent))
}

func (s *surface) barsAt(seconds float64) float64 {
	bar, _ := s.Bars.At(seconds)
	start := s.Bars.Start(bar)
	return float64(bar) + (seconds-start)/max(s.Bars.Start(bar+1)-start, together)
}

// sameWait lets a player's timing pass, and tells a dotted note from a plain one.
func sameWait(a, b float32) bool { return max(a, b) < 1.22*min(a, b)+0.02 }

// restAt is how long the voice has been silent before a position, from 0 to 1.
func (s *surface) restAt(position int) float64 {
	const breath = 0.6 // seconds, which count as a half
	if !s.inOneVoice(position-1, position) {
		return 1
	}
	rest := max(s.notes[position].start-s.soundAt(position-1).end, 0)
	return rest / (rest + breath)
}

// syllableSlack is the seconds by which a syllable may miss its note.
const syllableSlack = 0.08

// cue is what the lyrics say of a sound.
type cue uint8

const (
	noSyllable cue = iota
	withinWord     // a later syllable of a word
	opensWord
	opensLine
)

// titleLine is when a line of the lyrics starts, and the first and last syllables of the title in it.
type titleLine struct{ line, first, last float64 }

// placeLyrics gives the sounds their cues, and finds the lines that have the title.
func (s *search) placeLyrics() {
	next, lines := opensLine, make([]float64, len(s.Lyrics))
	for i, syllable := range s.Lyrics {
		for id := s.firstSoundFrom(syllable.Start - syllableSlack); id < len(s.sounds) && s.sounds[id].start <= syllable.Start+syllableSlack; id++ {
			s.sounds[id].cue = max(s.sounds[id].cue, next)
		}
		if lines[i] = syllable.Start; next != opensLine {
			lines[i] = lines[i-1]
		}
		if next = withinWord; strings.HasSuffix(syllable.Text, "\n") {
			next = opensLine
		} else if endsWord.MatchString(syllable.Text) {
			next = opensWord
		}
	}
	for _, place := range TitlePlaces(s.Title, s.Lyrics) {
		s.titles = append(s.titles, titleLine{lines[place[0]], s.Lyrics[place[0]].Start, s.Lyrics[place[1]].Start})
	}
}

var (
	// endsWord knows that any syllable may end one in a script that has no blanks.
	endsWord = regexp.MustCompile(`[\s\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}]$`)
	// titleParts splits off what stands beside a song's name in a title, such as its singer.
	titleParts = regexp.MustCompile(`(?i)\s-+|-+\s|[()\[\]/:;"]|\sby\s`)
)

// TitlePlaces returns the first and last syllables of each place where lyrics have the words of a title,
// or else of its longest part that they have.
func TitlePlaces(title string, lyrics []midi.Syllable) (places [][2]int) {
	const fewestLetters, most = 4, 200
	var text strings.Builder
	starts := make([]int, len(lyrics)+1)
	for i, syllable := range lyrics {
		text.WriteString(words.Letters(syllable.Text))
		starts[i+1] = text.Len()
	}
	longest := fewestLetters - 1
	for _, part := range append(titleParts.Split(title, most), title) {
		var found [][2]int
		name := words.Letters(part)
		for i := 0; i < len(lyrics) && len(name) > longest && len(found) < most; i++ {
			if starts[i+1] > starts[i] && strings.HasPrefix(text.String()[starts[i]:], name) && (i == 0 || endsWord.MatchString(lyrics[i-1].Text)) {
				if end, whole := slices.BinarySearch(starts, starts[i]+len(name)); whole {
					found, i = append(found, [2]int{i, end - 1}), end-1
				}
			}
		}
		if found != nil {
			places, longest = found, len(name)
		}
	}
	return places
}

// lyricsOdds is for cutting a song as its words go. It is not fitted: the fit hides the lyrics, which are its labels.
func (s *search) lyricsOdds(passages []stretch, tune float64) (odds float64) {
	const splitWord, wholeLine, title, sureOfTitle = -4, 1, 5, 2
	titled := 0.0
	for i := 0; i < len(passages) && len(s.Lyrics) > 0; i++ {
		p, share := passages[i], 1/float64(len(passages))+oneIf(i == 0) // the first is the one that is shown
		odds += share * splitWord * (oneIf(s.splitsWord(p.from)) + oneIf(s.splitsWord(p.to)))
		odds += share * wholeLine * tune * (oneIf(s.soundAt(p.from).cue == opensLine) + oneIf(s.inOneVoice(p.from, p.to) && s.soundAt(p.to).cue == opensLine))
		start, end := s.notes[p.from].start, s.notes[p.to-1].start
		titled += oneIf(s.soundAt(p.from).cue >= opensWord && slices.ContainsFunc(s.titles, func(t titleLine) bool {
			return t.line-syllableSlack <= start && start <= t.first+syllableSlack && t.last-syllableSlack <= end
		}))
	}
	return odds + title*tune*min(titled/sureOfTitle, 1)
}

// splitsWord reports whether a word goes on across the start of the note at a position.
func (s *surface) splitsWord(position int) bool {
	const longestMelisma = 4 // notes
	for at := position; at <= position+longestMelisma && s.inOneVoice(position-1, at); at++ {
		if c := s.soundAt(at).cue; c != noSyllable {
			return c == withinWord
		}
	}
	return false
}
