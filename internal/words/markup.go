package words

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// seam stands between a singer's events while they are one text, since markup may run from one into the next.
const seam = "\x1f"

const (
	chordName = `[A-G][#b♯♭]?(?:(?:maj|Maj|min|dim|aug|sus|add|m|M|\+|°)?(?:[#b-]?(?:[245679]|11|13))?){0,3}(?:/[A-G][#b♯♭]?)?`
	kana      = `[\p{Hiragana}\p{Katakana}ーｰﾞﾟ` + seam + `]+`
)

var (
	// markup matches a tag for the player, a chord in brackets, and the reading of a Japanese word. Round brackets
	// after anything but a word that needs a reading are the second voice's. The first group is to stay.
	markup = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`\{[@#][^{}` + seam + `]*\}|[\[({]` + chordName + `[\])}]|\[` + kana + `\]|([\p{Han}\w])` + seam + `*[(（]` + kana + `[)）]`)
	})
	chords = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:` + chordName + `(?:[ |]+|$))+$`) })
)

// isChords is true of a line of chord names. Alone, most of them are also words or letters.
func isChords(text string) bool {
	return text != "" && text[0] >= 'A' && text[0] <= 'G' && chords().MatchString(text)
}

// withoutMarkup leaves of a singer's events the syllables, and the marks for the gaps between them.
func withoutMarkup(events []Syllable) []Syllable {
	const nearlyAll, fewest = 0.9, 8
	texts := make([]string, len(events))
	for i, e := range events {
		if strings.HasSuffix(e.Text, `\r`) || strings.HasSuffix(e.Text, `\n`) {
			e.Text = lineEscapes.Replace(e.Text)
		}
		if !strings.HasPrefix(e.Text, "%") { // a chord symbol
			texts[i] = strings.ReplaceAll(e.Text, seam, "")
		}
	}
	if all := strings.Join(texts, seam); strings.ContainsAny(all, "{[(（") {
		texts = strings.Split(markup().ReplaceAllStringFunc(all, func(found string) string {
			return markup().FindStringSubmatch(found)[1] + strings.Repeat(seam, strings.Count(found, seam))
		}), seam)
	}
	// A dash after every syllable is only where the program cut them apart.
	said := slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return !strings.ContainsFunc(text, isSaid) })
	allDashed := len(said) >= fewest && share(said, func(text string) bool { return lastDash(text) >= 0 }) >= nearlyAll
	for i, text := range texts {
		if at := lastDash(text); allDashed && at >= 0 {
			text = text[:at] + text[at+1:]
		}
		events[i].Text = text
	}
	return events
}

var lineEscapes = strings.NewReplacer(`\r`, "\n", `\n`, "\n")

// lastDash returns the offset of the dash that ends an event, or -1.
func lastDash(text string) int {
	if text = strings.TrimRight(text, " \r\n\x00"); strings.HasSuffix(text, "-") {
		return len(text) - 1
	}
	return -1
}

// withoutChords drops a track of chord names, and those that stand among words. It takes two that no song would
// spell out to show that there are any, and even then "A" and "Am" are words unless they share a syllable's note.
func withoutChords(fragments []fragment) (kept []fragment) {
	const most, fewestKinds = 0.8, 3
	kinds, telling := map[string]bool{}, 0
	for _, f := range fragments {
		if !kinds[f.Text] && isChords(f.Text) {
			kinds[f.Text], telling = true, telling+one(len(f.Text) > 1 && !slices.Contains([]string{"Am", "AM", "Em", "EM", "Ab"}, f.Text))
		}
	}
	if len(kinds) >= fewestKinds && share(fragments, func(f fragment) bool { return kinds[f.Text] }) >= most {
		return nil
	}
	for i, f := range fragments {
		isAlone := (i == 0 || fragments[i-1].Start < f.Start) && (i+1 == len(fragments) || f.Start < fragments[i+1].Start)
		if telling < 2 || !kinds[f.Text] || (f.Text == "A" || f.Text == "Am") && isAlone {
			kept = append(kept, f)
		} else if len(kept) > 0 && max(f.before, f.after) == newLine {
			kept[len(kept)-1].after = newLine
		}
	}
	return kept
}
