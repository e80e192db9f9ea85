package sheet

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"melodyfind/internal/words"
)

// maxVerses is the most that are kept, each as a bit of a verseSet.
const maxVerses = 64

type verseSet uint64

// on returns the verse for a playing of a bar, both from 0, or -1. A bar that lacks that verse is a refrain or
// an ending and has its first, unless that one's turn is still to come.
func (v verseSet) on(playing, playings int) int {
	switch first := bits.TrailingZeros64(uint64(v)); {
	case v>>playing&1 == 1:
		return playing
	case first > playing && first < playings:
		return -1
	default:
		return first
	}
}

// lyrics returns the syllables that go with a staff's notes, and the lines of any verse that is not reached in full.
func (r *route) lyrics(written []Note, clock clock) (lyrics []words.Syllable, otherVerses []string) {
	inBar := make(map[int]verseSet)
	for i := range written {
		n := &written[i]
		n.Lyrics = slices.DeleteFunc(slices.Clone(n.Lyrics), func(s Syllable) bool { return s.Verse < 1 || s.Verse > maxVerses })
		slices.SortStableFunc(n.Lyrics, func(a, b Syllable) int { return a.Verse - b.Verse })
		n.Lyrics = slices.CompactFunc(n.Lyrics, func(a, b Syllable) bool { return a.Verse == b.Verse })
		for _, s := range n.Lyrics {
			inBar[n.Bar] |= 1 << (s.Verse - 1)
		}
	}
	var verses [maxVerses][]string
	var missed verseSet
	for _, n := range written {
		for _, s := range n.Lyrics {
			verse, text, reached := s.Verse-1, words.Spaced(s.Text, s.Joined), false
			for playing, start := range r.starts[n.Bar] {
				if text != "" && inBar[n.Bar].on(playing, len(r.starts[n.Bar])) == verse {
					lyrics, reached = append(lyrics, words.Syllable{Start: clock.seconds(start + n.At), Text: text}), true
				}
			}
			if verses[verse] = append(verses[verse], text); !reached && text != "" {
				missed |= 1 << verse
			}
		}
	}
	for verse, texts := range verses {
		if missed>>verse&1 == 1 {
			otherVerses = append(otherVerses, words.Clean(strings.Join(texts, "")))
		}
	}
	slices.SortStableFunc(lyrics, func(a, b words.Syllable) int { return cmp.Compare(a.Start, b.Start) })
	// Two voices of a staff may both have a syllable, and only one can be read.
	lyrics = slices.CompactFunc(lyrics, func(a, b words.Syllable) bool { return a.Start == b.Start })
	if last := len(lyrics) - 1; last >= 0 {
		lyrics[last].Text = strings.TrimSpace(lyrics[last].Text) + "\n"
	}
	return lyrics, otherVerses
}
