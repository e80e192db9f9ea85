package motif

import (
	"slices"
	"strconv"
	"strings"
)

// Section is a whole passage that is repeated. Its occurrences are passages of the melody.
type Section struct {
	Label string
	Motif
}

// Span is one part of the form: an occurrence of a section, or else what lies between two.
type Span struct {
	Label        string // with a prime, if it is a varied return
	Bar, LastBar int    // an upbeat belongs to the bar before
	Start, End   float64
	Repeated     bool
}

// prime follows the letter of a varied return.
const prime = "'"

// label letters the sections, and what lies between them, in the order in which they are first heard.
// A few bars between two, such as a first ending, go with the one before.
func (f *former) label(chosen []*draft) ([]Section, []Span) {
	type entry struct {
		reprise
		section int
	}
	var entries []entry
	for i, d := range chosen {
		for _, e := range d.reprises {
			entries = append(entries, entry{e, i})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int { return a.from - b.from })
	sections, firstVaried := make([]Section, len(chosen)), make([]bool, len(chosen))
	var form []Span
	letters, told := 0, f.sounds[0].start
	newLetter := func() string { letters++; return letter(letters - 1) }
	tellUpTo := func(seconds float64) {
		if f.barsAt(seconds)-f.barsAt(told) >= f.shortest {
			form = append(form, Span{Label: newLetter(), Start: told})
		}
	}
	for _, e := range entries {
		tellUpTo(f.notes[e.from].start)
		section, o := &sections[e.section], f.passage(e.from, e.notes())
		span := Span{Start: f.notes[e.from].start, Repeated: true}
		if section.Label == "" {
			section.Label, section.Kind, firstVaried[e.section] = newLetter(), Melodic, e.varied
		}
		section.Occurrences = append(section.Occurrences, o)
		section.Occurrences[len(section.Occurrences)-1].Relation = Compare(section.Occurrences[0].Notes, o.Notes)
		if span.Label = section.Label; len(section.Occurrences) > 1 && (e.varied || firstVaried[e.section]) {
			span.Label += prime
		}
		form, told = append(form, span), f.after(e.stretch)
	}
	last := f.sounds[len(f.sounds)-1]
	end := max(last.end, f.soundAt(f.melody.to-1).end)
	tellUpTo(end)
	lastBar, _ := f.Bars.At(last.start)
	for i := range slices.Backward(form) {
		span := &form[i]
		span.End, span.Bar, span.LastBar = end, min(int(f.barsAt(span.Start)+0.52), lastBar), lastBar
		end, lastBar = span.Start, span.Bar-1
	}
	return sections, form
}

// after returns when what follows a stretch starts: with the next note of the melody, or the next bar if that is sooner.
func (f *former) after(r stretch) float64 {
	bar, _ := f.Bars.At(f.soundAt(r.to-1).end - together)
	if r.to == f.melody.to {
		return f.Bars.Start(bar + 1)
	}
	return min(f.Bars.Start(bar+1), f.notes[r.to].start)
}

// letter returns A to Z, then A2 to Z2 and so on.
func letter(n int) string {
	if n < 26 {
		return string(rune('A' + n))
	}
	return letter(n%26) + strconv.Itoa(n/26+1)
}

// placeForm tells the sounds where they lie in the form.
func (s *search) placeForm() {
	known := map[string]bool{}
	for i, span := range s.form {
		for id := s.firstSoundFrom(span.Start - together); id < len(s.sounds) && s.sounds[id].start < span.End-together; id++ {
			n := &s.sounds[id]
			if n.returned, n.opensSpan = known[span.Label], n.start < span.Start+together; span.Repeated {
				n.section = &s.form[i]
			}
		}
		known[span.Label] = !strings.HasSuffix(span.Label, prime)
	}
}
