package notation

import (
	"context"
	"regexp"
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
