package motif

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

const (
	fewestInSection = 10   // notes
	shortestSection = 3.2  // bars: four, less a long last note
	leastOfPiece    = 0.03 // the share of the bars of a piece that a section has
	leastRepeated   = 0.3  // the share of the melody that sections must hold for there to be a form
	closeReturn     = 0.85 // the share of its notes that a section returns with
	variedReturn    = 0.5  // and one that gets a prime
)

// former fits repeats together so that none overlaps another.
type former struct {
	repeats
	edges    []float64 // how surely a section starts at each note of the melody
	taken    []bool    // likewise by note
	shortest float64   // bars
	twice    []stretch // long passages that are played twice running, with both times
}

// draft is a stretch that may become a section.
type draft struct {
	stretch
	reprises []reprise // by time
	worth    float64
	varies   *draft // if it stands for the varied returns of a chosen one
}

func (s *search) findForm() ([]Section, []Span) {
	line := s.melody()
	if len(s.voice(line)) < 2*fewestInSection {
		return nil, nil
	}
	melody := stretch{s.voiceStarts[line], s.voiceStarts[line+1]}
	f := former{repeats: repeats{surface: s.surface, melody: melody}, taken: make([]bool, melody.notes())}
	f.shortest = max(shortestSection, leastOfPiece*f.bars(melody))
	if s.entries != nil { // an entry of a fugue's subject is no section
		f.shortest = max(f.shortest, 3*(s.sounds[s.entries[0].last()].bars-s.sounds[s.entries[0].first()].bars))
	}
	chosen, repeated := f.choose(f.drafts()), 0
	for _, d := range chosen {
		for _, e := range d.reprises {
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
		if r.second.from-r.first.to <= cut.notes()/8 && f.bars(cut) >= 2*shortestSection {
			f.twice = append(f.twice, stretch{cut.from, cut.to + r.second.from - r.first.from})
		}
		if !slices.ContainsFunc(drafts, func(d *draft) bool { return d.stretch == cut }) {
			drafts = append(drafts, &draft{stretch: cut, worth: math.Inf(1)})
		}
	}
	slices.SortFunc(f.twice, func(a, b stretch) int { return cmp.Or(a.from-b.from, a.to-b.to) })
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
			for _, e := range d.reprises {
				f.take(e.stretch)
			}
			if d.varies == nil {
				chosen, drafts[0] = append(chosen, d), &draft{stretch: d.stretch, varies: d, worth: math.Inf(1)}
			} else {
				d.varies.reprises, drafts = append(d.varies.reprises, d.reprises...), drafts[1:]
			}
		}
		slices.SortStableFunc(drafts, byWorth)
	}
	return chosen
}

func (f *former) take(r stretch) {
	for at := r.from; at < r.to; at++ {
		f.taken[at-f.melody.from] = true
	}
}

// worth makes a long section worth more than its pieces.
func (f *former) worth(r stretch) float64 { return math.Pow(max(f.bars(r), 0), 1.2) }

// weigh rates a draft by the bars that it saves telling, and higher if it is played again at once, as under repeat signs.
func (f *former) weigh(d *draft) {
	d.worth = 0
	if d.varies != nil {
		d.reprises = f.free(f.variedReprises(d.stretch), d.stretch)
		for _, e := range d.reprises {
			d.worth += f.worth(e.stretch) * e.share / 2
		}
		return
	}
	d.stretch = f.longestFree(d.stretch)
	if d.notes() < fewestInSection || f.bars(d.stretch) < f.shortest || f.isCompound(d.stretch) {
		return
	}
	d.reprises = f.free(f.reprises(d.stretch, closeReturn), d.stretch)
	for i := 1; i < len(d.reprises); i++ {
		atOnce := d.reprises[i].from-d.reprises[i-1].to <= d.notes()/8
		d.worth += f.worth(d.stretch) * d.reprises[i].share * (1 + oneIf(atOnce)/2)
	}
}

// isCompound reports whether a stretch is mostly shorter sections with their repeats.
func (f *former) isCompound(r stretch) bool {
	covered, reached := 0, r.from
	for _, twice := range f.twice {
		from, to := max(twice.from, reached), min(twice.to, r.to)
		if within := to - max(twice.from, r.from); 10*within >= 9*twice.notes() && to > from {
			covered, reached = covered+to-from, to
		}
	}
	return 3*covered > 2*r.notes()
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

// free keeps the closest reprises of a stretch that overlap neither a section nor one another, and orders them by time.
// A short passage in another key is a sequence or an imitation, and no return.
func (f *former) free(reprises []reprise, of stretch) (kept []reprise) {
	inStep := func(e reprise) float64 { return oneIf((e.from-of.from)%of.notes() == 0) }
	slices.SortFunc(reprises, func(a, b reprise) int {
		return cmp.Or(cmp.Compare(b.share, a.share), cmp.Compare(inStep(b), inStep(a)), a.from-b.from, a.to-b.to)
	})
	for _, e := range reprises {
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
	slices.SortFunc(kept, func(a, b reprise) int { return a.from - b.from })
	return kept
}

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

const prime = "'"

// label letters the sections, and what lies between them, in the order in which they are first heard.
// A few bars between two, such as a first ending, go with the one before.
func (f *former) label(chosen []*draft) ([]Section, []Span) {
	var entries []reprise
	for i, d := range chosen {
		for _, e := range d.reprises {
			e.section = i
			entries = append(entries, e)
		}
	}
	slices.SortFunc(entries, func(a, b reprise) int { return a.from - b.from })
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
