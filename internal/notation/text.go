package notation

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"melodyfind/internal/support/textfile"
)

type line = textfile.Line

// Lines returns the lines of a text that are neither empty nor comments, in plain characters.
func Lines(text string) []textfile.Line {
	return slices.DeleteFunc(plainLines(text), func(l line) bool { return l.Text[0] == '%' })
}

// plainLines keeps the comments, but starts them all with %.
func plainLines(text string) []line {
	return rewritten(textfile.Lines(textfile.Plain(textfile.WithLineFeeds(text))), func(text string) string {
		if text[0] == '#' && !sharpDegreeFirst.MatchString(text) || strings.HasPrefix(text, "//") {
			return "%"
		}
		return text
	})
}

// sharpDegreeFirst matches "#4 5 6", which is no comment.
var sharpDegreeFirst = regexp.MustCompile(`^#[1-7]([ ,|'-]+[#b]?[0-7]+)+[ ,|'-]*$`)

func joined(lines []line) string {
	texts := make([]string, len(lines))
	for i, l := range lines {
		texts[i] = l.Text
	}
	return strings.Join(texts, " ")
}

// rewritten returns lines whose text has gone through change.
func rewritten(lines []line, change func(string) string) []line {
	lines = slices.Clone(lines)
	for i := range lines {
		lines[i].Text = change(lines[i].Text)
	}
	return lines
}

// meanings takes, for each meaning, the words that have it, and returns the meaning of each word.
func meanings[M comparable](lists map[M]string) map[string]M {
	all := map[string]M{}
	for meaning, words := range lists {
		for word := range strings.FieldsSeq(words) {
			all[word] = meaning
		}
	}
	return all
}

// Dashes, commas and apostrophes part or quote words in one text and change pitches in another.
// Which it is, is settled for a whole text, and those that change pitches are replaced by signs that mean nothing else.

// octaveSigns is the pattern of the signs for an octave up and down. Numbered notation has dots above and below.
const octaveSigns = `([↑↓\x{307}\x{323}]*)`

var typedMarks = strings.NewReplacer("↑", "'", "↓", ",")

var signSemitones = map[rune]int{
	'#': 1, '♯': 1, 'x': 2, '𝄪': 2, 'b': -1, '♭': -1, '𝄫': -2,
	'↑': 12, '\u0307': 12, '↓': -12, '\u0323': -12,
}

// newTone reads what may follow a name: accidentals, the number of an octave, and octave signs.
func newTone(aboveC int, accidentals, octave, marks string) tone {
	t := tone{pitch: middleC + aboveC, marked: marks != ""}
	for _, sign := range accidentals + marks {
		t.pitch += signSemitones[sign]
	}
	if octave, err := strconv.Atoi(octave); err == nil {
		t.pitch, t.placed = t.pitch+12*(octave-4), true
	}
	return t
}

var accidentalWord = regexp.MustCompile(`(?i)(\pL)[ -]?(double[ -]?)?(?:(sharp|di[eè]se|diesis|sostenido|sustenido|диез)|(flat|b[eé]mol(?:le)?|бемоль)|natural)(?: (\d)\b)?`)

// signsForWords turns "F sharp", "B-flat" and "si bémol" into "F♯", "B♭" and "si♭".
func signsForWords(line string) string {
	return accidentalWord.ReplaceAllStringFunc(line, func(text string) string {
		match, sign := accidentalWord.FindStringSubmatch(text), "♮"
		switch {
		case match[3] != "":
			sign = "♯"
		case match[4] != "":
			sign = "♭"
		}
		if match[2] != "" {
			sign += sign
		}
		return match[1] + sign + match[5]
	})
}

var (
	// dashedName matches a whole word such as "E-", "B-4" or "B--3:2".
	dashedName = regexp.MustCompile(`^([A-Ga-g])(--?)(\d?)((?:[:/].*)?)$`)
	plainName  = regexp.MustCompile(`^[A-Ga-g]\d?(?:[:/].*)?$`)
	// otherDashOrFlat shows a writer who parts or holds notes with dashes, or has another sign for a flat.
	otherDashOrFlat = regexp.MustCompile(`\pL-+\pL|[#♯\d]-|---|\pL[b♭]`)
	dashableWord    = regexp.MustCompile(`[^ ,;|()\[\]"']+`)
)

// settleDashes reads "E-" as music21 and Humdrum mean it, E flat, unless the text shows that its dashes only part or hold notes.
func settleDashes(lines []line) (settled []line, doubts []string) {
	text := joined(lines)
	if !strings.Contains(text, "-") {
		return lines, nil
	}
	var example, letters string
	single, plain, octaves := false, false, false
	words := dashableWord.FindAllString(text, -1)
	for _, word := range words {
		plain = plain || plainName.MatchString(word)
		if match := dashedName.FindStringSubmatch(word); match != nil {
			if letter := strings.ToUpper(match[1]); !strings.Contains(letters, letter) {
				letters += letter
			}
			if example == "" && match[2]+match[3] != "-1" { // "C-1" alone is in octave -1
				example = word
			}
			single, octaves = single || match[2] == "-", octaves || match[3] != ""
		}
	}
	if example == "" {
		return lines, nil
	}
	// No key has C flat or F flat without B flat. Trackers write every plain note with a dash, as "C-4".
	unlikelyKey := strings.ContainsAny(letters, "CF") && (!strings.Contains(letters, "B") || !plain)
	afterEvery := (len(words) > 4 || strings.ContainsAny(letters, "CF")) && strings.Count(text, "- ") >= len(words)-1
	flat, doubt := "♭", " was read as a flat, as music21 writes it; to hold a note, write E:2"
	if unlikelyKey || !octaves && (!single || afterEvery || otherDashOrFlat.MatchString(text)) {
		flat, doubt = "", " was not read as a flat; for a flat, write Eb"
	}
	return rewritten(lines, func(text string) string {
		return dashableWord.ReplaceAllStringFunc(text, func(word string) string {
			if match := dashedName.FindStringSubmatch(word); match != nil {
				return match[1] + strings.Repeat(flat, len(match[2])) + match[3] + match[4]
			}
			return word
		})
	}), []string{"the dash in " + textfile.Quote(example) + doubt}
}

var (
	openingQuote = regexp.MustCompile(`(^|[ ,;|(\[{])'`)
	lowComma     = regexp.MustCompile(`[\pL\d#♯♭],+( |$)`)
)

// hasOctaveApostrophes tells "c' d'" from "'c', 'd'".
func hasOctaveApostrophes(text string) bool {
	return strings.Contains(text, "'") && !openingQuote.MatchString(text)
}

// commasPartWords reports a list with a comma after about every word, or after an apostrophe.
func commasPartWords(text string) bool {
	words := strings.Fields(text)
	return strings.Contains(text, "',") || strings.Count(text, ", ") >= max(1, len(words)-1) || len(words) == 1
}

// settleOctaveMarks reads "do'" as the octave above. Only beside that is "sol," the octave below, and not a pause for breath.
func settleOctaveMarks(lines []line) []line {
	text := joined(lines)
	if !hasOctaveApostrophes(text) {
		return lines
	}
	low := !commasPartWords(text)
	return rewritten(lines, func(text string) string {
		if low {
			text = lowComma.ReplaceAllStringFunc(text, func(end string) string { return strings.ReplaceAll(end, ",", "↓") })
		}
		return strings.ReplaceAll(text, "'", "↑")
	})
}
