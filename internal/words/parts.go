package words

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"gitlab.com/gomidi/midi/v2/gm"
)

// nameParts names each after its track, if that says who plays. Otherwise it is named for its instrument.
func (f File) nameParts(lines []textLine, title *textLine) (names []string) {
	byTrack := make(map[int]string)
	allInOne := len(f.Parts) > 1 && slices.Equal(f.Players, []int{0}) // that track's name is no one part's
	for _, kind := range [...]Kind{TrackName, Instrument} {
		for i := range lines {
			line := &lines[i]
			mayName := line.kind == kind && line.opens && line != title && !allInOne && plays(f.Players, line.track)
			if mayName && byTrack[line.track] == "" && (!line.isCredit || hasPlayerWord(line.text)) {
				byTrack[line.track] = partName(line.text)
			}
		}
	}
	for _, part := range f.Parts {
		names = append(names, cmp.Or(byTrack[part.Track], ProgramName(part.Program)))
	}
	return names
}

// partName returns what a track's name says of its player, if anything.
func partName(text string) string {
	const longestAbbreviation = 4
	name, credits := cutCredit(unescape(text))
	name = shorten(name, maxNameLength)
	switch ws := split(name); {
	case hasPlayerWord(name):
		return name
	case credits, strings.Contains(name, `:\`):
	case len(ws) == 0 && !strings.ContainsFunc(name, unicode.IsDigit):
	case len(ws) > 0 && (isBoilerplate(ws) || namesSource(name)):
	case len(name) <= longestAbbreviation || isLabel(name) || !isMash(name):
		return name
	}
	return ""
}

// isPlayerWord allows for a plural, and for a hand as in "PianoL".
func isPlayerWord(word string) bool {
	return playerWords[word] || playerWords[strings.TrimSuffix(word, "s")] || slices.Contains([]string{"pianol", "pianor", "pianofortel", "pianoforter"}, word)
}

func hasPlayerWord(text string) bool { return slices.ContainsFunc(split(text), isPlayerWord) }

// isLabel is true of text that only names an instrument, a track, a section or a setting.
func isLabel(text string) bool {
	ws := split(text)
	return programWords()[strings.Join(ws, "")] ||
		!slices.ContainsFunc(ws, func(w string) bool { return len(w) > 1 && !isPlayerWord(w) && !fillerWords[w] })
}

// programWords holds the General MIDI names without their spaces and numbers.
var programWords = sync.OnceValue(func() map[string]bool {
	set := make(map[string]bool)
	for _, name := range instrumentNames() {
		set[strings.Join(split(name), "")] = true
	}
	return set
})

// ProgramName returns the name of a General MIDI program, from 0 to 127.
func ProgramName(program uint8) string { return instrumentNames()[program] }

// instrumentNames spaces out gomidi's names of the General MIDI programs: "ElectricPiano1" is "Electric Piano 1".
var instrumentNames = sync.OnceValue(func() (names []string) {
	wordBreak := regexp.MustCompile(`([a-z])([A-Z0-9])|([0-9])([A-Za-z])|(FX)([0-9])`)
	for program := range 128 {
		name := gm.Instr(program).String()
		for wordBreak.MatchString(name) {
			name = wordBreak.ReplaceAllString(name, "$1$3$5 $2$4$6")
		}
		names = append(names, name)
	}
	return names
})
