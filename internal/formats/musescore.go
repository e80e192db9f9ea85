package formats

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"melodyfind/internal/formats/sheet"
)

// MuseScore's formats are published only as its source. In 2 a measure is one list, where a tick moves the place and
// ids tie things together. In 3 and 4 it has a list for each voice, and places are relative.

func sniffMuseScore(head []byte) bool {
	return hasRoot("museScore")(head) || zipOpensWith(head, "score_style.mss")
}

// place is a point in the written bars.
type place struct {
	bar int
	at  float64
}

func (p place) compare(q place) int {
	const slack = 1e-3 // quarter notes
	if p.bar != q.bar {
		return p.bar - q.bar
	}
	return int((p.at - q.at) / slack)
}

// spanner is an ending or an octave line. Format 2 gives its end by an id.
type spanner struct {
	kind, id     string
	endings      []int
	staff, shift int // in semitones
	from, to     place
}

type museScore struct {
	sheet.Sheet
	ticksAQuarter float64
	barStarts     []float64 // in quarter notes
	spanners      []spanner
	ends          map[string]place   // of spanners, by id
	tuplets       map[string]float64 // how each scales its notes, by id
	notes         int

	place                    // of the next note
	stretch float64          // of a staff in a metre of its own
	graced  []sheet.Syllable // from a grace note, for the note that it leads to
}

func readMuseScore(root *element) (*sheet.Sheet, error) {
	if version := number(root.attribute("version")); version > 0 && version < 2 {
		return nil, &UnreadError{&Format{Name: "MuseScore 1"}}
	}
	score := root.find("Score") // those inside it are the parts, extracted
	m := &museScore{ticksAQuarter: max(cmp.Or(score.number("Division"), 480), 1), ends: map[string]place{}, tuplets: map[string]float64{}}
	m.readHeading(score)
	m.readBars(score.find("Staff"))
	staves, isSilent := instrumentsOf(score)
	for staff := range score.all("Staff") {
		i := len(m.Staves)
		m.Staves = append(m.Staves, staves[i])
		if err := m.readStaff(staff); err != nil {
			return nil, err
		}
		if isSilent[i] {
			m.Staves[i].Notes = nil
		}
	}
	m.applySpanners()
	return &m.Sheet, nil
}

// readHeading prefers the printed title, since a score that was started from another keeps that one's properties.
// But where these name a movement, they have been looked after.
func (m *museScore) readHeading(score *element) {
	stated := make(map[string]string)
	for tag := range score.all("metaTag") {
		stated[tag.attribute("name")] = tag.text()
	}
	for _, name := range []string{"workTitle", "workNumber", "movementTitle", "composer", "arranger", "lyricist", "poet", "copyright"} {
		m.Text = append(m.Text, stated[name])
	}
	var printed []string
	for frame := range score.find("Staff").all("") {
		for text := range frame.all("Text") {
			if m.Text = append(m.Text, text.text("text")); strings.EqualFold(text.text("style"), "title") {
				printed = append(printed, text.text("text"))
			}
		}
	}
	works := append(printed, stated["workTitle"])
	if stated["movementTitle"] != "" {
		works = slices.Insert(printed, 0, stated["workTitle"])
	}
	m.Title = titleOf(works, stated["movementTitle"])
}

// instrumentsOf names the staves. Those of drums are silent, and so is one that only shows another as tablature.
func instrumentsOf(score *element) (staves map[int]sheet.Staff, isSilent map[int]bool) {
	staves, isSilent = map[int]sheet.Staff{}, map[int]bool{}
	for part := range score.all("Part") {
		instrument, first := part.find("Instrument"), len(staves)
		program := uint8(min(max(number(instrument.find("Channel", "program").attribute("value")), 0), 127))
		name, isDrums := cmp.Or(instrument.text("longName"), part.text("trackName")), instrument.text("useDrumset") == "1"
		for staff := range part.all("Staff") {
			if i := len(staves); i <= sheet.MaxStaves {
				isSilent[i] = isDrums || staff.has("linkedTo") && i > first
				staves[i] = sheet.Staff{Name: staffName(name, program, i-first), Program: program}
			}
		}
	}
	return staves, isSilent
}

// isBar is false of frames, and of the measure that stands in for several empty ones on the page.
func isBar(e *element) bool { return e.name == "Measure" && !e.has("multiMeasureRest") }

// readBars takes the bars from the top staff, which has all that is said of them.
func (m *museScore) readBars(staff *element) {
	var measures []*element
	full, start, counted, section := 4.0, 0.0, 0, false
	for e := range staff.all("") {
		if isBar(e) && len(measures) <= sheet.MaxNotes {
			b := sheet.Bar{Numbered: true, Section: section, Opens: e.has("startRepeat")}
			if e.has("endRepeat") {
				b.Times = max(int(e.number("endRepeat")), 2)
			}
			if time := openingMetre(e); time.number("sigN") > 0 && time.number("sigD") > 0 {
				b.Beats, b.Unit = int(time.number("sigN")), int(time.number("sigD"))
				full = 4 * time.number("sigN") / max(time.number("sigD"), 1) / stretchOf(time)
			}
			if counted += int(e.number("noOffset")); !e.has("irregular") || e.text("irregular") == "0" {
				counted++
			}
			b.Number, b.Quarters = counted, cmp.Or(max(4*number(e.attribute("len")), 0), full)
			m.Bars, m.barStarts, measures = append(m.Bars, b), append(m.barStarts, start), append(measures, e)
			start, section = start+b.Quarters, false
		}
		for pause := range e.all("LayoutBreak") {
			if pause.text("subtype") == "section" {
				if section = true; pause.text("startWithMeasureOne") != "0" {
					counted = 0
				}
			}
		}
	}
	m.readJumps(measures)
}

// openingMetre passes over a signature after the notes, which is only a warning of the next bar's.
func openingMetre(measure *element) *element {
	for e := range cmp.Or(measure.find("voice"), measure).all("") {
		if e.name == "TimeSig" {
			return e
		} else if e.name == "Chord" || e.name == "Rest" {
			break
		}
	}
	return nil
}

func stretchOf(time *element) float64 { return ratio(time, "stretchN", "stretchD") }

// ratio divides one whole number of an element by another. It is 1 if they are missing.
func ratio(e *element, above, below string) float64 {
	return max(e.number(above), 1) / max(e.number(below), 1)
}

// readJumps gives a marker the meaning that the jumps have for its label.
func (m *museScore) readJumps(measures []*element) {
	isSegno, isFine, isToCoda := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for i, measure := range measures {
		if jump, b := measure.find("Jump"), &m.Bars[i]; jump != nil {
			to, until := jump.text("jumpTo"), jump.text("playUntil")
			if b.DaCapo, b.RepeatsAgain = to == "start", jump.text("playRepeats") == "1"; !b.DaCapo {
				b.DalSegno, isSegno[to] = to, true
			}
			isToCoda[until] = jump.text("continueAt") != ""
			isFine[until] = !isToCoda[until]
		}
	}
	for i, measure := range measures {
		for marker := range measure.all("Marker") {
			label, b := marker.text("label"), &m.Bars[i]
			if b.Fine, b.ToCoda = b.Fine || isFine[label], b.ToCoda || isToCoda[label]; isSegno[label] {
				b.Segno = label
			}
		}
	}
}

func (m *museScore) readStaff(staff *element) error {
	own := &m.Staves[len(m.Staves)-1]
	firstNotes, lag, lagUntil := []int{}, 0, 0 // a sign that repeats some bars copies each from lag bars before
	m.stretch = 1
	for measure := range staff.all("Measure") {
		if !isBar(measure) || len(firstNotes) == len(m.Bars) {
			continue
		}
		bar, voices := len(firstNotes), slices.Collect(measure.all("voice"))
		if firstNotes = append(firstNotes, len(own.Notes)); voices == nil {
			voices = []*element{measure}
		}
		for _, voice := range voices {
			m.place = place{bar: bar}
			m.readVoice(voice, own)
		}
		if bar >= lagUntil {
			lag = barsRepeated(measure)
			lagUntil = bar + lag
		}
		if lag > 0 && lag <= bar {
			for _, n := range own.Notes[firstNotes[bar-lag]:firstNotes[bar-lag+1]] {
				n.Bar, n.Lyrics = bar, nil
				own.Notes = append(own.Notes, n)
			}
		}
		if m.notes += len(own.Notes) - firstNotes[bar]; m.notes > sheet.MaxNotes {
			return fmt.Errorf("%w: it has more than the limit of %d notes", sheet.ErrTooLong, sheet.MaxNotes)
		}
	}
	return nil
}

// barsRepeated returns how many bars are repeated from a measure on. The sign for four stands in the second of them.
func barsRepeated(measure *element) int {
	for range 2 {
		voice := cmp.Or(measure.find("voice"), measure)
		if sign := cmp.Or(voice.find("RepeatMeasure"), voice.find("MeasureRepeat")); sign != nil {
			return max(int(sign.number("subtype")), 1)
		} else if !measure.has("measureRepeatCount") {
			break
		}
		measure = measure.next
	}
	return 0
}

func (m *museScore) readVoice(voice *element, staff *sheet.Staff) {
	scales := []float64{1} // of the tuplets that are open
	for e := range voice.all("") {
		scale := scales[len(scales)-1]
		switch e.name {
		case "Chord", "Rest":
			m.readChord(e, scale, staff)
		case "Tuplet":
			own := ratio(e, "normalNotes", "actualNotes")
			if id := e.attribute("id"); id != "" {
				m.tuplets[id] = own * cmp.Or(m.tuplets[e.text("Tuplet")], 1)
			} else {
				scales = append(scales, scale*own)
			}
		case "endTuplet":
			scales = scales[:max(len(scales)-1, 1)]
		case "tick":
			m.at = e.number()/m.ticksAQuarter - m.barStarts[m.bar]
		case "location":
			m.at += 4 * e.number("fractions")
		case "TimeSig":
			m.stretch = stretchOf(e)
		case "Tempo":
			m.Bars[m.bar].Tempos = append(m.Bars[m.bar].Tempos, sheet.Tempo{At: max(m.at, 0), QuartersAMinute: 60 * e.number("tempo")})
		case "Volta", "Ottava":
			m.addSpanner(e, m.place)
		case "endSpanner":
			m.ends[e.attribute("id")] = m.place
		case "Spanner":
			if line, length := cmp.Or(e.find("Volta"), e.find("Ottava")), e.find("next", "location"); line != nil {
				m.addSpanner(line, place{m.bar + int(length.number("measures")), m.at + 4*length.number("fractions")})
			}
		}
	}
}

// readChord takes a rest as a chord without notes. Pitches are stored as they sound, but for octave lines.
func (m *museScore) readChord(chord *element, scale float64, staff *sheet.Staff) {
	var lyrics []sheet.Syllable
	isGrace := false
	for e := range chord.all("") {
		if e.name == "Lyrics" {
			lyrics = append(lyrics, sheet.Syllable{Verse: int(e.number("no")) + 1, Text: e.text("text"), Joined: joinsNext(e)})
		}
		isGrace = isGrace || e.name == "acciaccatura" || e.name == "appoggiatura" || strings.HasPrefix(e.name, "grace")
	}
	if isGrace {
		m.graced = append(m.graced, lyrics...)
		return
	}
	lyrics, m.graced = append(lyrics, m.graced...), nil
	quarters := cmp.Or(max(4*chord.number("duration"), 0), dotted(chord.text("durationType"), int(chord.number("dots"))), m.Bars[m.bar].Quarters)
	quarters *= scale * cmp.Or(m.tuplets[chord.text("Tuplet")], 1) / m.stretch
	for note := range chord.all("Note") {
		if note.text("play") == "0" || !note.has("pitch") {
			continue
		}
		tied := note.has("Tie")
		for line := range note.all("Spanner") {
			tied = tied || line.has("Tie") || line.has("PartialTie")
		}
		staff.Notes = append(staff.Notes, sheet.Note{Bar: m.bar, At: max(m.at, 0), Quarters: quarters, Pitch: int(note.number("pitch")), Tied: tied, Lyrics: lyrics})
		lyrics = nil
	}
	m.at += quarters
}

// octaveLines gives the semitones of each, by its name and by its number in early files.
var octaveLines = map[string]int{
	"8va": 12, "8vb": -12, "15ma": 24, "15mb": -24, "22ma": 36, "22mb": -36, "": 12, "0": 12, "1": -12, "2": 24, "3": -24, "4": 36, "5": -36,
}

func (m *museScore) addSpanner(e *element, to place) {
	m.spanners = append(m.spanners, spanner{e.name, e.attribute("id"), wholeNumbers(e.text("endings")), len(m.Staves) - 1, octaveLines[e.text("subtype")], m.place, to})
}

// applySpanners lets each end where the next of its kind starts, if not before.
func (m *museScore) applySpanners() {
	slices.SortStableFunc(m.spanners, func(a, b spanner) int { return b.from.compare(a.from) })
	nextEnding, lines := len(m.Bars), make([][]spanner, len(m.Staves)) // the latest first
	for _, s := range m.spanners {
		if end, ok := m.ends[s.id]; ok {
			s.to = end
		}
		if s.kind == "Ottava" {
			lines[s.staff] = append(lines[s.staff], s)
			continue
		}
		for bar := s.from.bar; bar < nextEnding && (bar == s.from.bar || s.to.compare(place{bar: bar}) > 0); bar++ {
			m.Bars[bar].Endings = s.endings
		}
		nextEnding = s.from.bar
	}
	for i, staff := range m.Staves {
		for j, n := range staff.Notes {
			at := place{n.Bar, n.At}
			k, _ := slices.BinarySearchFunc(lines[i], at, func(s spanner, at place) int { return at.compare(s.from) })
			if k < len(lines[i]) && at.compare(lines[i][k].to) < 0 {
				staff.Notes[j].Pitch += lines[i][k].shift
			}
		}
	}
}
