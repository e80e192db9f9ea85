package words

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// gap is what comes between two syllables.
type gap uint8

const (
	unmarked gap = iota
	hyphen
	blank
	newLine
)

// take notes what a character at the edge of an event says of the gap there, if it is a mark. The marks are those
// of Soft Karaoke (/ and \), of Yamaha's XF (/ < > ^) and of the standard (line ends).
func (g *gap) take(r rune) (isMark bool) {
	switch r {
	case '\r', '\n', '/', '\\', '<':
		*g = newLine
	case '-', '=':
		if *g != newLine {
			*g = hyphen
		}
	case ' ', '\t', '^', '>', '\u3000', '\u00a0':
		if *g == unmarked {
			*g = blank
		}
	case 0, '_', '~', '\ufeff':
	default:
		return false
	}
	return true
}

// fragment is a lyric event without its markup.
type fragment struct {
	Syllable
	before, after gap
}

// fragmentsOf keeps the events that have something to say. Marks and punctuation go to the syllable before them.
func fragmentsOf(events []Syllable) (fragments []fragment) {
	for _, e := range events {
		f := fragment{Syllable: e}
		f.Text = strings.TrimRightFunc(strings.TrimLeftFunc(f.Text, f.before.take), f.after.take)
		f.Text = Clean(strings.ReplaceAll(f.Text, "_", " "))
		if strings.ContainsFunc(f.Text, isSaid) {
			fragments = append(fragments, f)
		} else if len(fragments) > 0 {
			last := &fragments[len(fragments)-1]
			last.meet(f.before)
			if last.after < blank && len(last.Text) < maxNameLength && strings.Trim(f.Text, ".,;:!?)”。，、！？") == "" {
				last.Text += f.Text
			}
			if f.Text == "" {
				f.after = f.before
			}
			last.after = max(last.after, f.after)
		}
	}
	return fragments
}

// meet takes in the mark that opens the next event. A blank there does not undo a hyphen.
func (f *fragment) meet(before gap) {
	if f.after != hyphen || before != blank {
		f.after = max(f.after, before)
	}
}

// marksBlanks is false where hardly any is written: then every event that has no hyphen ends a word.
func marksBlanks(fragments []fragment) bool {
	const fewest = 0.1
	return share(fragments, func(f fragment) bool { return f.before == blank || f.after == blank }) >= fewest
}

func share[T any](all []T, is func(T) bool) float64 {
	count := 0
	for _, each := range all {
		count += one(is(each))
	}
	return float64(count) / float64(max(len(all), 1))
}

// spell ends each syllable of a verse with the blank or line break that follows it.
func spell(verse []fragment) (syllables []Syllable) {
	blanksImplied := !marksBlanks(verse)
	for i, f := range verse {
		if i+1 < len(verse) {
			f.meet(verse[i+1].before)
		}
		switch {
		case f.after == newLine, i == len(verse)-1:
			f.Text += "\n"
		case f.after == blank, f.after == unmarked && blanksImplied && !endsUnspaced(f.Text):
			f.Text += " "
		}
		syllables = append(syllables, f.Syllable)
	}
	return syllables
}

// versesOf parts a track that has several syllables to a note: its verses one under another, or each syllable twice.
func versesOf(fragments []fragment) [][]fragment {
	const together, mostVerses = 0.02, 12 // seconds; more events at once are a page of text
	var stacks [][]fragment
	for rest := fragments; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].Start-rest[0].Start < together {
			count++
		}
		stacks, rest = append(stacks, rest[:count]), rest[count:]
	}
	if !areVerses(stacks, marksBlanks(fragments)) {
		return [][]fragment{fragments}
	}
	verses := make([][]fragment, mostVerses)
	for _, stack := range stacks {
		for i, f := range stack {
			verse := i * one(len(stack) <= mostVerses)
			verses[verse] = append(verses[verse], f)
		}
	}
	return verses
}

// areVerses looks for a run of notes that each have several syllables. A file that shows a line at a time has
// longer waits between them, and in one that shows a word at a time the first of them never ends a word.
func areVerses(stacks [][]fragment, blanksMarked bool) bool {
	const shortestRun, fewestWords, longestNote = 6, 2, 1.5 // seconds
	run, words := 0, 0
	for i, stack := range stacks {
		isDouble := len(stack) > 1 && stack[0].Text == stack[1].Text
		if len(stack) == 1 || !isDouble && i > 0 && stack[0].Start-stacks[i-1][0].Start > longestNote {
			run, words = 0, 0
			continue
		}
		first := stack[0]
		first.meet(stack[1].before)
		run, words = run+1, words+one(first.after >= blank || first.after == unmarked && !blanksMarked)
		if run >= shortestRun && words >= fewestWords {
			return true
		}
	}
	return false
}

func isSaid(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func partsWords(r rune) bool { return !isSaid(r) }

// endsUnspaced reports whether text ends in a script whose syllables are written without hyphens or blanks.
func endsUnspaced(text string) bool {
	r, _ := utf8.DecodeLastRuneInString(text)
	return r >= 0x3000 || unicode.Is(unicode.Thai, r)
}

// verseNumber matches the "1." that opens a verse.
var verseNumber = lazyRegexp(`^\d+\.`)

// Spaced returns a syllable of sheet music with the blank that ends a word, or nothing if it is only a mark.
// A hyphen that was typed joins as a real one does.
func Spaced(syllable string, joined bool) string {
	text := verseNumber().ReplaceAllString(Name(syllableMarks.Replace(syllable)), "")
	joined = joined || strings.HasSuffix(text, "-")
	switch text = strings.Trim(text, " -"); {
	case !strings.ContainsFunc(text, isSaid):
		return ""
	case joined, endsUnspaced(text) && !strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Hangul, r) }):
		return text
	}
	return text + " "
}

var syllableMarks = strings.NewReplacer("_", " ", "‿", " ", "\u00ad", "-")
