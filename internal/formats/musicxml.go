package formats

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"melodyfind/internal/formats/sheet"
)

func sniffMusicXML(head []byte) bool {
	return hasRoot("score-partwise", "score-timewise")(head) || zipOpensWith(head, "mimetypeapplication/vnd.recordare", manifest) || zipHasManifest(head)
}

func readMusicXML(root *element) (*sheet.Sheet, error) {
	s := &sheet.Sheet{}
	readMusicXMLHeading(root, s)
	listed, measures := make(map[string]*element), make(map[string][]*element)
	for entry := range root.find("part-list").all("score-part") {
		listed[entry.attribute("id")] = entry
	}
	var ids []string
	add := func(part, m *element) {
		id := part.attribute("id")
		if measures[id] = append(measures[id], m); len(measures[id]) == 1 {
			ids = append(ids, id)
		}
	}
	for part := range root.all("part") {
		for m := range part.all("measure") {
			add(part, m)
		}
	}
	for m := range root.all("measure") { // of a timewise score, which is turned inside out
		for part := range m.all("part") {
			add(part, &element{attributes: m.attributes, first: part.first})
		}
	}
	for _, id := range ids {
		if len(measures[id]) > sheet.MaxNotes || len(ids) > sheet.MaxStaves {
			return nil, fmt.Errorf("%w: it has more than the limit of %d bars or %d staves", sheet.ErrTooLong, sheet.MaxNotes, sheet.MaxStaves)
		}
		readXMLPart(s, listed[id], measures[id])
	}
	settleLengths(s.Bars)
	return s, nil
}

// readMusicXMLHeading falls back on the largest words of the first page, as many files state no title.
func readMusicXMLHeading(root *element, s *sheet.Sheet) {
	work, movement := root.text("work", "work-title"), root.text("movement-title")
	s.Text = []string{work, root.text("work", "work-number"), movement}
	for e := range root.find("identification").all("") {
		if e.name == "creator" || e.name == "rights" {
			s.Text = append(s.Text, e.text())
		}
	}
	printed, largest := "", 0.0
	for credit := range root.all("credit") {
		var pieces []string
		for piece := range credit.all("credit-words") {
			pieces = append(pieces, piece.content)
		}
		text, first := strings.Join(pieces, " "), credit.find("credit-words")
		size, kind := number(first.attribute("font-size")), credit.text("credit-type")
		isCentred := first.attribute("justify") == "center" || first.attribute("halign") == "center"
		if kind == "title" {
			size = math.MaxFloat64
		} else if kind != "" || !isCentred || number(credit.attribute("page")) > 1 || first.attribute("valign") == "bottom" {
			size = 0
		}
		if s.Text = append(s.Text, text); size > largest {
			printed, largest = text, size
		}
	}
	s.Title = cmp.Or(titleOf([]string{work}, movement), titleOf([]string{printed}))
}

// settleLengths gives an empty bar the length of its metre, and so too one that misses it by the rounding of its tuplets.
func settleLengths(bars []sheet.Bar) {
	const rounding = 0.06 // quarter notes
	full := 4.0
	for i := range bars {
		b := &bars[i]
		if b.Beats > 0 && b.Unit > 0 {
			full = 4 * float64(b.Beats) / float64(b.Unit)
		}
		if b.Quarters == 0 || math.Abs(b.Quarters-full) < rounding {
			b.Quarters = full
		}
	}
}

// homesOf gives each voice the staff that has most of its notes, so that it stays whole where it crosses to another.
// Some programs number the voices of each staff from 1: a number that starts a bar again on another staff has no home.
func homesOf(measures []*element) map[string]int {
	type voiceOn struct {
		voice string
		staff int
	}
	homes, notes, shared := map[string]int{}, map[voiceOn]int{}, map[string]bool{"": true}
	for _, m := range measures {
		lastStaff, backedUp := map[string]int{}, false
		for e := range m.all("") {
			if backedUp = backedUp || e.name == "backup"; e.name != "note" {
				continue
			}
			on := voiceOn{e.text("voice"), max(int(e.number("staff")), 1)}
			if notes[on]++; notes[on] > notes[voiceOn{on.voice, homes[on.voice]}] {
				homes[on.voice] = on.staff
			}
			shared[on.voice] = shared[on.voice] || backedUp && lastStaff[on.voice] != 0 && lastStaff[on.voice] != on.staff
			lastStaff[on.voice], backedUp = on.staff, false
		}
	}
	maps.DeleteFunc(homes, func(voice string, _ int) bool { return shared[voice] })
	return homes
}

// xmlPart reads the measures of one instrument. What they say of the bars goes for all.
type xmlPart struct {
	*sheet.Sheet
	staves    map[int]*xmlStaff // by number; that under 0 has the settings for those that lack their own
	homes     map[string]int
	divisions float64 // of a quarter note
	bar       int
	at, onset float64 // onset is that of the latest note, which a chord shares
	endings   []int   // of the bracket that is open
	opensNext bool
	graced    []sheet.Syllable // from a grace note, for the note that it leads to
}

type xmlStaff struct {
	notes     []sheet.Note
	transpose float64
	unpitched bool
}

func readXMLPart(s *sheet.Sheet, listed *element, measures []*element) {
	p := &xmlPart{Sheet: s, homes: homesOf(measures), staves: map[int]*xmlStaff{0: {}}, divisions: 1, bar: -1}
	for _, m := range measures {
		p.readMeasure(m)
	}
	program := uint8(min(max(listed.number("midi-instrument", "midi-program"), 1), 128) - 1)
	name := strings.TrimPrefix(listed.text("part-name"), "MusicXML Part") // Finale's name for none
	for _, number := range slices.Sorted(maps.Keys(p.staves))[1:] {
		s.Staves = append(s.Staves, sheet.Staff{Name: staffName(name, program, number-1), Program: program, Notes: p.staves[number].notes})
	}
}

func (p *xmlPart) staff(number int) *xmlStaff {
	const mostStaves = 16 // of one instrument
	if number = min(max(number, 0), mostStaves); p.staves[number] == nil {
		p.staves[number] = new(*p.staves[0])
	}
	return p.staves[number]
}

func (p *xmlPart) readMeasure(m *element) {
	if p.bar, p.at, p.onset = p.bar+1, 0, 0; p.bar == len(p.Bars) {
		p.Bars = append(p.Bars, numberedBar(m.attribute("number"), p.Bars))
	}
	b := &p.Bars[p.bar]
	if b.Opens, p.opensNext = b.Opens || p.opensNext, false; p.endings != nil {
		b.Endings = p.endings
	}
	for e := range m.all("") {
		quarters := max(e.number("duration"), 0) / p.divisions
		switch e.name {
		case "note":
			p.readNote(e, quarters)
		case "backup":
			p.at = max(p.at-quarters, 0)
		case "forward":
			p.at += quarters
		case "attributes":
			p.readAttributes(e, b)
		case "barline":
			p.readBarline(e, b)
		case "direction":
			p.readDirection(e, b)
		case "sound":
			p.readSound(e, b)
		}
		if e.name == "forward" || e.name == "note" && e.find("rest").attribute("measure") != "yes" {
			b.Quarters = max(b.Quarters, p.at)
		}
	}
}

// numberedBar takes a number that starts again for a new movement. One such as "X1" is of a bar that does not count.
func numberedBar(label string, before []sheet.Bar) sheet.Bar {
	var last sheet.Bar
	if len(before) > 0 {
		last = before[len(before)-1]
	}
	digits := label[:len(label)-len(strings.TrimLeft(label, "0123456789"))]
	if digits == "" {
		return sheet.Bar{Number: last.Number, Numbered: last.Numbered || label != ""}
	}
	n := int(number(digits))
	return sheet.Bar{Number: n, Numbered: true, Section: n == 1 && last.Number > 1}
}

var semitones = map[string]float64{"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}

func (p *xmlPart) readNote(e *element, quarters float64) {
	lyrics := lyricsOfMusicXML(e)
	if e.has("grace") {
		if p.graced == nil {
			p.graced = lyrics
		}
		return
	}
	if lyrics, p.graced = append(lyrics, p.graced...), nil; !e.has("chord") {
		p.onset, p.at = p.at, p.at+quarters
	}
	staff, pitch := p.staff(cmp.Or(p.homes[e.text("voice")], max(int(e.number("staff")), 1))), e.find("pitch")
	step, isPitch := semitones[strings.ToUpper(pitch.text("step"))]
	if !isPitch || staff.unpitched || e.has("cue") || e.text("notehead") == "slash" {
		return
	}
	n := sheet.Note{Bar: p.bar, At: p.onset, Quarters: quarters, Lyrics: lyrics}
	n.Pitch = int(12*(pitch.number("octave")+1) + step + math.Trunc(pitch.number("alter")) + staff.transpose)
	for _, tie := range slices.AppendSeq(slices.Collect(e.all("tie")), e.find("notations").all("tied")) {
		n.Tied = n.Tied || tie.attribute("type") == "start" || tie.attribute("type") == "continue"
	}
	staff.notes = append(staff.notes, n)
}

func lyricsOfMusicXML(note *element) (lyrics []sheet.Syllable) {
	for lyric := range note.all("lyric") {
		var pieces []string
		for text := range lyric.all("text") {
			pieces = append(pieces, text.text())
		}
		verse := len(lyrics) + 1
		if numbers := wholeNumbers(lyric.attribute("number")); numbers != nil { // "2", or Sibelius's "part1verse2"
			verse = max(numbers[len(numbers)-1], 1)
		}
		lyrics = append(lyrics, sheet.Syllable{Verse: verse, Text: strings.Join(pieces, " "), Joined: joinsNext(lyric)})
	}
	return lyrics
}

func (p *xmlPart) readAttributes(attributes *element, b *sheet.Bar) {
	const fewestDivisions = 1e-3
	for e := range attributes.all("") {
		staff := int(number(e.attribute("number")))
		switch e.name {
		case "divisions":
			if e.number() >= fewestDivisions {
				p.divisions = e.number()
			}
		case "time":
			if b.Beats == 0 {
				b.Beats, b.Unit = metreOf(e)
			}
		case "clef":
			p.staff(max(staff, 1)).unpitched = e.text("sign") == "percussion"
		case "transpose":
			for _, s := range p.staves {
				if staff == 0 || s == p.staff(staff) {
					s.transpose = math.Round(e.number("chromatic") + 12*e.number("octave-change"))
				}
			}
		}
	}
}

// metreOf adds up a signature such as 3+2/8, or 2/4 + 3/8.
func metreOf(time *element) (beats, unit int) {
	wholes := 0.0
	for e := range time.all("beats") {
		lower := e.next.number()
		for _, upper := range wholeNumbers(e.text()) {
			wholes += float64(upper) / max(lower, 1)
		}
		unit = max(unit, int(lower))
	}
	return int(min(math.Round(wholes*float64(unit)), math.MaxInt32)), unit
}

func (p *xmlPart) readBarline(e *element, b *sheet.Bar) {
	ending, repeat, isLeft := e.find("ending"), e.find("repeat"), e.attribute("location") == "left"
	if ending.attribute("type") == "start" {
		if p.endings = wholeNumbers(ending.attribute("number")); p.endings == nil {
			p.endings = wholeNumbers(ending.text())
		}
		b.Endings = p.endings
	} else if ending != nil {
		p.endings = nil
	}
	switch repeat.attribute("direction") {
	case "forward":
		if isLeft || p.at == 0 {
			b.Opens = true
		} else {
			p.opensNext = true
		}
	case "backward":
		if isLeft && p.bar > 0 {
			b = &p.Bars[p.bar-1]
		} else {
			p.endings = nil
		}
		b.Times = max(b.Times, cmp.Or(int(number(repeat.attribute("times"))), 2))
	}
	if e.has("segno") && isLeft {
		b.Segno = cmp.Or(e.attribute("segno"), "segno")
	}
}

// jumpWords matches an instruction in its groups: da capo, dal segno, fine and to coda.
var jumpWords = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)\b(?:(d\. ?c\b|da capo\b)|(d\. ?s\b|dal segno\b))|^(?:(fine)|((?:to|al) coda))\W*$`)
})

// readDirection goes by the printed signs and words where a program gives no sound for them.
func (p *xmlPart) readDirection(e *element, b *sheet.Bar) {
	sound := e.find("sound")
	for kind := range e.all("direction-type") {
		if mark := kind.find("metronome"); mark.has("per-minute") && sound.attribute("tempo") == "" {
			if rate := wholeNumbers(mark.text("per-minute")); rate != nil { // it may be "c. 60-66"
				beat := dotted(mark.text("beat-unit"), len(slices.Collect(mark.all("beat-unit-dot"))))
				b.Tempos = append(b.Tempos, sheet.Tempo{At: p.at, QuartersAMinute: float64(rate[0]) * beat})
			}
		}
		if said := jumpWords().FindStringSubmatch(kind.text("words")); said != nil {
			b.DaCapo, b.Fine, b.ToCoda = b.DaCapo || said[1] != "", b.Fine || said[3] != "", b.ToCoda || said[4] != ""
			b.DalSegno = cmp.Or(b.DalSegno, said[2])
		}
		switch {
		case kind.has("segno") && sound.attribute("dalsegno") == "" && b.DalSegno == "":
			b.Segno = cmp.Or(b.Segno, "segno")
		case kind.has("coda") && sound == nil && p.at > 0:
			b.ToCoda = true
		case kind.has("coda") && sound == nil && p.bar > 0:
			p.Bars[p.bar-1].ToCoda = true
		}
	}
	p.readSound(sound, b)
}

func (p *xmlPart) readSound(e *element, b *sheet.Bar) {
	if tempo := number(e.attribute("tempo")); tempo > 0 {
		b.Tempos = append(b.Tempos, sheet.Tempo{At: p.at, QuartersAMinute: tempo})
	}
	b.Segno, b.DalSegno = cmp.Or(e.attribute("segno"), b.Segno), cmp.Or(e.attribute("dalsegno"), b.DalSegno)
	b.DaCapo, b.Opens = b.DaCapo || e.attribute("dacapo") == "yes", b.Opens || e.attribute("forward-repeat") == "yes"
	b.Fine, b.ToCoda = b.Fine || e.attribute("fine") != "", b.ToCoda || e.attribute("tocoda") != ""
}
