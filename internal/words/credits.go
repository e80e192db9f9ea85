package words

import (
	"slices"
	"strings"
	"unicode"
)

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
	end, afterBlank, work := 0, 0, -1 // work is where the latest run of words for a kind of work began
	for letters := range strings.FieldsFuncSeq(text, isNoLetter) {
		at, word := end+strings.IndexFunc(text[end:], unicode.IsLetter), strings.ToLower(letters)
		if blank := strings.LastIndexByte(text[end:at], ' '); blank >= 0 {
			afterBlank = end + blank + 1
		}
		end = at + len(letters)
		switch isLabelled := at == 0 && workWords[word] && strings.HasPrefix(text[end:], ":"); {
		case isAddress(text[:at], word):
			found(afterBlank)
		case creditWords[word], word == "by" && work >= 0, isLabelled:
			found(at)
			found(work)
		}
		if !workWords[word] && (word != "and" || work < 0) {
			work = -1
		} else if work < 0 {
			work = at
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
	if at := creditStart(text); at >= 0 {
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
		return found && (line.isCredit || before != "" && (line.kind == Copyright || creditStart(before+"x") >= 0 || strings.HasSuffix(strings.ToLower(before), "by ")))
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
