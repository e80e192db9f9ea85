package words

import (
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// tidyName strips a line of what people put around a name: ornaments, quotes, credits and an extension.
func tidyName(text string) (name string, quoted bool) {
	name, _ = cutCredit(unescape(text))
	name = trimOrnaments(name)
	for _, quotes := range [...][2]string{{`"`, `"`}, {"“", "”"}, {"「", "」"}, {"『", "』"}, {"《", "》"}, {"<", ">"}} {
		if rest, opens := strings.CutPrefix(name, quotes[0]); opens {
			inner, after, closes := strings.Cut(rest, quotes[1])
			if after = strings.TrimLeft(after, " ,.-("); closes && (after == "" || namesSource(after)) {
				name, quoted = trimOrnaments(inner), quotes[0] != "<"
			}
		}
	}
	extensions := []string{".mid", ".midi", ".kar", ".rmi", ".smf", ".wrk"}
	if dot := strings.LastIndexByte(name, '.'); dot > 0 && slices.Contains(extensions, strings.ToLower(name[dot:])) {
		name = name[:dot]
	}
	if !strings.Contains(name, " ") {
		name = strings.ReplaceAll(name, "_", " ")
	}
	return Name(strings.ReplaceAll(name, " | ", " ")), quoted
}

// unescape undoes the %20 and the like of a name that has been part of a web address, perhaps twice.
func unescape(text string) string {
	for pass := 0; pass < 2 && strings.Contains(text, "%"); pass++ {
		text = escapes().ReplaceAllStringFunc(text, func(run string) string {
			raw, _ := url.PathUnescape(run) // it matches only what is valid
			return raw
		})
	}
	if !utf8.ValidString(text) {
		return Decode([]byte(text))
	}
	return Clean(text)
}

var escapes = lazyRegexp(`(%[2-9A-Fa-f][0-9A-Fa-f])+`)

func trimOrnaments(text string) string {
	const ornaments = " *-=_~#+|/\\^·•.:"
	text = strings.ReplaceAll(strings.ReplaceAll(text, "<<", ""), ">>", "")
	text = strings.TrimLeft(text, ornaments+">")
	trimmed := strings.TrimRight(text, ornaments+"<,")
	if tail := text[len(trimmed):]; tail == "." || tail == "..." || tail == "#" { // as in "Jr." and "Prelude in C#"
		return text
	}
	return trimmed
}

// shorten cuts a text that has more than some characters, between two words if it can.
func shorten(text string, longest int) string {
	if utf8.RuneCountInString(text) <= longest {
		return text
	}
	text = string([]rune(text)[:longest-1])
	if blank := strings.LastIndexByte(text, ' '); blank > len(text)/2 {
		text = text[:blank]
	}
	return text + "…"
}

// split returns the runs of letters, in lower case.
func split(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), isNoLetter)
}

func isNoLetter(r rune) bool { return !unicode.IsLetter(r) }

// Name makes one clean line of a title or a part's name, and cuts it if it is too long for one.
func Name(text string) string {
	return shorten(Clean(text[:min(len(text), maxNameBytes)]), maxNameLength)
}

func FileTitle(path string) string { return newFileName(path).title }

// creditStart returns the offset from which a line only gives credit or an address, or else its length.
func creditStart(text string) int {
	start := len(text)
	for _, mark := range [...]string{"©", "(c)", "(C)"} {
		before, _, _ := strings.Cut(text, mark)
		start = min(start, len(before))
	}
	end, afterBlank, work := 0, 0, len(text) // work is where the latest run of words for a kind of work began
	for letters := range strings.FieldsFuncSeq(text, isNoLetter) {
		at, word := end+strings.IndexFunc(text[end:], unicode.IsLetter), strings.ToLower(letters)
		if blank := strings.LastIndexByte(text[end:at], ' '); blank >= 0 {
			afterBlank = end + blank + 1
		}
		end = at + len(letters)
		switch isLabelled := at == 0 && workWords[word] && strings.HasPrefix(text[end:], ":"); {
		case isAddress(text[:at], word):
			start = min(start, afterBlank)
		case creditWords[word], word == "by" && work < at, isLabelled:
			start = min(start, at, work)
		}
		if workWords[word] {
			work = min(work, at)
		} else if word != "and" {
			work = len(text)
		}
	}
	return start
}

// isAddress reports whether a word, after what comes before it, belongs to an address on the web or for mail.
func isAddress(before, word string) bool {
	n := len(before)
	return word == "http" || word == "https" || word == "www" ||
		n > 1 && (before[n-1] == '.' && before[n-2] != '.' && domains[word] || before[n-1] == '@' && before[n-2] != ' ')
}

func cutCredit(text string) (before string, found bool) {
	if at := creditStart(text); at < len(text) {
		return strings.TrimRight(text[:at], " ,;:/-(["), true
	}
	return text, false
}

// leadsToName is true of a line such as "Sequenced by".
func leadsToName(text string) bool {
	text = strings.TrimRight(text, " :.-")
	return strings.EqualFold(text[strings.LastIndexAny(text, " .")+1:], "by") || strings.EqualFold(text, "copyright")
}

// isCredited reports whether text is the name of somebody whom another line credits.
func isCredited(text string, lines []textLine) bool {
	return slices.ContainsFunc(lines, func(line textLine) bool {
		before, _, found := strings.Cut(line.text, text)
		return found && (line.isCredit || before != "" && (line.kind == Copyright || creditStart(before+"x") <= len(before) || strings.HasSuffix(strings.ToLower(before), "by ")))
	})
}

// namesSource is true of a line such as "by Paul Simon" or "from Swan Lake".
func namesSource(text string) bool {
	ws := split(text)
	return len(ws) > 0 && slices.Contains([]string{"by", "from", "composed", "written"}, ws[0])
}

// isPerson goes by a given name or an initial before a surname.
func isPerson(text string) bool {
	ws := split(text)
	if len(ws) < 2 || len(ws) > 3 {
		return false
	}
	return givenNames[ws[0]] || slices.ContainsFunc(strings.Fields(text)[:min(2, strings.Count(text, " "))], func(word string) bool {
		initial, dotted := strings.CutSuffix(word, ".")
		return len(initial) == 1 && unicode.IsUpper(rune(initial[0])) && (dotted || initial != "A" && initial != "I")
	})
}

// LongestQuote is in characters.
const LongestQuote = 160

// ShortenQuote cuts a longer text between two words.
func ShortenQuote(text string) string { return shorten(text, LongestQuote) }

// Letters is what counts when titles are compared: only the letters, in lower case.
func Letters(text string) string {
	return strings.ToLower(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) }), ""))
}
