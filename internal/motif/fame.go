package motif

import (
	"math"
	"math/bits"
	"slices"

	"melodyfind/internal/hook"
	"melodyfind/midi"
)

// pervasive adds to the weight of being heard often. The fit counts an analyst's patterns alike, but a short list is
// better for having those that run through the whole piece.
const pervasive = 0.8

// candidate gathers the family of a proposal and rates it whole. It has no family if it is heard only once.
func (s *search) candidate(p proposal) candidate {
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
	count, plain := float64(len(family)), 0.0
	for _, v := range family {
		plain += oneIf(v.cost < widerLeap)
		from, to := &s.sounds[v.first()], &s.sounds[v.last()]
		meanWait := (to.start - from.start + together) / float64(len(v.sounds)-1)
		t[heldLast] += math.Tanh(math.Log((to.end-to.start+together)/meanWait)/2) / count
		t[lastsToEnd] = to.start / (s.sounds[len(s.sounds)-1].start + together)
	}
	t[times], t[plainTimes], t[scattered] = math.Log(count-1), math.Log(max(plain, 1)), 1-float64(len(passages))/count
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
