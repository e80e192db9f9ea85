package notation

import (
	"regexp"
	"slices"
	"strings"
)

// lilyNames is a language of note names.
type lilyNames uint8

const (
	dutch lilyNames = iota
	german
	english
	latin
)

var (
	lilyLanguages = meanings(map[lilyNames]string{
		dutch: "nederlands", german: "deutsch norsk suomi svenska", english: "english",
		latin: "italiano français espanol español catalan català portugues português vlaams arabic",
	})
	lilyPatterns = [...]*regexp.Regexp{
		dutch:   regexp.MustCompile(`^([a-g](?:isis|is|eses|es)?|[ae]s|[ae]ses)()$`),
		german:  regexp.MustCompile(`^([a-h](?:(?:iss?){1,2}|(?:ess?){1,2})?|[ae]ss?|[ae]ss?ess?|asas)()$`),
		english: regexp.MustCompile(`^([a-g])(ss?|ff?|x|-?(?:sharp|flat|natural)+|)$`),
		latin:   regexp.MustCompile(`^(do|re|ré|mi|fa|sol|la|si)(dd?|ss?|kk?|bb?|x|)$`),
	}
	lilySigns = strings.NewReplacer("sharp", "#", "flat", "b", "natural", "", "s", "#", "d", "#", "k", "#", "f", "b")
)

// likeliestNames is for bars that were copied without their \language.
func likeliestNames(tokens []token) lilyNames {
	const enough = 2000
	var known [len(lilyPatterns)]int
	for _, t := range tokens[:min(len(tokens), enough)] {
		if t.text == `\version` || t.text == `\addlyrics` || t.text == `\lyricmode` {
			break // a whole file names its language, and words are no notes
		}
		for names, pattern := range lilyPatterns {
			if isWord(t.text) && pattern.MatchString(t.text) {
				known[names]++
			}
		}
	}
	return lilyNames(slices.Index(known[:], slices.Max(known[:])))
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

func (n lilyNames) read(word string) (p lilyPitch, ok bool) {
	m := lilyPatterns[n].FindStringSubmatch(word)
	if m == nil {
		return p, false
	}
	if n == latin {
		p.step = slices.Index(majorScale[:], solfegeSyllables.semitones[m[1]])
	} else {
		p.step, p.alter = germanPitch(strings.ReplaceAll(m[1], "ss", "s"), n == german)
	}
	for _, sign := range lilySigns.Replace(m[2]) {
		p.alter += signSemitones[sign]
	}
	return p, true
}
