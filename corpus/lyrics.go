package corpus

import (
	"sort"
	"strings"

	"melodyfind/internal/words"
	"melodyfind/midi"
)

// lyricsBetween returns the lyrics from one time to another, in whole words, with a slash between lines.
func lyricsBetween(lyrics []midi.Syllable, start, end float64) string {
	// Karaoke files show a syllable a little before its note.
	const lead, longestWord = 0.1, 5
	firstFrom := func(seconds float64) int {
		return sort.Search(len(lyrics), func(i int) bool { return lyrics[i].Start >= seconds-lead })
	}
	from, to := firstFrom(start), firstFrom(end)
	if from >= to {
		return ""
	}
	startsWord := func(i int) bool {
		return i == 0 || i == len(lyrics) || strings.TrimRight(lyrics[i-1].Text, " \n") != lyrics[i-1].Text
	}
	// edge stays put where no word ends nearby, as in Chinese.
	edge := func(i, step int) int {
		for j := i; j != i+step*longestWord; j += step {
			if startsWord(j) {
				return j
			}
		}
		return i
	}
	var text strings.Builder
	for _, syllable := range lyrics[edge(from, -1):edge(to, 1)] {
		if text.WriteString(syllable.Text); text.Len() > 4*words.LongestQuote {
			break
		}
	}
	return words.ShortenQuote(strings.ReplaceAll(strings.TrimSpace(text.String()), "\n", " / "))
}
