package words

import (
	"bytes"
	"cmp"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"melodyfind/internal/support/charset"
)

const (
	maxSyllables = 20_000
	// phraseGap is a silence, in seconds, that parts two phrases although the file marks no new line.
	phraseGap = 4
	// maxSingers bounds the tracks whose lyrics are merged.
	maxSingers = 16
)

// Syllable is a piece of the lyrics. The last of a word ends with a blank, and the last of a line with a line feed.
type Syllable struct {
	Start float64 // seconds
	Text  string
}

// takeLyrics parts the events into the lyrics of each singer and the others.
func (f File) takeLyrics(likely *charset.Encoding) (singers [][]Syllable, others []Event) {
	others = f.Events[:0]
	for rest := f.Events; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].Track == rest[0].Track {
			count++
		}
		var lyricEvents, textEvents []Event
		karaoke := isKaraoke(rest[:count])
		for _, e := range rest[:count] {
			switch {
			case e.Kind == Lyric && !isLyricHeader(e.Body):
				lyricEvents = append(lyricEvents, e)
			case e.Kind == Plain && karaoke && e.Body[0] != '@':
				textEvents = append(textEvents, e)
			default:
				others = append(others, e)
			}
		}
		singers, rest = append(append(singers, f.verses(textEvents, likely)...), f.verses(lyricEvents, likely)...), rest[count:]
	}
	return singers, others
}

// isLyricHeader spots the tags, such as {#Title=…} and @T, that share the type of the lyrics.
func isLyricHeader(body []byte) bool {
	return bytes.HasPrefix(body, []byte("{#")) || body[0] == '@' && len(body) > 1
}

// isKaraoke reports whether a track's plain text events are syllables: many, short, at different times, and
// either marked up as Soft Karaoke or running on as words do, which chord symbols and cues do not.
func isKaraoke(events []Event) bool {
	const fewest, longSyllable = 8, 10
	count, short, marked, spaced, lower, tagged, last := 0, 0, 0, 0, 0, false, int64(-1)
	for _, e := range events {
		switch body := e.Body; {
		case e.Kind != Plain:
		case body[0] == '@':
			tagged = tagged || len(body) > 1 && strings.IndexByte("TLK", body[1]) >= 0
		case e.Tick != last:
			count, last = count+1, e.Tick
			marked += one(body[0] == '/' || body[0] == '\\')
			short += one(len(body) <= longSyllable)
			spaced += one(body[0] == ' ' || body[len(body)-1] == ' ' || body[len(body)-1] == '-')
			word := bytes.TrimSpace(body)
			lower += one(len(word) > 0 && (word[0] >= 'a' && word[0] <= 'z' || word[0] >= utf8.RuneSelf))
		}
	}
	if tagged && (marked > 0 || count > 1 && 2*short > count) {
		return true
	}
	return count >= fewest && (20*marked >= count && marked > 1 || 4*short >= 3*count && 4*spaced >= count && 2*lower >= count)
}

// verses decodes the events of one singer together, since a syllable is too short to show its encoding.
func (f File) verses(events []Event, likely *charset.Encoding) (verses [][]Syllable) {
	var all []byte
	for _, e := range events {
		all = append(all, e.Body...)
	}
	encoding, sure := charset.Detect(all, likely)
	if !sure {
		return nil
	}
	decoded := make([]Syllable, 0, len(events))
	for _, e := range events {
		decoded = append(decoded, Syllable{f.Seconds(e.Tick), encoding.Decode(e.Body)})
	}
	for _, verse := range versesOf(withoutChords(fragmentsOf(withoutMarkup(decoded)))) {
		verses = append(verses, spell(verse))
	}
	return verses
}

// Merge makes one stream of the singers' lyrics. The one with the most syllables leads, and others fill its
// silences. Their phrases that find no room, and that the stream lacks, are left over.
func Merge(singers [][]Syllable) (lyrics []Syllable, leftOver []string) {
	if singers = slices.DeleteFunc(singers, func(s []Syllable) bool { return len(s) == 0 }); len(singers) == 0 {
		return nil, nil
	}
	slices.SortStableFunc(singers, func(a, b []Syllable) int { return cmp.Compare(len(b), len(a)) })
	lyrics = singers[0]
	for _, singer := range singers[1:min(len(singers), maxSingers)] {
		known := strings.ToLower(Clean(Join(lyrics)))
		known = known[:min(len(known), MaxText)]
		var added []Syllable
		for len(singer) > 0 {
			phrase := singer[:phraseLength(singer)]
			singer = singer[len(phrase):]
			if fitsInSilence(lyrics, phrase) {
				added = append(added, phrase...)
			} else if text := Clean(Join(phrase)); !strings.Contains(known, strings.ToLower(text)) {
				leftOver = append(leftOver, text)
			}
		}
		lyrics = append(lyrics, added...)
		slices.SortStableFunc(lyrics, func(a, b Syllable) int { return cmp.Compare(a.Start, b.Start) })
	}
	return lyrics[:min(len(lyrics), maxSyllables)], leftOver
}

func phraseLength(syllables []Syllable) int {
	for i, s := range syllables[:len(syllables)-1] {
		if strings.HasSuffix(s.Text, "\n") || syllables[i+1].Start-s.Start > phraseGap && strings.HasSuffix(s.Text, " ") {
			return i + 1
		}
	}
	return len(syllables)
}

// fitsInSilence reports whether a phrase falls between two words of the lyrics.
func fitsInSilence(lyrics, phrase []Syllable) bool {
	const margin = 0.25 // seconds
	next := sort.Search(len(lyrics), func(i int) bool { return lyrics[i].Start > phrase[0].Start-margin })
	if next > 0 && !strings.HasSuffix(lyrics[next-1].Text, " ") && !strings.HasSuffix(lyrics[next-1].Text, "\n") {
		return false
	}
	return next == len(lyrics) || lyrics[next].Start > phrase[len(phrase)-1].Start+margin
}

func Join(syllables []Syllable) string {
	var text strings.Builder
	for _, s := range syllables {
		text.WriteString(s.Text)
	}
	return text.String()
}

// seam stands between a singer's events while they are one text, since markup may run from one into the next.
const seam = "\x1f"

const (
	chordName = `[A-G][#b♯♭]?(?:(?:maj|Maj|min|dim|aug|sus|add|m|M|\+|°)?(?:[#b-]?(?:[245679]|11|13))?){0,3}(?:/[A-G][#b♯♭]?)?`
	kana      = `[\p{Hiragana}\p{Katakana}ーｰﾞﾟ` + seam + `]+`
)

var (
	// markup matches a tag for the player, a chord in brackets, and the reading of a Japanese word. Round brackets
	// after anything but a word that needs a reading are the second voice's. The first group is to stay.
	markup = lazyRegexp(`\{[@#][^{}` + seam + `]*\}|[\[({]` + chordName + `[\])}]|\[` + kana + `\]|([\p{Han}\w])` + seam + `*[(（]` + kana + `[)）]`)
	chords = lazyRegexp(`^(?:` + chordName + `(?:[ |]+|$))+$`)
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
