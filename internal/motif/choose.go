package motif

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"melodyfind/internal/hook"
	"melodyfind/midi"
)

const (
	// workLimit bounds the notes compared in gathering families. The best proposals come first, so a huge or
	// endlessly repetitive score loses only its weakest.
	workLimit = 12_000_000
	// farWeaker is the log odds below the best at which a motif is left out of a limited list. A famous one sets the bar twice as low.
	farWeaker = 4
	// famousMotifs is how many are chosen for their fame, unless the score is a fugue. The rest are an analyst's.
	famousMotifs = 3
)

// candidate is a theme whose family has been gathered.
type candidate struct {
	kind           Kind
	family         []variant
	salience, fame float64 // the log odds that an analyst would mark it, and that the piece is known by it
}

// choice is the list of motifs as it grows.
type choice struct {
	*search
	motifs  []Motif
	told    []bool // by sound: it is in a motif
	weakest float64
}

// choose shortlists proposals and takes from those, for as long as there is room and news.
func (s *search) choose(ctx context.Context, proposals []proposal) ([]Motif, error) {
	c := choice{search: s, told: make([]bool, len(s.sounds)), weakest: math.Inf(-1)}
	if entries := slices.DeleteFunc(s.entries, func(v variant) bool { return len(v.sounds) < s.MinNotes }); len(entries) > 1 && entries[0].first() == 0 {
		c.take(Melodic, entries, true)
	}
	// Passagework waits until all that is melodic has had its turn.
	for _, melodic := range []bool{true, false} {
		waiting := slices.DeleteFunc(slices.Clone(proposals), func(p proposal) bool { return (p.kind == Melodic) != melodic })
		for taken := true; len(waiting) > 0 && !c.full() && (taken || s.Top == 0) && s.work < workLimit && ctx.Err() == nil; {
			var shortlist []candidate
			shortlist, waiting = c.shortlist(waiting)
			taken = c.takeFrom(shortlist)
		}
	}
	return c.motifs, ctx.Err()
}

func (c *choice) full() bool { return c.Top > 0 && len(c.motifs) >= c.Top }

func (c *choice) take(kind Kind, family []variant, inFugue bool) {
	for _, v := range family {
		for _, id := range slices.Concat(v.ornamented, v.doubling) {
			c.told[id] = true
		}
	}
	c.motifs = append(c.motifs, Motif{kind, c.occurrences(family, inFugue)})
}

// shortlist gathers the families of the first proposals, with a few ways to cut each passage, and leaves the rest waiting.
func (c *choice) shortlist(proposals []proposal) (shortlist []candidate, waiting []proposal) {
	const most, cutsTried = 90, 5
	tried, gathered := make([]float64, len(c.sounds)), 0
	for i, p := range proposals {
		if gathered == most || c.work > workLimit {
			return shortlist, append(waiting, proposals[i:]...)
		}
		var told, before float64
		for _, start := range p.starts {
			for _, n := range c.notes[start:][:p.length] {
				told, before = told+oneIf(c.told[n.sound]), before+tried[n.sound]
			}
		}
		c.work += p.length * len(p.starts) / 16
		switch notes := float64(p.length * len(p.starts)); {
		case 2*told > notes:
		case len(p.starts) == 1:
			shortlist = append(shortlist, c.candidate(p))
		case before >= cutsTried*notes:
			waiting = append(waiting, p)
		default:
			for _, start := range p.starts {
				for _, n := range c.notes[start:][:p.length] {
					tried[n.sound]++
				}
			}
			shortlist, gathered = append(shortlist, c.candidate(p)), gathered+1
		}
	}
	return shortlist, waiting
}

// takeFrom takes candidates one at a time, each time the one that adds most to those already taken.
func (c *choice) takeFrom(shortlist []candidate) (taken bool) {
	const toldEntry = 3 // an opening is famous only once
	for !c.full() {
		famous, best, most := len(c.motifs) < famousMotifs && c.entries == nil, none, math.Inf(-1)
		for i, other := range shortlist {
			stale, odds := c.staleness(other.family), other.salience
			if famous {
				odds = other.fame - toldEntry*oneIf(len(other.family) > 0 && c.told[other.family[0].first()])
			}
			if odds-stale > most && other.salience-stale > c.weakest && (c.Top == 0 || len(c.motifs) == 0 || c.beyondChance(other.family, famous)) {
				best, most = i, odds-stale
			}
		}
		if best == none {
			break
		}
		if c.Top > 0 {
			c.weakest = max(c.weakest, shortlist[best].salience-farWeaker-farWeaker*oneIf(famous))
		}
		c.take(shortlist[best].kind, shortlist[best].family, false)
		taken = true
	}
	return taken
}

// beyondChance reports whether a family repeats more than any score of this size would by accident.
// Half as much will do for one that stands out.
func (s *search) beyondChance(family []variant, famous bool) bool {
	repeated := 0.0
	for _, v := range family[1:] {
		repeated += float64(len(v.sounds)-3) / (1 + v.cost)
	}
	return repeated*(1+oneIf(famous)) >= math.Log2(float64(s.moments))/2
}

// staleness is what a family's log odds lose by the chosen motifs. It is no news if it lies mostly within them,
// or only carries them further.
func (c *choice) staleness(family []variant) float64 {
	const sharingCost = 6
	var notes, told float64
	for _, v := range family {
		sameHead := c.told[v.first()] && c.told[v.sounds[1]]
		for _, id := range v.sounds {
			notes, told = notes+1, told+oneIf(sameHead || c.told[id])
		}
	}
	if 2*told >= notes {
		return math.Inf(1)
	}
	return sharingCost * told / notes
}

// candidate gathers the family of a proposal and rates it whole. It has no family if it is heard only once.
func (s *search) candidate(p proposal) candidate {
	// pervasive adds to the weight of being heard often. The fit counts an analyst's patterns alike, but a short list is
	// better for having those that run through the whole piece.
	const pervasive = 0.8
	c := candidate{kind: p.kind, family: s.family(s.themeOf(p.figure))}
	var passages []stretch
	for _, v := range c.family {
		if passage, ok := s.passageOf(v); ok {
			passages = append(passages, passage)
		}
	}
	if len(c.family) < 2 || len(passages) == 0 {
		return candidate{}
	}
	r := s.rate(passages)
	if p.kind == Melodic && r.isLoop() {
		return candidate{}
	}
	s.describeFamily(&r.Traits, c.family, passages)
	s.describeFirst(&r.Traits, c.family[0].ornamented)
	knownBy := Theme
	if s.isSong() {
		knownBy = Title
	}
	c.salience, c.fame = r.odds(&s.Weights[Marked])+pervasive*r.Traits[times], r.odds(&s.Weights[knownBy])
	if s.WatchFamily != nil && p.kind == Melodic {
		for _, v := range c.family {
			r.Occurrences = append(r.Occurrences, s.notesOf(v.ornamented))
		}
		s.WatchFamily(r)
	}
	return c
}

// passageOf finds a variant in the first voice that has both its ends, and about as many notes between them.
func (s *search) passageOf(v variant) (stretch, bool) {
	for start := range s.positionsOf(v.first()) {
		for end := range s.positionsOf(v.last()) {
			if s.inOneVoice(start, end) && end > start && abs(end+1-start-len(v.ornamented)) <= len(v.sounds)/4 {
				return stretch{start, end + 1}, true
			}
		}
	}
	return stretch{}, false
}

// isSong reports whether a score has lyrics, or is for a band with a guitar or an electric bass. A song is known by
// its chorus, where other music is most often known by its opening.
func (s Score) isSong() bool {
	const fewestSyllables, steelGuitar, uprightBass, lastBass = 24, 25, 32, 39 // the last three are General MIDI programs
	inBand := func(p midi.Part) bool {
		return steelGuitar <= p.Program && p.Program <= lastBass && p.Program != uprightBass
	}
	return len(s.Lyrics) >= fewestSyllables || len(s.Parts) > 2 && slices.ContainsFunc(s.Parts, inBand)
}

func (s *search) describeFamily(t *Traits, family []variant, passages []stretch) {
	variants, plain := float64(len(family)), 0.0
	for _, v := range family {
		plain += oneIf(v.cost < widerLeap)
		from, to := &s.sounds[v.first()], &s.sounds[v.last()]
		meanWait := (to.start - from.start + together) / float64(len(v.sounds)-1)
		t[heldLast] += math.Tanh(math.Log((to.end-to.start+together)/meanWait)/2) / variants
		t[lastsToEnd] = to.start / (s.sounds[len(s.sounds)-1].start + together)
	}
	t[times], t[plainTimes], t[scattered] = math.Log(variants-1), math.Log(max(plain, 1)), 1-float64(len(passages))/variants
	t[firstOpens] = s.boundary(passages[0].from)
	for _, p := range passages {
		share := 1 / float64(len(passages))
		t[inSection] += share * oneIf(s.soundAt(p.from).section != nil)
		t[headsSection] += share * oneIf(s.soundAt(p.from).opensSpan)
		t[closesSection] += share * oneIf(s.inOneVoice(p.from, p.to) && s.soundAt(p.to).opensSpan)
		t[strays] += share * (max(s.boundary(p.from+1)-s.boundary(p.from), 0) + max(max(s.boundary(p.to-2), s.boundary(p.to-1))-s.boundary(p.to), 0))
		t[restAfter] += share * s.restAt(p.to)
		t[hooks] = max(t[hooks], float64(hook.Strength(s.openingAt(p.from), float32(plain))))
	}
}

// describeFirst says how early some sounds come, and whether an ear would follow them as one voice.
func (s *search) describeFirst(t *Traits, sounds []int32) {
	const headNotes, fourth = 8, 5 // a fault counts half after the head
	t[opensPiece], t[opensMelody] = oneIf(sounds[0] == s.entrances[0]), oneIf(slices.Contains(s.entrances[1:], sounds[0]))
	t[lateEntry] = math.Log1p(s.sounds[sounds[0]].bars - s.sounds[0].bars)
	classes := uint(1) << (s.sounds[sounds[0]].pitch % 12)
	for i := 1; i < len(sounds); i++ {
		before, n, fault := &s.sounds[sounds[i-1]], &s.sounds[sounds[i]], 2/(1+float64(i)/headNotes)
		classes |= 1 << (n.pitch % 12)
		t[onTop] += oneIf(!n.above) / float64(len(sounds)-1)
		t[changesHands] += fault * oneIf(n.part != before.part && abs(int(n.pitch)-int(before.pitch)) > widestStep)
		t[intrudes] += fault * oneIf(before.end > (n.start+min(n.end, 2*n.start-before.start))/2+together)
		t[skips] += fault * oneIf(slices.ContainsFunc(s.sounds[sounds[i-1]:sounds[i]], func(other sound) bool {
			return before.moment < other.moment && before.end < other.start+together && other.moment < n.moment && !other.above && other.pitch+fourth >= min(n.pitch, before.pitch)
		}))
	}
	t[variety] = math.Log(float64(bits.OnesCount(classes)))
	t[changesHands], t[intrudes], t[skips] = math.Log1p(t[changesHands]), math.Log1p(t[intrudes]), math.Log1p(t[skips])
}
