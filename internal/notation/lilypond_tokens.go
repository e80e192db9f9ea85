package notation

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// token is a word, number, command, string, Scheme value or sign of LilyPond.
type token struct {
	text string
	line *Line
}

func (t token) fault(cause error) error { return t.line.Fault(t.text, cause) }

func (t token) isWord() bool {
	first, _ := utf8.DecodeRuneInString(t.text)
	return unicode.IsLetter(first)
}

// isDecoration reports articulations, slurs, beams, bar checks, texts and the like.
func (t token) isDecoration() bool { return strings.ContainsRune(`-^_()[]|!?:."#}`, rune(t.text[0])) }

var lilyToken = regexp.MustCompile(`^(?:%\{|%.*|"(?:[^"\\]|\\.)*"?|\\[A-Za-z]+|\\.|<<|>>|#[#'` + "`" + `]?(?:\(|"[^"]*"|[^ {}]*)|` +
	`\pL+(?:-(?:sharp|flat|natural)+)?[',]*|\d+/\d+|\d+\.*(?:\*\d+(?:/\d+)?)*|[-^_][-.>^+!_\d]|:\d+|.)`)

// lilyTokens leaves out comments, and gives a Scheme list as one token.
func lilyTokens(ctx context.Context, lines []Line) (tokens []token) {
	inComment, open := false, 0
	for i := range lines {
		text := lines[i].Text
		if open == 0 && !inComment && !strings.HasPrefix(text, "%") && !strings.HasPrefix(text, "#(") && isComment(text) {
			continue
		}
		for text = strings.TrimLeft(text, " "); text != "" && ctx.Err() == nil; text = strings.TrimLeft(text, " ") {
			switch {
			case inComment:
				var closed bool
				_, text, closed = strings.Cut(text, "%}")
				inComment = !closed
			case open > 0:
				open += strings.Count(text[:1], "(") - strings.Count(text[:1], ")")
				text = text[1:]
			default:
				word := lilyToken.FindString(text)
				text, inComment = text[len(word):], word == "%{"
				if word[0] == '#' && strings.HasSuffix(word, "(") {
					open = 1
				}
				if word[0] != '%' {
					tokens = append(tokens, token{word, &lines[i]})
				}
			}
		}
	}
	return tokens
}

// tokenStream gives empty tokens past its end, so that a file which is cut off keeps its notes.
type tokenStream struct {
	tokens []token
	at     int
}

func (s *tokenStream) done() bool { return s.at >= len(s.tokens) }
func (s *tokenStream) skip(n int) { s.at += n }

func (s *tokenStream) peek(ahead int) string {
	if s.at+ahead >= len(s.tokens) {
		return ""
	}
	return s.tokens[s.at+ahead].text
}

func (s *tokenStream) next() token {
	if s.done() {
		return token{}
	}
	s.at++
	return s.tokens[s.at-1]
}

// until reports whether there is more before a closing token, and passes that token when it comes.
func (s *tokenStream) until(closing string) bool {
	if s.peek(0) == closing {
		s.at++
		return false
	}
	return !s.done()
}

// skipBlock passes the next block in braces, or stops after a variable that stands for one.
func (s *tokenStream) skipBlock() {
	for depth := 0; !s.done(); {
		switch text := s.next().text; {
		case text == "{":
			depth++
		case depth == 0 && (text == "}" || text == ">>"):
			s.skip(-1)
			return
		case text == "}":
			if depth--; depth == 0 {
				return
			}
		case depth == 0 && text[0] == '\\' && !strings.HasSuffix(text, "mode") && !slices.Contains([]string{`\lyricsto`, `\transpose`}, text):
			return
		}
	}
}

// lilyNames is a language of note names.
type lilyNames uint8

const (
	dutch lilyNames = iota
	german
	english
	latin
)

var (
	lilyLanguages = map[string]lilyNames{
		"nederlands": dutch, "deutsch": german, "norsk": german, "suomi": german, "svenska": german, "english": english,
		"italiano": latin, "français": latin, "espanol": latin, "español": latin, "catalan": latin, "portugues": latin,
	}
	lilyPatterns = [...]*regexp.Regexp{
		dutch:   regexp.MustCompile(`^([a-g](?:isis|is|eses|es)?|[ae]s|[ae]ses)()([',]*)$`),
		german:  regexp.MustCompile(`^([a-h](?:(?:iss?){1,2}|(?:ess?){1,2})?|[ae]ss?|[ae]ses|asas)()([',]*)$`),
		english: regexp.MustCompile(`^([a-g])(ss?|ff?|x|-?(?:sharp|flat|natural)+|)([',]*)$`),
		latin:   regexp.MustCompile(`^(do|re|ré|mi|fa|sol|la|si)(dd?|ss?|bb?|x|)([',]*)$`),
	}
	lilySigns = strings.NewReplacer("sharp", "#", "flat", "b", "natural", "", "s", "#", "d", "#", "f", "b")
)

// lilyNamesOf goes by \language or \include, and otherwise by a name that only one language has.
func lilyNamesOf(tokens []token) lilyNames {
	for i, t := range tokens {
		if i > 0 && (tokens[i-1].text == `\language` || tokens[i-1].text == `\include`) {
			if names, ok := lilyLanguages[strings.TrimSuffix(strings.Trim(t.text, `"`), ".ly")]; ok {
				return names
			}
		}
	}
	var known [len(lilyPatterns)]int
	for _, t := range tokens[:min(len(tokens), MaxNotes)] {
		if t.text == `\version` || t.text == `\addlyrics` || t.text == `\lyricmode` {
			break // a whole file names its language, and words are no notes
		}
		for names, pattern := range lilyPatterns {
			if t.isWord() && pattern.MatchString(t.text) {
				known[names]++
			}
		}
	}
	return lilyNames(slices.Index(known[:], slices.Max(known[:])))
}

// lilyPitch counts its octave from the one below middle C.
type lilyPitch struct{ step, alter, octave int }

func (p lilyPitch) midi() int { return middleC + 12*(p.octave-1) + majorScale[p.step] + p.alter }

func (n lilyNames) read(word string) (p lilyPitch, ok bool) {
	m := lilyPatterns[n].FindStringSubmatch(word)
	if m == nil {
		return p, false
	}
	if n == latin {
		p.step = slices.Index(majorScale[:], solfegeSyllables.semitones[m[1]])
	} else {
		p.step, p.alter = germanPitch(strings.ReplaceAll(m[1], "ss", "s"), n == german)
	}
	for _, sign := range lilySigns.Replace(m[2]) {
		p.alter += signSemitones[sign]
	}
	p.octave = strings.Count(m[3], "'") - strings.Count(m[3], ",")
	return p, true
}
