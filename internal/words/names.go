package words

import (
	"net/url"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

const maxNameLength = 200 // characters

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
	if dot := strings.LastIndexByte(name, '.'); dot > 0 {
		switch strings.ToLower(name[dot:]) {
		case ".mid", ".midi", ".kar", ".rmi", ".smf", ".wrk":
			name = name[:dot]
		}
	}
	if !strings.Contains(name, " ") {
		name = strings.ReplaceAll(name, "_", " ")
	}
	return Name(strings.ReplaceAll(name, " | ", " ")), quoted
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
		return Decode([]byte(text))
	}
	return Clean(text)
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

// split returns the runs of letters, in lower case.
func split(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), isNoLetter)
}

func isNoLetter(r rune) bool { return !unicode.IsLetter(r) }

// Name makes one clean line of a title or a part's name, and cuts it if it is too long for one.
func Name(text string) string { return shorten(Clean(text[:min(len(text), maxNameBytes)])) }

// FileTitle returns the title that a file's name gives.
func FileTitle(path string) string { return newFileName(path).title }
