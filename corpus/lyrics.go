package corpus

import (
	"sort"
	"strings"

	"melodyfind/midi"
)

// wordsSung returns the lyrics from one time to another, in whole words, with a slash between lines.
func wordsSung(lyrics []midi.Syllable, start, end float64) string {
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
	var words strings.Builder
	for _, syllable := range lyrics[edge(from, -1):edge(to, 1)] {
		if words.WriteString(syllable.Text); words.Len() > 4*longestQuote {
			break
		}
	}
	return shortened(strings.ReplaceAll(strings.TrimSpace(words.String()), "\n", " / "))
}

const longestQuote = 160 // characters

func shortened(text string) string {
	runes := []rune(text)
	if len(runes) <= longestQuote {
		return text
	}
	text = string(runes[:longestQuote-1])
	if blank := strings.LastIndexByte(text, ' '); blank > len(text)/2 {
		text = text[:blank]
	}
	return text + "…"
}
