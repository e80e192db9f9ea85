package midi

import (
	"cmp"
	"slices"
	"strings"
)

// A title may be in any text. Each line is given a weight for where it stands and what speaks for it,
// and the heaviest that reads as a title is taken.
const (
	weightStated       = 300 // a field that is meant for the title
	weightAbbreviated  = 210 // the file's name is short for it
	weightSequenceName = 200
	weightHeading      = 62 // a marker or a silent track at the top of the file
	weightNotice       = 48 // the first of the silent tracks that follow the music, or an opening text
	weightFileName     = 55 // it only repeats the file's name
	weightFirstPlayer  = 42 // several words where an instrument is expected
	weightAside        = 18

	bonusQuoted     = 26
	bonusCredited   = 24 // the next line says who it is by, or where it is from
	bonusSharedWord = 28 // with the file's name

	// What it takes to be better than a file's name that is cryptic, and one that is words.
	toBeatCrypticName = 40
	toBeatWordyName   = 75

	maxTitleCandidates = 100
)

type titleCandidate struct {
	line   *textLine
	text   string
	weight int
	// expected means that it stands where a title should, or that the file's name vouches for it.
	expected bool
}

// chooseTitle returns a candidate without text if none is better than the file's name, which may be unknown.
func (r *reader) chooseTitle(lines []textLine, name fileName) (best titleCandidate) {
	candidates := r.titleCandidates(lines)
	for i := range candidates {
		c := &candidates[i]
		if c.weight < toBeatCrypticName && !name.mayStandFor(c.text) && !strings.ContainsAny(c.text, `"“「『《`) {
			continue
		}
		var quoted bool
		c.text, quoted = tidyName(c.text)
		support := name.supportFor(c.text)
		c.expected = c.weight >= weightSequenceName || support == abbreviated
		switch {
		case name.isOnlyRepeatedBy(c.text):
			c.weight = min(c.weight, weightFileName)
		case c.weight == weightSequenceName && support == unrelated && isCareless(c.text):
			c.weight = weightFileName
		case c.weight >= weightSequenceName:
			c.weight += one(support != unrelated) * bonusSharedWord
		case support == abbreviated:
			c.weight = weightAbbreviated + c.weight/10
		case support == unrelated && isPerson(c.text):
			c.weight = 0
		default:
			c.weight += one(quoted)*bonusQuoted + one(support == sharesWord)*bonusSharedWord
		}
	}
	slices.SortStableFunc(candidates, func(a, b titleCandidate) int { return cmp.Compare(b.weight, a.weight) })
	toBeat := toBeatCrypticName
	if name.wordy {
		toBeat = toBeatWordyName
	}
	for _, c := range candidates {
		if c.weight < toBeat {
			break
		}
		if c.expected && isTitle(c.text, true) || isTitle(c.text, false) && !isCredited(c.text, lines) {
			return c
		}
	}
	return titleCandidate{}
}

func (r *reader) titleCandidates(lines []textLine) []titleCandidate {
	lines = lines[:min(len(lines), maxTitleCandidates)]
	candidates := make([]titleCandidate, 0, len(lines))
	firstPlayer := 0
	if len(r.tracks) > 0 {
		firstPlayer = r.tracks[0].number
	}
	// Only the first of a run of notices is likely to be the title; credits and chat follow it.
	var karaokeSeen, sequenceNamed, noticeSeen, textSeen bool
	for i := range lines {
		line := &lines[i]
		c := titleCandidate{line: line, text: line.text, weight: weightAside}
		plays := r.trackOf(line.track) != nil
		if !noticeSeen && line.kind == metaTrackName && line.track > firstPlayer && creditStart(line.text) == 0 {
			noticeSeen = true
			continue
		}
		stated, isStated := statedTitle(line.text)
		switch {
		case line.kind == wrapperTitle:
			c.weight = weightStated - int(line.tick)
		case isStated:
			c.text, c.weight = stated, weightStated
		case strings.HasPrefix(line.text, "@T") && !strings.HasPrefix(line.text, "@The ") && !karaokeSeen: // later ones give the artist and the sequencer
			c.text, c.weight, karaokeSeen = line.text[2:], weightStated, true
		case line.text[0] == '@':
			c.text = withoutTag(line.text)
		case line.kind == metaCopyright, line.kind == metaInstrument, line.isCredit, isSourceRemark(line.text):
			continue
		case line.kind == metaTrackName && line.track == 0 && !(plays && len(r.tracks) > 1):
			c.weight, sequenceNamed = weightSequenceName-one(sequenceNamed)*(weightSequenceName-weightHeading), true
		case line.kind == metaTrackName && plays && line.track == 0 && !hasPlayerWord(line.text):
			c.weight = weightNotice // beside others, it is more often named for its player than for the piece
		case plays && (line.track > 0 || line.kind == metaTrackName):
			if hasPlayerWord(line.text) {
				continue
			}
			if line.track == firstPlayer && line.kind == metaTrackName && strings.Count(line.text, " ") > 1 {
				c.weight = weightFirstPlayer
			}
		case line.kind == metaTrackName && line.track < firstPlayer, line.kind == metaMarker && line.track == 0 && line.tick == 0:
			c.weight = weightHeading
		case line.kind == metaTrackName && !noticeSeen && !isLabel(line.text):
			c.weight, noticeSeen = weightNotice, true
		case line.kind == metaText && line.tick == 0 && !textSeen && !isLabel(line.text):
			c.weight, textSeen = weightNotice-1, true
		}
		rest := lines[i+1:]
		if len(rest) > 0 && c.weight < weightSequenceName && rest[0].kind == line.kind && rest[0].tick == line.tick && runsOn(c.text) {
			c.text, rest = c.text+" "+rest[0].text, rest[1:]
		}
		if len(rest) > 0 && c.weight < weightHeading && c.weight != weightFirstPlayer && namesSource(rest[0].text) {
			c.weight += bonusCredited
		}
		candidates = append(candidates, c)
	}
	return candidates
}

// isSourceRemark spots what a file keeps of the notation that it was converted from:
// ABC's fields for the book, origin and so on, and Humdrum's comments.
func isSourceRemark(text string) bool {
	isField := len(text) > 1 && text[1] == ':' && text[0] >= 'A' && text[0] <= 'Z' && text[0] != 'T'
	return isField || strings.HasPrefix(text, "!!") && !strings.HasSuffix(text, "!!")
}

// trackOf returns the track with a number, or nil if it has no notes.
func (r *reader) trackOf(number int) *track {
	if i, found := slices.BinarySearchFunc(r.tracks, number, func(t track, n int) int { return t.number - n }); found {
		return &r.tracks[i]
	}
	return nil
}

// statedTitle reads the title fields of the standard's song information, of Yamaha's XF, of ABC and Humdrum, and of people.
func statedTitle(text string) (title string, ok bool) {
	if fields, isXF := strings.CutPrefix(text, "XFln:"); isXF {
		_, fields, _ = strings.Cut(fields, ":") // the language
		title, _, _ = strings.Cut(fields, ":")
		return title, true
	}
	at := strings.IndexAny(text, ":=")
	if at < 0 {
		return "", false
	}
	switch strings.ToLower(strings.TrimSpace(text[:at])) {
	case "{#title":
		title, _, _ = strings.Cut(text[at+1:], "}")
		title, _, _ = strings.Cut(title, "{#")
		return title, true
	case "t", "!!!otl", "title", "song", "song title", "song name", "titel", "titre", "titolo", "titulo", "título", "曲名", "歌名":
		return text[at+1:], true
	}
	return "", false
}

// markCredits finds the lines that go on from a "sequenced by" or the like.
func markCredits(lines []textLine) {
	for i := 1; i < len(lines); i++ {
		before := strings.TrimRight(lines[i-1].text, " :.-")
		lastWord := before[strings.LastIndexAny(before, " .")+1:]
		lines[i].isCredit = lines[i].kind == lines[i-1].kind && (strings.EqualFold(lastWord, "by") || strings.EqualFold(before, "copyright"))
	}
}

// isCredited reports whether text is the name of somebody whom another line credits.
func isCredited(text string, lines []textLine) bool {
	return slices.ContainsFunc(lines[:min(len(lines), maxTitleCandidates)], func(line textLine) bool {
		before, _, found := strings.Cut(line.text, text)
		return found && (line.isCredit || before != "" && (line.kind == metaCopyright || creditStart(before+"x") >= 0 || strings.HasSuffix(strings.ToLower(before), "by ")))
	})
}

// nameParts names each after its track, if that says who plays. Otherwise it is named for its instrument.
func (r *reader) nameParts(strands []strand, lines []textLine, title titleCandidate) []Part {
	names := make(map[int]string, len(r.tracks)) // by track
	for _, kind := range [...]byte{metaTrackName, metaInstrument} {
		for i := range lines {
			line := &lines[i]
			if line.kind != kind || !line.opens || names[line.track] != "" || r.trackOf(line.track) == nil {
				continue
			}
			if line != title.line && (!line.isCredit || hasPlayerWord(line.text)) {
				names[line.track] = partName(line.text)
			}
		}
	}
	if onlyTrack := len(r.tracks) == 1 && r.tracks[0].number == 0; onlyTrack && len(strands) > 1 {
		clear(names)
	}
	var parts []Part
	for _, s := range strands {
		s.Name = cmp.Or(names[s.track.number], instrumentNames()[s.Program])
		parts = append(parts, s.Part)
	}
	return parts
}
