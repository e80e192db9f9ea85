package corpus

import (
	"strings"
	"unicode"

	"melodyfind/internal/ingest"
)

// titled is a score's title, which may be only the name of its file.
type titled struct{ path, title string }

func (t titled) isOwn() bool { return t.title != ingest.TitleFromPath(t.path) }

// isCryptic reports a title such as "silentnt", "0242FIRE" or "03 12". Many scripts have no blanks, so they are taken on trust.
func (t titled) isCryptic() bool {
	isOneWord := !strings.ContainsFunc(t.title, func(r rune) bool { return r == ' ' || r == '_' || r > unicode.MaxLatin1 })
	return !strings.ContainsFunc(t.title, unicode.IsLetter) ||
		isOneWord && (!t.isOwn() || t.title == strings.ToUpper(t.title) || strings.ContainsFunc(t.title, unicode.IsDigit))
}

// lettersOf is what counts when two titles are compared.
func lettersOf(title string) string {
	return strings.Join(strings.FieldsFunc(strings.TrimPrefix(strings.ToLower(title), "the "), func(r rune) bool { return !unicode.IsLetter(r) }), "")
}

// worth prefers a title that a file gives itself, and then one that is written with care.
func (t titled) worth() (worth int) {
	isCased := t.title != strings.ToUpper(t.title) && t.title != strings.ToLower(t.title)
	for _, merit := range []bool{!t.isCryptic(), t.isOwn(), isCased} {
		if worth *= 2; merit {
			worth++
		}
	}
	return worth
}

// bestTitle returns the title that most of some versions agree on, and a cryptic one only if all are.
// A title also speaks for one that it holds, as "Silent Night (guitar)" does for "Silent Night".
func bestTitle(versions []titled) (best titled) {
	const mostVoters, leastLetters, eachVote = 100, 4, 3
	versions = versions[:min(len(versions), mostVoters)]
	var names []string // the titles, and the files' names where those differ
	for _, v := range versions {
		if names = append(names, lettersOf(v.title)); v.isOwn() {
			names = append(names, lettersOf(ingest.TitleFromPath(v.path)))
		}
	}
	most := -1
	for _, v := range versions {
		votes, letters := v.worth(), lettersOf(v.title)
		for _, name := range names {
			if name == letters && name != "" || len(letters) >= leastLetters && strings.Contains(name, letters) {
				votes += eachVote
			}
		}
		if most < 0 || best.isCryptic() && !v.isCryptic() || best.isCryptic() == v.isCryptic() && votes > most {
			best, most = v, votes
		}
	}
	return best
}

// knownAs returns the best title of a score's versions, if its own is cryptic and that says more.
func (t titled) knownAs(best titled) string {
	if !t.isCryptic() || best.isCryptic() {
		return ""
	}
	return best.title
}
