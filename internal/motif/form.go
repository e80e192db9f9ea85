package motif

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"
)

// Section is a whole passage that is repeated. Its occurrences are passages of the melody.
type Section struct {
	Label string
	Motif
}

// Span is one part of the form: an occurrence of a section, or else what lies between two.
type Span struct {
	Label        string // with a prime, if it is a varied return
	Start, End   float64
	Bar, LastBar int // an upbeat belongs to the bar before
	Repeated     bool
	returns      bool // it has been heard before
}

const (
	fewestInSection = 10   // notes
	shortestSection = 3.2  // bars: four, less a long last note
	leastOfPiece    = 0.03 // the share of the bars of a piece that a section has
	leastRepeated   = 0.3  // the share of the melody that sections must hold for there to be a form
	closeReturn     = 0.85 // the share of its notes that a section returns with
	variedReturn    = 0.55 // and one that gets a prime
)

// former fits repeats together so that none overlaps another.
type former struct {
	repeats
	edges    []float64 // how surely a section starts at each note of the melody
	taken    []bool    // likewise by note
	shortest float64   // bars
}

// draft is a stretch that may become a section.
type draft struct {
	stretch
	echoes []echo // by time
	worth  float64
}

func (s *surface) findForm() ([]Section, []Span) {
	line := s.melody()
	if line == none || len(s.voice(line)) < 2*fewestInSection {
		return nil, nil
	}
	melody := stretch{s.voiceStarts[line], s.voiceStarts[line+1]}
	f := former{repeats: repeats{surface: s, melody: melody}, taken: make([]bool, melody.notes())}
	f.shortest = max(shortestSection, leastOfPiece*f.bars(melody))
	chosen, repeated := f.choose(f.drafts()), 0
	for _, d := range chosen {
		for _, e := range d.echoes {
			repeated += e.notes()
		}
	}
	if float64(repeated) < leastRepeated*float64(melody.notes()) {
		return nil, nil
	}
	return f.label(chosen)
}

func (f *former) bars(r stretch) float64 {
	return f.barsAt(f.soundAt(r.to-1).end) - f.barsAt(f.notes[r.from].start)
}

// drafts cuts each repeat where sections most likely start: where phrases do, and where other repeats start or end.
func (f *former) drafts() (drafts []*draft) {
	const most = 150
	all := slices.DeleteFunc(f.all(), func(r repeat) bool { return f.bars(r.first) < f.shortest })
	slices.SortStableFunc(all, func(a, b repeat) int { return b.first.notes() - a.first.notes() })
	all = all[:min(len(all), most)]
	f.edges = make([]float64, f.melody.notes()+1)
	for _, r := range all {
		for _, at := range []int{r.first.from, r.first.to, r.second.from, r.second.to} {
			f.edges[at-f.melody.from] = 0.5
		}
	}
	for i := range f.edges {
		f.edges[i] += f.edge(f.melody.from + i)
	}
	f.edges[0], f.edges[f.melody.notes()] = 2, 2
	for _, r := range all {
		cut := f.cut(r)
		if !slices.ContainsFunc(drafts, func(d *draft) bool { return d.stretch == cut }) {
			drafts = append(drafts, &draft{stretch: cut, worth: math.Inf(1)})
		}
	}
	return drafts
}

func (f *former) cut(r repeat) stretch {
	edge := func(at int) float64 { return f.edges[min(at, f.melody.to)-f.melody.from] }
	best := func(from, to int, fit func(at int) float64) int {
		most := from
		for at := from; at <= to; at++ {
			if fit(at) >= fit(most) {
				most = at
			}
		}
		return most
	}
	period := r.second.from - r.first.from
	if slack := r.first.notes() - period; slack >= 0 {
		from := best(r.first.from, r.first.from+min(slack, period-1), func(at int) float64 { return edge(at) + edge(at+period) + edge(at+2*period) })
		return stretch{from, from + period}
	}
	// The notes that lead into both passages, or away from them, are often alike too.
	slack, lagAtEnd := min(r.first.notes()/6, 12), r.second.to-r.first.to
	from := best(r.first.from, r.first.from+slack, func(at int) float64 { return edge(at) + edge(at+period) - 0.05*float64(at-r.first.from) })
	to := best(r.first.to-slack, r.first.to, func(at int) float64 { return edge(at) + edge(at+lagAtEnd) - 0.05*float64(r.first.to-at) })
	return stretch{from, to}
}

// choose takes the drafts that save most, one by one, each cut to what the others have left free.
func (f *former) choose(drafts []*draft) (chosen []*draft) {
	byWorth := func(a, b *draft) int { return cmp.Compare(b.worth, a.worth) }
	for len(drafts) > 0 && drafts[0].worth > 0 {
		d := drafts[0]
		if f.weigh(d); d.worth > 0 && (len(drafts) == 1 || d.worth >= drafts[1].worth) {
			for _, e := range d.echoes {
				f.take(e.stretch)
			}
			chosen, drafts = append(chosen, d), drafts[1:]
		}
		slices.SortStableFunc(drafts, byWorth)
	}
	for _, d := range chosen {
		for _, e := range f.free(f.echoes(d.stretch, variedReturn), d.stretch) {
			f.take(e.stretch)
			d.echoes = append(d.echoes, e)
		}
	}
	return chosen
}

func (f *former) take(r stretch) {
	for at := r.from; at < r.to; at++ {
		f.taken[at-f.melody.from] = true
	}
}

// weigh rates a draft by the bars that it saves telling. A long section is worth more than its pieces,
// and so is one that is played again at once, as under repeat signs.
func (f *former) weigh(d *draft) {
	d.stretch, d.worth = f.longestFree(d.stretch), 0
	if d.notes() < fewestInSection || f.bars(d.stretch) < f.shortest {
		return
	}
	d.echoes = f.free(f.echoes(d.stretch, closeReturn), d.stretch)
	for i := 1; i < len(d.echoes); i++ {
		atOnce := d.echoes[i].from-d.echoes[i-1].to <= d.notes()/8
		d.worth += math.Pow(f.bars(d.stretch), 1.2) * d.echoes[i].share * (1 + 0.5*oneIf(atOnce))
	}
}

func (f *former) longestFree(r stretch) (longest stretch) {
	from := r.from
	for at := r.from; at < r.to; at++ {
		if f.taken[at-f.melody.from] {
			from = at + 1
		} else if at+1-from > longest.notes() {
			longest = stretch{from, at + 1}
		}
	}
	return longest
}

// free keeps the closest echoes of a stretch that overlap neither a section nor one another, and orders them by time.
// A short passage in another key is a sequence or an imitation, and no return.
func (f *former) free(echoes []echo, of stretch) (kept []echo) {
	inStep := func(e echo) float64 { return oneIf((e.from-of.from)%of.notes() == 0) }
	slices.SortFunc(echoes, func(a, b echo) int {
		return cmp.Or(cmp.Compare(b.share, a.share), cmp.Compare(inStep(b), inStep(a)), a.from-b.from, a.to-b.to)
	})
	for _, e := range echoes {
		left := f.longestFree(e.stretch)
		if 4*left.notes() < 3*e.notes() || e.transposed && f.bars(of) < 2*shortestSection {
			continue
		}
		e.stretch = left
		f.take(left)
		kept = append(kept, e)
	}
	for _, e := range kept {
		clear(f.taken[e.from-f.melody.from : e.to-f.melody.from])
	}
	slices.SortFunc(kept, func(a, b echo) int { return a.from - b.from })
	return kept
}

// label letters the sections, and what lies between them, in the order in which they are first heard.
// A few bars between two, such as a first ending, go with the one before.
func (f *former) label(chosen []*draft) ([]Section, []Span) {
	type entry struct {
		echo
		section int
	}
	var entries []entry
	for i, d := range chosen {
		for _, e := range d.echoes {
			entries = append(entries, entry{e, i})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int { return a.from - b.from })
	sections, firstShare := make([]Section, len(chosen)), make([]float64, len(chosen))
	var form []Span
	letters, told := 0, f.melody.from
	newLetter := func() string { letters++; return letter(letters - 1) }
	tellUpTo := func(at int) {
		if between := (stretch{told, at}); at > told && f.bars(between) >= f.shortest {
			form = append(form, Span{Label: newLetter(), Start: f.notes[told].start})
		}
	}
	for _, e := range entries {
		tellUpTo(e.from)
		section, o := &sections[e.section], f.passage(e.from, e.notes())
		span := Span{Start: f.notes[e.from].start, Repeated: true, returns: section.Label != ""}
		if !span.returns {
			section.Label, section.Kind, firstShare[e.section] = newLetter(), Melodic, e.share
		}
		section.Occurrences = append(section.Occurrences, o)
		section.Occurrences[len(section.Occurrences)-1].Relation = Compare(section.Occurrences[0].Notes, o.Notes)
		if span.Label = section.Label; span.returns && min(e.share, firstShare[e.section]) < closeReturn {
			span.Label += "'"
		}
		form, told = append(form, span), e.to
	}
	tellUpTo(f.melody.to)
	end := f.soundAt(f.melody.to - 1).end
	lastBar, _ := f.Bars.At(f.notes[f.melody.to-1].start)
	for i := range slices.Backward(form) {
		span := &form[i]
		span.End, span.Bar, span.LastBar = end, min(int(f.barsAt(span.Start)+0.52), lastBar), lastBar
		end, lastBar = span.Start, span.Bar-1
	}
	return sections, form
}

// letter returns A to Z, then A2 to Z2 and so on.
func letter(n int) string {
	if n < 26 {
		return string(rune('A' + n))
	}
	return letter(n%26) + strconv.Itoa(n/26+1)
}

// spanAt returns the part of the form that holds a time, or nil.
func (s *search) spanAt(seconds float64) *Span {
	i := sort.Search(len(s.form), func(i int) bool { return s.form[i].End > seconds+together })
	if i == len(s.form) || s.form[i].Start > seconds+together {
		return nil
	}
	return &s.form[i]
}
