package midi

import (
	"iter"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

const maxNameLength = 200 // characters

// tidyName strips a line of what people put around a name: ornaments, quotes, credits and an extension.
func tidyName(text string) (name string, quoted bool) {
	name = unescape(text)
	if at := creditStart(name); at >= 0 {
		name = strings.TrimRight(name[:at], " ,;:/-([")
	}
	name = trimOrnaments(name)
	for _, quotes := range [...][2]string{{`"`, `"`}, {"“", "”"}, {"「", "」"}, {"『", "』"}, {"《", "》"}, {"<", ">"}} {
		if rest, opens := strings.CutPrefix(name, quotes[0]); opens {
			inner, after, closes := strings.Cut(rest, quotes[1])
			if after = strings.TrimLeft(after, " ,.-("); closes && (after == "" || namesSource(after)) {
				name, quoted = trimOrnaments(inner), quotes[0] != "<"
			}
		}
	}
	if dot := strings.LastIndexByte(name, '.'); dot > 0 {
		switch strings.ToLower(name[dot:]) {
		case ".mid", ".midi", ".kar", ".rmi", ".smf", ".wrk":
			name = name[:dot]
		}
	}
	if !strings.Contains(name, " ") {
		name = strings.ReplaceAll(name, "_", " ")
	}
	return shorten(clean(strings.ReplaceAll(name, " | ", " "))), quoted
}

// unescape undoes the %20 and the like of a name that has been part of a web address, perhaps twice.
func unescape(text string) string {
	for range 2 {
		if strings.Contains(text, "%") {
			text = escapes().ReplaceAllStringFunc(text, func(run string) string {
				raw, _ := url.PathUnescape(run) // it matches only what is valid
				return raw
			})
		}
	}
	if !utf8.ValidString(text) {
		return DecodeText([]byte(text))
	}
	return clean(text)
}

var escapes = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(%[2-9A-Fa-f][0-9A-Fa-f])+`) })

func trimOrnaments(text string) string {
	const ornaments = " *-=_~#+|/\\^·•.:"
	for _, pair := range [...]string{"<<", ">>"} {
		text = strings.ReplaceAll(text, pair, "")
	}
	text = strings.TrimLeft(text, ornaments+">")
	trimmed := strings.TrimRight(text, ornaments+"<,")
	if tail := text[len(trimmed):]; tail == "." || tail == "..." || tail == "#" { // as in "Jr." and "Prelude in C#"
		return text
	}
	return trimmed
}

func shorten(name string) string {
	if utf8.RuneCountInString(name) <= maxNameLength {
		return name
	}
	return string([]rune(name)[:maxNameLength-1]) + "…"
}

// wordsAt yields the runs of letters, in lower case, each with its offset.
func wordsAt(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		start := -1
		for at, r := range text {
			if isLetter := unicode.IsLetter(r); isLetter && start < 0 {
				start = at
			} else if !isLetter && start >= 0 {
				if !yield(start, strings.ToLower(text[start:at])) {
					return
				}
				start = -1
			}
		}
		if start >= 0 {
			yield(start, strings.ToLower(text[start:]))
		}
	}
}

func words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
}

// creditStart returns the offset from which a line only gives credit or an address, or -1.
func creditStart(text string) int {
	start := -1
	found := func(at int) {
		if at >= 0 && (start < 0 || at < start) {
			start = at
		}
	}
	for _, mark := range [...]string{"©", "(c)", "(C)"} {
		found(strings.Index(text, mark))
	}
	run := -1 // where the latest run of words for a kind of work began
	for at, word := range wordsAt(text) {
		isDomain := at > 1 && text[at-1] == '.' && text[at-2] != '.' && domains[word]
		switch {
		case isDomain, word == "http", word == "https", word == "www", at > 1 && text[at-1] == '@' && text[at-2] != ' ':
			found(strings.LastIndexByte(text[:at], ' ') + 1)
		case creditWords[word], word == "by" && run >= 0, at+len(word) < len(text) && text[at+len(word)] == ':' && workWords[word] && at == 0:
			found(at)
			found(run)
		}
		if !workWords[word] && (word != "and" || run < 0) {
			run = -1
		} else if run < 0 {
			run = at
		}
	}
	return start
}

// runsOn is true of a line that breaks off, as a title does when it is spread over the names of several tracks.
func runsOn(text string) bool {
	last := strings.ToLower(text[strings.LastIndexByte(text, ' ')+1:])
	return openEndings[last] || strings.HasSuffix(last, "'s") || strings.Count(text, `"`)%2 == 1
}

// isPerson goes by a given name or an initial before a surname.
func isPerson(text string) bool {
	ws := words(text)
	if len(ws) < 2 || len(ws) > 3 {
		return false
	}
	return givenNames[ws[0]] || slices.ContainsFunc(strings.Fields(text)[:min(2, strings.Count(text, " "))], func(word string) bool {
		initial, dotted := strings.CutSuffix(word, ".")
		return len(initial) == 1 && unicode.IsUpper(rune(initial[0])) && (dotted || initial != "A" && initial != "I")
	})
}

// isCareless is true of a working name: one all in lower case, or a code such as "CT0379".
func isCareless(text string) bool {
	isCode := !strings.Contains(text, " ") && strings.ContainsFunc(text, unicode.IsDigit) && text[0] < utf8.RuneSelf && strings.ContainsFunc(text, unicode.IsLetter)
	return isCode || text == strings.ToLower(text) && text != strings.ToUpper(text)
}

// namesSource is true of a line such as "by Paul Simon" or "from Swan Lake".
func namesSource(text string) bool {
	for _, word := range wordsAt(text) {
		return word == "by" || word == "from" || word == "composed" || word == "written"
	}
	return false
}

func isPlayerWord(word string) bool {
	if word == "" {
		return false
	}
	last := word[len(word)-1] // a plural, or a hand as in "PianoL"
	return playerWords[word] || (last == 's' || (last == 'l' || last == 'r') && strings.HasPrefix(word, "piano")) && playerWords[word[:len(word)-1]]
}

func hasPlayerWord(text string) bool {
	for _, word := range wordsAt(text) {
		if isPlayerWord(word) {
			return true
		}
	}
	return false
}

// isLabel is true of text that only names an instrument, a track, a section or a setting.
func isLabel(text string) bool {
	ws := words(text)
	return programWords()[strings.Join(ws, "")] ||
		!slices.ContainsFunc(ws, func(w string) bool { return len(w) > 1 && !isPlayerWord(w) && !fillerWords[w] })
}

// isTitle is strict, because the file's name is a fair title whenever it says no.
// It is stricter still unless the text stands where a title should.
func isTitle(text string, expected bool) bool {
	const shortestNumber, mostWords = 4, 12 // "1812" is a title, "01" is not
	ws := words(text)
	if len(ws) == 0 {
		return expected && len(text) >= shortestNumber && strings.Trim(text, "0123456789") == ""
	}
	if isBoilerplate(ws) || isLabel(text) || strings.ContainsAny(text, `~\`) && dosName().MatchString(text) || isMash(text) {
		return false
	}
	if expected {
		return ws[0] != "by" || len(ws) > 1 && (ws[1] == "the" || ws[1] == "and" || ws[1] == "my" || ws[1] == "your")
	}
	first, _ := utf8.DecodeRuneInString(text)
	players, others := 0, 0
	for _, w := range ws {
		players += one(isPlayerWord(w) || gearWords[w])
		others += one(!isPlayerWord(w) && !gearWords[w] && !fillerWords[w] && len(w) > 2)
	}
	if last := ws[len(ws)-1]; last == "by" || slices.ContainsFunc(ws, func(w string) bool { return tradeWords[w] }) {
		return false
	}
	return !unicode.IsLower(first) && first != '(' && len(ws) <= mostWords && !chatOpenings[ws[0]] && others > 0 && 2*players < others+1
}

func isBoilerplate(ws []string) bool {
	text := strings.Join(ws, " ") + " "
	return ws[len(ws)-1] == "template" ||
		slices.ContainsFunc(boilerplate, func(opening string) bool { return strings.HasPrefix(text, opening) })
}

// dosName matches a shortened file name such as NOREEN~1, and a path with a drive letter.
var dosName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\S{1,6}~\d$|^[A-Za-z]:\\`) })

// programWords holds the General MIDI names without their spaces and numbers.
var programWords = sync.OnceValue(func() map[string]bool {
	set := make(map[string]bool)
	for _, name := range instrumentNames() {
		set[strings.Join(words(name), "")] = true
	}
	return set
})

// partName returns what a track's name says of its player, if anything.
func partName(text string) string {
	const longestAbbreviation = 4
	name := unescape(text)
	if isPlayerWord(strings.ToLower(name)) {
		return name
	}
	if at := creditStart(name); at >= 0 {
		if name = strings.TrimRight(name[:at], " ,;:/-(["); !hasPlayerWord(name) {
			return ""
		}
	}
	if hasPlayerWord(name) {
		return shorten(name)
	}
	ws := words(name)
	switch {
	case len(ws) == 0 && !strings.ContainsFunc(name, unicode.IsDigit):
	case len(ws) > 0 && (isBoilerplate(ws) || namesSource(name)), strings.Contains(name, `:\`):
	case len(name) > longestAbbreviation && !isLabel(name) && isMash(name):
	default:
		return shorten(name)
	}
	return ""
}
