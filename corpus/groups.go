package corpus

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"unicode"

	"melodyfind/internal/ingest"
	"melodyfind/internal/search/similar"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/internal/words"
	"melodyfind/pitch"
)

// Group is the files of an index that are versions of one piece.
type Group struct {
	Paths      []string `json:"paths"` // two or more, in order
	Title      string   `json:"title"` // the best of theirs
	Keep       string   `json:"keep"`  // the path of the one that is suggested, if only one is to be kept
	KeepReason string   `json:"keep_reason"`
	Members    []Member `json:"members"` // that one first, and then the closest
}

// Member is one file of a group.
type Member struct {
	Path    string  `json:"path"`
	Title   string  `json:"title"`
	KnownAs string  `json:"known_as,omitempty"` // the group's title, if its own is cryptic
	Seconds float64 `json:"seconds"`
	Parts   int     `json:"parts"` // but for drums, as with Notes
	Notes   int     `json:"notes"`
	Lyrics  bool    `json:"lyrics"`
	Tie     *Tie    `json:"tie,omitempty"` // nil for the one to keep

	file  int
	bytes int64
}

// Tie is how a member of a group is related to another: to the one to keep, unless it is a copy or a version only of a third.
type Tie struct {
	To         string     `json:"to"`
	Relation   Relation   `json:"relation"`
	Chance     float64    `json:"chance"`
	Confidence Confidence `json:"confidence"`
	Here       Passage    `json:"here"` // the best passage that the two share, in the member
	There      Passage    `json:"there"`
}

// GroupOptions narrows the groups of an index.
type GroupOptions struct {
	// Copies joins only files that surely have the same notes or the same arrangement.
	Copies bool
	// Progress may be nil, and is called from one goroutine at a time.
	Progress func(done, total int)
}

// Groups is FindGroups of all versions.
func (c *Corpus) Groups(ctx context.Context, progress func(done, total int)) ([]Group, error) {
	return c.FindGroups(ctx, GroupOptions{Progress: progress})
}

// FindGroups returns every family of versions in the index, the largest first. No file is in two. It uses every core,
// and takes time near linear in the size of the index.
func (c *Corpus) FindGroups(ctx context.Context, options GroupOptions) ([]Group, error) {
	if ctx == nil {
		return nil, errors.New("a search for groups needs a context")
	}
	groups := []Group{}
	err := c.read(func(cat *catalog.Catalog) error {
		grouper := similar.Grouper{Catalog: cat, Copies: options.Copies, Progress: options.Progress}
		families, err := grouper.Groups(ctx)
		for i := 0; i < len(families) && err == nil; i++ {
			if len(families[i]) > 1 || cat.Copies(families[i][0]) != nil {
				group := newGroup(cat, families[i])
				group.tieMembers(&grouper)
				groups, err = append(groups, group), ctx.Err()
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(groups, func(a, b Group) int { return cmp.Or(len(b.Paths)-len(a.Paths), cmp.Compare(a.Paths[0], b.Paths[0])) })
	return groups, nil
}

// newGroup describes some searched files and their copies.
func newGroup(cat *catalog.Catalog, family []int) (g Group) {
	for _, original := range family {
		for _, file := range withCopies(cat, original) {
			g.Members = append(g.Members, newMember(cat, file))
		}
	}
	slices.SortFunc(g.Members, func(a, b Member) int { return strings.Compare(a.Path, b.Path) })
	var titles []titled
	for _, m := range g.Members {
		g.Paths, titles = append(g.Paths, m.Path), append(titles, titled{m.Path, m.Title})
	}
	best := bestTitle(titles)
	for i := range g.Members {
		g.Members[i].KnownAs = titles[i].knownAs(best)
	}
	kept, reason := chooseOne(g.Members)
	g.Title, g.Keep, g.KeepReason = best.title, kept.Path, reason
	g.Members = slices.Insert(slices.DeleteFunc(g.Members, func(m Member) bool { return m.file == kept.file }), 0, kept)
	return g
}

func newMember(cat *catalog.Catalog, file int) Member {
	entry := cat.Entry(file)
	all := entry.AllNotes()
	m := Member{Path: entry.Path, Title: entry.Title, Notes: all.Len(), Lyrics: len(entry.Lyrics) > 0, file: file, bytes: entry.Size}
	for i := range all.Len() {
		m.Seconds = max(m.Seconds, all.At(i).End)
	}
	for _, line := range entry.Lines {
		if line.Role == pitch.Top {
			m.Parts++
		}
	}
	return m
}

// merits narrow the members down in turn. Each keeps those that have some share of the most that any has.
var merits = []struct {
	words   string
	share   float64
	measure func(Member) float64
}{
	{"is among the longest", 0.4, func(m Member) float64 { return m.Seconds }}, // so that no excerpt is kept for its lyrics
	{"has lyrics", 1, func(m Member) float64 { return float64(num.OneIf(m.Lyrics)) }},
	{"has the most parts", 1, func(m Member) float64 { return float64(m.Parts) }},
	{"has the most notes", 1, func(m Member) float64 { return float64(m.Notes) }},
	{"is the largest file", 1, func(m Member) float64 { return float64(m.bytes) }}, // drums and expression show only there
	{"has the shortest path", 1, func(m Member) float64 { return 1 / float64(len(m.Path)) }},
}

// chooseOne returns the member to keep, and the merits that told it from the others.
func chooseOne(members []Member) (Member, string) {
	var reasons []string
	for _, merit := range merits {
		most := merit.measure(slices.MaxFunc(members, func(a, b Member) int { return cmp.Compare(merit.measure(a), merit.measure(b)) }))
		left := slices.DeleteFunc(slices.Clone(members), func(m Member) bool { return merit.measure(m) < merit.share*most })
		if len(left) < len(members) {
			words := merit.words
			if len(reasons) > 0 {
				words = "of those " + words
			}
			members, reasons = left, append(reasons, words)
		}
	}
	if len(reasons) == 0 {
		return members[0], "it comes first, and nothing tells them apart"
	}
	return members[0], "it " + strings.Join(reasons, ", and ")
}

// tieMembers ties a copy to the first member with its notes, and any other to the one to keep, or else to one that brought it in.
func (g *Group) tieMembers(grouper *similar.Grouper) {
	cat := grouper.Catalog
	for i := 1; i < len(g.Members); i++ {
		m := &g.Members[i]
		to := max(slices.IndexFunc(g.Members[:i], func(other Member) bool { return cat.Original(other.file) == cat.Original(m.file) }), 0)
		verdict := grouper.Compare(m.file, g.Members[to].file)
		if !grouper.Joins(m.file, g.Members[to].file, verdict) {
			to = max(slices.IndexFunc(g.Members, func(other Member) bool { return grouper.Joined(m.file, other.file) }), to)
			verdict = grouper.Compare(m.file, g.Members[to].file)
		}
		m.Tie = &Tie{To: g.Members[to].Path, Relation: relations[verdict.Relation], Chance: rounded(verdict.Chance, 4), Confidence: confidences[verdict.Confidence()]}
		if len(verdict.Passages) > 0 {
			m.Tie.Here, m.Tie.There = passageIn(cat, m.file, verdict.Passages[0].Query), passageIn(cat, g.Members[to].file, verdict.Passages[0].File)
		}
	}
	// The closest come first, each with its copies.
	closeness := map[int]float64{}
	for _, m := range slices.Backward(g.Members) {
		if closeness[cat.Original(m.file)] = math.Inf(1); m.Tie != nil {
			closeness[cat.Original(m.file)] = float64(slices.Index(relations[:], m.Tie.Relation)) + m.Tie.Chance
		}
	}
	slices.SortStableFunc(g.Members, func(a, b Member) int {
		return cmp.Or(cmp.Compare(closeness[cat.Original(b.file)], closeness[cat.Original(a.file)]), cat.Original(a.file)-cat.Original(b.file))
	})
}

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
	return words.Letters(strings.TrimPrefix(strings.ToLower(title), "the "))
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
