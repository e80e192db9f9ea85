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
	line int
}

func (t token) fault(cause error) error { return line{Number: t.line}.Fault(t.text, cause) }

func isWord(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return unicode.IsLetter(first)
}

func startsWithAny(text, chars string) bool {
	return text != "" && strings.IndexByte(chars, text[0]) >= 0
}

const digits = "0123456789"

const lilyString = `"(?:[^"\\]|\\.)*"?`

// What is never closed lasts to the end of the text, so that none is scanned twice.
var (
	lilyToken = regexp.MustCompile(`^(?s:\s+|%\{.*?(?:%\}|$)|%[^\n]*|` + lilyString + `|\\?\pL+(?:[-_]\pL+)*|\\[!-~]|<<|>>|[',]+|\d+(?:/\d+)?|` +
		`[-^_][-.>^+!_|]|[-^_]\d+|: *\d+|##\{.*?(?:#\}|$)|[#$][#'@ ` + "`" + `]*(?:\(|` + lilyString + `|[^\s{}\\]*)|.)`)
	// schemeToken matches a piece of a Scheme list, which may hold LilyPond again between #{ and #}.
	schemeToken = regexp.MustCompile(`^(?s:[^"();#]+|` + lilyString + `|;[^\n]*|#\{.*?(?:#\}|$)|#\\.|.)`)
	// typedComment matches the comments that other typed text has.
	typedComment = regexp.MustCompile(`(?m)^ *(?:# |//)[^"{}\n]*$`)
)

// lilyTokens leaves out comments, and gives a Scheme list as one token.
func lilyTokens(ctx context.Context, text string) (tokens []token) {
	number := min(strings.Count(strings.TrimSpace(text), "\n"), 1)
	for text = typedComment.ReplaceAllString(text, ""); text != "" && ctx.Err() == nil; {
		size := 1
		if !startsWithAny(text, " \n{}|()[]") {
			size = len(lilyToken.FindString(text))
		}
		for open := strings.Count(text[size-1:size], "("); startsWithAny(text, "#$") && open > 0 && size < len(text) && ctx.Err() == nil; {
			piece := schemeToken.FindString(text[size:])
			size, open = size+len(piece), open+strings.Count(piece[:1], "(")-strings.Count(piece[:1], ")")
		}
		if !startsWithAny(text, " \n%") {
			tokens = append(tokens, token{text[:size], number})
		}
		number, text = number+min(number, 1)*strings.Count(text[:size], "\n"), text[size:]
	}
	return tokens
}

// maxRead bounds the bytes of tokens that repeats and variables may have read again and again.
const maxRead = 2 * MaxBytes

// tokenStream gives empty tokens past its end, so that a file which is cut off keeps its notes, and after an error.
type tokenStream struct {
	ctx      context.Context
	err      error
	tokens   []token
	at, read int
}

func (s *tokenStream) has(texts ...string) bool {
	return slices.ContainsFunc(s.tokens, func(t token) bool { return slices.Contains(texts, t.text) })
}

func (s *tokenStream) done() bool { return s.peek(0) == "" }

func (s *tokenStream) peek(ahead int) string {
	if s.at+ahead >= len(s.tokens) || s.err != nil {
		return ""
	}
	return s.tokens[s.at+ahead].text
}

func (s *tokenStream) next() token {
	if s.done() {
		return token{}
	}
	t := s.tokens[s.at]
	if s.at, s.read, s.err = s.at+1, s.read+len(t.text), s.ctx.Err(); s.read > maxRead {
		s.err = t.fault(errTooManyNotes)
	}
	return t
}

// take passes the next token if it is the given one.
func (s *tokenStream) take(text string) bool { return s.peek(0) == text && s.next().text == text }

// until reports whether there is more before a closing token, and passes that token when it comes.
func (s *tokenStream) until(closing string) bool { return !s.take(closing) && !s.done() }

// The languages of note names. Each pattern has a group for the name, and one for any accidental that is apart from it.
var (
	dutch   = regexp.MustCompile(`^([a-g](?:isis|is|eses|es)?|[ae]s|[ae]ses)()$`)
	german  = regexp.MustCompile(`^([a-h](?:(?:iss?){1,2}|(?:ess?){1,2})?|[ae]ss?|[ae]ss?ess?|asas)()$`)
	english = regexp.MustCompile(`^([a-g])(ss?|ff?|x|-?(?:sharp|flat|natural)+|)$`)
	latin   = regexp.MustCompile(`^(do|re|ré|mi|fa|sol|la|si)(dd?|ss?|kk?|bb?|x|)$`)

	lilyLanguages = meanings(map[*regexp.Regexp]string{
		dutch: "nederlands", german: "deutsch norsk suomi svenska", english: "english",
		latin: "italiano français espanol español catalan català portugues português vlaams arabic",
	})
	lilySigns = strings.NewReplacer("sharp", "#", "flat", "b", "natural", "", "s", "#", "d", "#", "k", "#", "f", "b")
)

// likeliestNames is for bars that were copied without their \language.
func likeliestNames(tokens []token) *regexp.Regexp {
	const enough = 2000
	languages := [...]*regexp.Regexp{dutch, german, english, latin}
	var known [len(languages)]int
	for _, t := range tokens[:min(len(tokens), enough)] {
		if t.text == `\version` || t.text == `\addlyrics` || t.text == `\lyricmode` {
			break // a whole file names its language, and words are no notes
		}
		for i, pattern := range languages {
			if isWord(t.text) && pattern.MatchString(t.text) {
				known[i]++
			}
		}
	}
	return languages[slices.Index(known[:], slices.Max(known[:]))]
}

// lilyPitch counts its octave from the one below middle C.
type lilyPitch struct{ step, alter, octave int }

func (p lilyPitch) midi() int { return middleC + octave*(p.octave-1) + majorScale[p.step] + p.alter }

// steps counts letters from the C below middle C.
func (p lilyPitch) steps() int { return p.step + len(majorScale)*p.octave }

// after takes the pitch as relative: within a fourth of another, whatever the accidentals, and then moved by its marks.
func (p lilyPitch) after(steps int) lilyPitch {
	nearest := steps + ((p.step-steps+3)%7+7)%7 - 3
	p.octave += (nearest - p.step) / 7
	return p
}

func lilyPitchOf(word string, names *regexp.Regexp) (p lilyPitch, ok bool) {
	m := names.FindStringSubmatch(word)
	if m == nil {
		return p, false
	}
	if names == latin {
		p.step = slices.Index(majorScale[:], solfegeSyllables.semitones[m[1]])
	} else {
		p.step, p.alter = germanPitch(strings.ReplaceAll(m[1], "ss", "s"), names == german)
	}
	for _, sign := range lilySigns.Replace(m[2]) {
		p.alter += signSemitones[sign]
	}
	return p, true
}
