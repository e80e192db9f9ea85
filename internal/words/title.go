package words

import (
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A title may be in any text. Each line is weighed for where it stands, and then for what the next
// line and the file's name say of it (evidence.go). The heaviest that reads as a title is taken.
const (
	weightAbbreviated = 210 // the file's name is short for it
	weightFileName    = 55  // it is no better than the file's name

	bonusQuoted     = 26
	bonusCredited   = 24 // the next line says who it is by, or where it is from
	bonusSharedWord = 28 // with the file's name

	// What it takes to be better than a file's name that is cryptic, and one that is words.
	toBeatCrypticName = 40
	toBeatWordyName   = 75

	maxTitleLines = 100
	maxTitleWords = 12
)

type candidate struct {
	line   *textLine
	text   string
	weight int
	// expected means that it stands where a title should, or that the file's name vouches for it.
	expected bool
}

// chooseTitle returns a candidate without text if none is better than the file's name, which may be unknown.
func chooseTitle(lines []textLine, players []int, name fileName) candidate {
	lines = lines[:min(len(lines), maxTitleLines)]
	best, p := candidate{weight: toBeatCrypticName - 1}, places{players: players}
	if name.wordy {
		best.weight = toBeatWordyName - 1
	}
	if len(players) > 0 {
		p.firstPlayer = players[0]
	}
	for i := range lines {
		c := candidate{line: &lines[i]}
		if c.text, c.weight = p.weigh(c.line); c.weight == noTitle {
			continue
		}
		c.readOn(lines[i+1:])
		c.weighAgainst(name)
		if c.weight > best.weight && (c.expected && mayBeTitle(c.text) || readsAsTitle(c.text) && !isCredited(c.text, lines)) {
			best = c
		}
	}
	return best
}

// readOn takes in the rest of a title that is spread over two lines, and the credit that may follow it.
func (c *candidate) readOn(rest []textLine) {
	if len(rest) > 0 && c.weight < weightSequenceName && rest[0].kind == c.line.kind && rest[0].tick == c.line.tick && runsOn(c.text) {
		c.text, rest = c.text+" "+rest[0].text, rest[1:]
	}
	if len(rest) > 0 && c.weight < weightHeading && c.weight != weightFirstPlayer && namesSource(rest[0].text) {
		c.weight += bonusCredited
	}
}

// weighAgainst tidies the text, and lets the file's name speak for or against it.
func (c *candidate) weighAgainst(name fileName) {
	if c.weight < toBeatCrypticName && !name.mayStandFor(c.text) && !strings.ContainsAny(c.text, `"“「『《`) {
		return
	}
	text, quoted := tidyName(c.text)
	support := name.supportFor(text)
	c.text, c.expected = text, c.weight >= weightSequenceName || support == abbreviated
	switch {
	case name.isOnlyRepeatedBy(text), c.weight == weightSequenceName && support == unrelated && isCareless(text):
		c.weight = min(c.weight, weightFileName)
	case c.weight >= weightSequenceName:
		c.weight += one(support != unrelated) * bonusSharedWord
	case support == abbreviated:
		c.weight = weightAbbreviated + c.weight/10 // its place only breaks a tie
	case support == unrelated && isPerson(text):
		c.weight = noTitle
	default:
		c.weight += one(quoted)*bonusQuoted + one(support == sharesWord)*bonusSharedWord
	}
}

// runsOn is true of a line that breaks off, as a title does when it is spread over the names of several tracks.
func runsOn(text string) bool {
	last := strings.ToLower(text[strings.LastIndexByte(text, ' ')+1:])
	return openEndings[last] || strings.HasSuffix(last, "'s") || strings.Count(text, `"`)%2 == 1
}

// isCareless is true of a working name: one all in lower case, or a code such as "CT0379".
func isCareless(text string) bool {
	isCode := !strings.Contains(text, " ") && strings.ContainsFunc(text, unicode.IsDigit) && text[0] < utf8.RuneSelf && strings.ContainsFunc(text, unicode.IsLetter)
	return isCode || text == strings.ToLower(text) && text != strings.ToUpper(text)
}

// mayBeTitle judges a text that stands where a title should. It is strict even so, because the file's name
// is a fair title whenever it says no.
func mayBeTitle(text string) bool {
	const shortestNumber = 4 // "1812" is a title, "01" is not
	ws := split(text)
	if len(ws) == 0 {
		return len(text) >= shortestNumber && strings.Trim(text, "0123456789") == ""
	}
	isByline := ws[0] == "by" && (len(ws) == 1 || !slices.Contains([]string{"the", "and", "my", "your"}, ws[1]))
	return !isByline && !isBoilerplate(ws) && !isLabel(text) && !isChords(text) && !dosName().MatchString(text) && !isMash(text)
}

// readsAsTitle judges a text that may as well be chat, a firm's name or a remark on how to play the file.
func readsAsTitle(text string) bool {
	ws := split(text)
	technical, telling := 0, 0
	for _, w := range ws {
		if tradeWords[w] {
			return false
		} else if isPlayerWord(w) || gearWords[w] {
			technical++
		} else if len(w) > 2 && !fillerWords[w] {
			telling++
		}
	}
	first, _ := utf8.DecodeRuneInString(text)
	return telling > 0 && telling >= 2*technical && len(ws) <= maxTitleWords && !unicode.IsLower(first) && first != '(' &&
		!chatOpenings[ws[0]] && ws[len(ws)-1] != "by" && mayBeTitle(text)
}

func isBoilerplate(ws []string) bool {
	text := strings.Join(ws, " ") + " "
	return ws[len(ws)-1] == "template" ||
		slices.ContainsFunc(boilerplate, func(opening string) bool { return strings.HasPrefix(text, opening) })
}

// dosName matches a shortened file name such as NOREEN~1, and a path with a drive letter.
var dosName = lazyRegexp(`^\S{1,6}~\d$|^[A-Za-z]:\\`)

// FirstTitle returns the first of a score's stated titles that is not what a program put there: a placeholder
// or the name of a file. "Intro" and "Piano Solo" are titles here, as somebody has said so.
func FirstTitle(stated []string) string {
	for _, text := range stated {
		title := Name(text)
		ws := split(title)
		isPlaceholder := len(ws) > 0 && (creditStart(title) == 0 || isBoilerplate(ws) || placeholders[strings.Join(ws, "")] || fileTypes[strings.ToLower(path.Ext(title))])
		if title != "" && !isPlaceholder {
			return title
		}
	}
	return ""
}
