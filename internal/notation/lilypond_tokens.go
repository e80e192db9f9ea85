package notation

import (
	"context"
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

// blame is fault for an error that may be nil.
func (t token) blame(err error) error {
	if err == nil {
		return nil
	}
	return t.fault(err)
}

func isWord(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return unicode.IsLetter(first)
}

func startsWithAny(text, chars string) bool {
	return text != "" && strings.IndexByte(chars, text[0]) >= 0
}

const digits = "0123456789"

// lilyTokens leaves out comments, also those that other typed text has.
func lilyTokens(ctx context.Context, text string) (tokens []token) {
	number, several, startsLine := 1, strings.Contains(strings.TrimSpace(text), "\n"), true
	for text != "" && ctx.Err() == nil {
		size := lilyTokenSize(text)
		isComment := text[0] == '%' || startsLine && (strings.HasPrefix(text, "# ") || strings.HasPrefix(text, "//"))
		switch {
		case strings.HasPrefix(text, "%{"):
			size = upTo(text, 2, "%}")
		case isComment:
			size = upTo(text, 1, "\n")
		case startsWithAny(text, " \n"):
		case several:
			tokens = append(tokens, token{text[:size], number})
		default:
			tokens = append(tokens, token{text: text[:size]})
		}
		startsLine = text[size-1] == '\n' || startsLine && text[0] == ' '
		number, text = number+strings.Count(text[:size], "\n"), text[size:]
	}
	return tokens
}

// upTo returns the end of the first closing sign from a place on, or of the text.
func upTo(text string, from int, closing string) int {
	if i := strings.Index(text[from:], closing); i >= 0 {
		return from + i + len(closing)
	}
	return len(text)
}

// past returns the end of a run of some characters.
func past(text string, from int, chars string) int {
	return len(text) - len(strings.TrimLeft(text[from:], chars))
}

func lilyTokenSize(text string) int {
	first, size := utf8.DecodeRuneInString(text)
	switch after := text[size:]; {
	case unicode.IsLetter(first):
		return wordEnd(text, 0)
	case first == '\\' && isWord(after):
		return wordEnd(text, 1)
	case first == '\\' && after != "" && after[0] > ' ' && after[0] < utf8.RuneSelf,
		(first == '<' || first == '>') && startsWithAny(after, text[:1]),
		startsWithAny(text, "-^_") && startsWithAny(after, "-.>^+!_|"):
		return 2
	case first == '"':
		return stringEnd(text, 0)
	case first == '#' || first == '$':
		return schemeEnd(text)
	case first == '\'' || first == ',':
		return past(text, 0, "',")
	case startsWithAny(text, "-^_:"): // a fingering, a clef's octave or a tremolo
		return past(text, 1, digits)
	case startsWithAny(text, digits):
		if size = past(text, 0, digits); startsWithAny(text[size:], "/") {
			size = past(text, size+1, digits)
		}
	}
	return size
}

// wordEnd takes a dash or an underscore between letters for a part of the word, as in \center-align and f-sharp.
func wordEnd(text string, at int) int {
	for {
		at = len(text) - len(strings.TrimLeftFunc(text[at:], unicode.IsLetter))
		if !startsWithAny(text[at:], "-_") || !isWord(text[at+1:]) {
			return at
		}
		at++
	}
}

func stringEnd(text string, at int) int {
	for at++; at < len(text) && text[at] != '"'; at++ {
		if text[at] == '\\' {
			at++
		}
	}
	return min(at+1, len(text))
}

// schemeEnd returns the size of a Scheme value with its # or $. A list may hold LilyPond again, between #{ and #}.
func schemeEnd(text string) int {
	at := past(text, 1, "'`@ ")
	if startsWithAny(text[at:], "#") && startsWithAny(text[at+1:], "(") {
		at++
	}
	switch {
	case startsWithAny(text[at:], `"`):
		return stringEnd(text, at)
	case strings.HasPrefix(text, "##{"):
		return upTo(text, at, "#}")
	case !startsWithAny(text[at:], "("):
		if end := strings.IndexAny(text[at:], " \n{}\\"); end >= 0 {
			return at + end
		}
		return len(text)
	}
	for depth := 0; at < len(text); {
		switch rest := text[at:]; {
		case rest[0] == '"':
			at = stringEnd(text, at)
		case rest[0] == ';':
			at = upTo(text, at, "\n")
		case strings.HasPrefix(rest, "#{"):
			at = upTo(text, at, "#}")
		case strings.HasPrefix(rest, `#\`):
			at += 3
		default:
			if at, depth = at+1, depth+strings.Count(rest[:1], "(")-strings.Count(rest[:1], ")"); depth == 0 {
				return at
			}
		}
	}
	return len(text)
}

// tokenStream gives empty tokens past its end, so that a file which is cut off keeps its notes.
type tokenStream struct {
	tokens []token
	at     int
}

func (s *tokenStream) done() bool { return s.at >= len(s.tokens) }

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

// take passes the next token if it is the given one.
func (s *tokenStream) take(text string) bool {
	if s.peek(0) != text {
		return false
	}
	s.at++
	return true
}

// skipBlock passes a block in braces, if one comes next.
func (s *tokenStream) skipBlock() {
	for depth := 0; !s.done() && (depth > 0 || s.peek(0) == "{"); {
		if text := s.next().text; text == "{" {
			depth++
		} else if text == "}" {
			if depth--; depth == 0 {
				return
			}
		}
	}
}

// skipValue passes a word, number, string or Scheme value, or several as in Staff.Stem.color, 0.5 and 1,2.
func (s *tokenStream) skipValue() {
	for s.next(); (s.peek(0) == "." || s.peek(0) == ",") && (isWord(s.peek(1)) || startsWithAny(s.peek(1), digits+`"`)); {
		s.at += 2
	}
}
