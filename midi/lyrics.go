package midi

import (
	"bytes"
	"cmp"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"melodyfind/internal/support/charset"
)

const (
	maxSyllables = 20_000
	// phraseGap is a silence, in seconds, that parts two phrases although the file marks no new line.
	phraseGap = 4
	// maxSingers bounds the tracks whose lyrics are merged.
	maxSingers = 16
)

// takeLyrics removes the sung texts from r.texts and returns them as one stream of syllables. The track
// with the most of them leads, and others fill its silences. What they sing at the same time is left over.
func (r *reader) takeLyrics() (lyrics []Syllable, leftOver []textLine) {
	var singers [][]Syllable
	unsung := r.texts[:0]
	for rest := r.texts; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].track == rest[0].track {
			count++
		}
		var lyricEvents, textEvents []textEvent
		karaoke := isKaraoke(rest[:count])
		for _, e := range rest[:count] {
			switch {
			case e.kind == metaLyric && !isLyricHeader(e.body):
				lyricEvents = append(lyricEvents, e)
			case e.kind == metaText && karaoke && e.body[0] != '@':
				textEvents = append(textEvents, e)
			default:
				unsung = append(unsung, e)
			}
		}
		for _, events := range [...][]textEvent{textEvents, lyricEvents} {
			if syllables := r.syllables(events); len(syllables) > 0 {
				singers = append(singers, syllables)
			}
		}
		rest = rest[count:]
	}
	clear(r.texts[len(unsung):])
	r.texts = unsung
	return mergeSingers(singers)
}

// isLyricHeader spots the tags, such as {#Title=…} and @T, that share the type of the lyrics.
func isLyricHeader(body []byte) bool {
	return hasPrefix(body, "{#") || body[0] == '@' && len(body) > 1
}

// isKaraoke reports whether a track's plain text events are syllables: many, short, at different times, and
// either marked up as Soft Karaoke or running on as words do, which chord symbols and cues do not.
func isKaraoke(events []textEvent) bool {
	const fewest, longSyllable = 8, 10
	count, short, marked, spaced, lower, tagged, last := 0, 0, 0, 0, 0, false, int64(-1)
	for _, e := range events {
		switch body := e.body; {
		case e.kind != metaText:
		case body[0] == '@':
			tagged = tagged || hasPrefix(body, "@T") || hasPrefix(body, "@L") || hasPrefix(body, "@K")
		case e.tick != last:
			count, last = count+1, e.tick
			marked += one(body[0] == '/' || body[0] == '\\')
			short += one(len(body) <= longSyllable)
			spaced += one(body[0] == ' ' || body[len(body)-1] == ' ' || body[len(body)-1] == '-')
			word := bytes.TrimSpace(body)
			lower += one(len(word) > 0 && (word[0] >= 'a' && word[0] <= 'z' || word[0] >= utf8.RuneSelf))
		}
	}
	if tagged && (marked > 0 || count > 1 && 2*short > count) {
		return true
	}
	return count >= fewest && (20*marked >= count && marked > 1 || 4*short >= 3*count && 4*spaced >= count && 2*lower >= count)
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// syllables decodes the events of one singer together, since a syllable is too short to show its encoding.
func (r *reader) syllables(events []textEvent) []Syllable {
	if len(events) == 0 {
		return nil
	}
	var all []byte
	for _, e := range events {
		all = append(all, e.body...)
	}
	encoding, sure := charset.Detect(all, r.encoding)
	if !sure {
		return nil
	}
	pieces := make([]Syllable, 0, len(events))
	for _, e := range events {
		if start := r.clock.seconds(e.tick); start <= MaxDuration {
			pieces = append(pieces, Syllable{start, encoding.Decode(e.body)})
		}
	}
	return joinable(pieces)
}

func mergeSingers(singers [][]Syllable) (lyrics []Syllable, leftOver []textLine) {
	if len(singers) == 0 {
		return nil, nil
	}
	slices.SortStableFunc(singers, func(a, b []Syllable) int { return cmp.Compare(len(b), len(a)) })
	lyrics = singers[0]
	for _, singer := range singers[1:min(len(singers), maxSingers)] {
		sung := strings.ToLower(clean(joinSyllables(lyrics)))
		sung = sung[:min(len(sung), maxKeptText)]
		var added []Syllable
		for len(singer) > 0 {
			phrase := singer[:phraseLength(singer)]
			singer = singer[len(phrase):]
			if fitsInSilence(lyrics, phrase) {
				added = append(added, phrase...)
			} else if text := clean(joinSyllables(phrase)); !strings.Contains(sung, strings.ToLower(text)) {
				leftOver = append(leftOver, textLine{text: text, kind: metaLyric, tick: 1})
			}
		}
		lyrics = append(lyrics, added...)
		slices.SortStableFunc(lyrics, func(a, b Syllable) int { return cmp.Compare(a.Start, b.Start) })
	}
	return lyrics[:min(len(lyrics), maxSyllables)], leftOver
}

func phraseLength(syllables []Syllable) int {
	for i, s := range syllables[:len(syllables)-1] {
		if strings.HasSuffix(s.Text, "\n") || syllables[i+1].Start-s.Start > phraseGap && strings.HasSuffix(s.Text, " ") {
			return i + 1
		}
	}
	return len(syllables)
}

// fitsInSilence reports whether a phrase falls between two words of the lyrics.
func fitsInSilence(lyrics, phrase []Syllable) bool {
	const margin = 0.25 // seconds
	next := sort.Search(len(lyrics), func(i int) bool { return lyrics[i].Start > phrase[0].Start-margin })
	if next > 0 && !strings.HasSuffix(lyrics[next-1].Text, " ") && !strings.HasSuffix(lyrics[next-1].Text, "\n") {
		return false
	}
	return next == len(lyrics) || lyrics[next].Start > phrase[len(phrase)-1].Start+margin
}

func joinSyllables(syllables []Syllable) string {
	var text strings.Builder
	for _, s := range syllables {
		text.WriteString(s.Text)
	}
	return text.String()
}
