package abc

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type kind uint8

const (
	silent     kind = iota // a chord symbol, ornament, slur or the like
	accidental             // apart from its note, as a length is, since mail breaks lines anywhere
	note                   // a letter and its octave marks
	length
	rest
	barsOfRest
	broken
	tie
	tuplet
	chordStart
	chordEnd
	overlay
	barLine
	ending
	field
	prose // a letter that shows its word to be no music
	stray
)

type token struct {
	kind kind
	text string
}

const (
	digits  = "0123456789"
	letters = "CDEFGABcdefgab"
	// The standard gives some letters to ornaments. The others are free for that, but are more often words.
	ornaments   = ".~HLMOPSTuv"
	freeLetters = "IJKNQRUVWYhijklmnopqrstw"
)

// skip returns the first place from a given one where a text has none of some characters.
func skip(text string, from int, chars string) int {
	for from < len(text) && strings.IndexByte(chars, text[from]) >= 0 {
		from++
	}
	return from
}

func startsWithAny(text, chars string) bool {
	return text != "" && strings.IndexByte(chars, text[0]) >= 0
}

// enclosed returns the size of a text up to its closing sign, or 0 if one of the stops comes first.
// The opening sign must be the closing one or a stop, so that no stretch is searched twice.
func enclosed(text, closing, stops string) int {
	if end := 1 + strings.IndexAny(text[1:], closing+stops); end > 0 && text[end] == closing[0] {
		return end + 1
	}
	return 0
}

// scan returns the kind and size of the token that some music starts with.
func scan(music string, afterBar bool) (kind, int) {
	switch c, after := music[0], music[1:]; {
	case startsWithAny(music, letters):
		return note, skip(music, 1, ",'")
	case afterBar && startsWithAny(music, digits) || c == '[' && startsWithAny(after, digits):
		return ending, skip(music, 1, digits+",-")
	case startsWithAny(music, digits+"/"):
		return length, skip(music, skip(music, skip(music, 0, digits), "/"), digits)
	case c == '|' || c == ':' && startsWithAny(after, "|:]") || c == '[' && startsWithAny(after, "|"):
		return barLine, skip(music, 1, "|:]")
	case c == '^' || c == '_' || c == '=':
		return accidental, skip(music, skip(music, 1, "^_="), digits+"/")
	case c == '<' || c == '>':
		return broken, skip(music, 1, music[:1])
	case c == 'Z' || c == 'X':
		return barsOfRest, skip(music, 1, digits)
	case c == '(' && startsWithAny(after, digits):
		return tuplet, skip(music, 1, digits+":")
	case c == '[' && isField(after) && enclosed(music, "]", "[") > 0:
		return field, enclosed(music, "]", "[")
	case startsWithAny(music, "zx-[]&"):
		return [...]kind{rest, rest, tie, chordStart, chordEnd, overlay}[strings.IndexByte("zx-[]&", c)], 1
	}
	return scanSilent(music)
}

// scanSilent is scan for all that is not played.
func scanSilent(music string) (kind, int) {
	size := 0
	switch c := music[0]; {
	case c == '%':
		size = len(music)
	case c == '"':
		size = enclosed(music, `"`, "")
	case c == '{':
		size = enclosed(music, "}", "{|")
	case c == '+':
		size = enclosed(music, "+", "| ")
	case c == '!': // alone, it is an old sign for the end of a line
		size = max(1, enclosed(music, "!", "| "))
	case c == 'y':
		size = skip(music, 1, digits+"/")
	case startsWithAny(music, freeLetters) && !startsWithAny(music[1:], letters+ornaments[1:]+`zx^_=[({"!`):
		return prose, 1
	case startsWithAny(music, freeLetters+ornaments+" ():`\\$*"):
		size = 1
	}
	if size > 0 {
		return silent, size
	}
	r, size := utf8.DecodeRuneInString(music)
	if unicode.IsLetter(r) {
		return prose, size
	}
	return stray, size
}

// tokensOf returns what is played in a line, and the first word of any prose in it. Prose lasts to the next bar line.
// It starts with its word, or where it cannot follow notes: in a line with no bar, or after a double bar.
func tokensOf(music string) (tokens []token, firstProse string) {
	wordAt, tokensBeforeWord, inProse, hasBars := 0, 0, false, strings.Contains(music, "|")
	for at := 0; at < len(music); {
		kind, size := scan(music[at:], len(tokens) > 0 && tokens[len(tokens)-1].kind == barLine)
		text := music[at : at+size]
		at += size
		switch {
		case text == " ":
			wordAt, tokensBeforeWord = at, len(tokens)
		case kind == barLine:
			tokens = append(tokens, token{kind, text})
			wordAt, tokensBeforeWord, inProse = at, len(tokens), false
		case inProse:
		case kind == prose || kind == silent && !hasBars && startsWithAny(text, freeLetters):
			if tokens, inProse = tokens[:tokensBeforeWord], true; firstProse == "" {
				firstProse, _, _ = strings.Cut(music[wordAt:], " ")
			}
		case kind != silent:
			tokens = append(tokens, token{kind, text})
		}
	}
	if !inProse {
		return tokens, firstProse
	}
	end := len(tokens)
	for end > 0 && tokens[end-1].kind != barLine {
		end--
	}
	if end == 0 || len(tokens[end-1].text) > 1 {
		tokens = tokens[:end]
	}
	return tokens, firstProse
}

// isField tells "K:G" from "A:|".
func isField(line string) bool {
	return len(line) > 1 && line[1] == ':' && (line[0] == '+' || line[0]|0x20 >= 'a' && line[0]|0x20 <= 'z') && !startsWithAny(line[2:], "|:") ||
		strings.HasPrefix(line, "w:") || strings.HasPrefix(line, "I:")
}
