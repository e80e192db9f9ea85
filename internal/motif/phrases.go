package motif

import (
	"cmp"
	"slices"
)

// phraseBonus makes up for what a figure loses by being rated with a variant.
const phraseBonus = 3

// phraseProposals rates the phrases of the melody by their closest variants. The walk down the tree cannot propose a
// theme that never returns unaltered.
func (s *search) phraseProposals() (proposals []*proposal) {
	for _, p := range s.phrases() {
		if s.work > workLimit/4 {
			break
		}
		f := figure{p.notes(), []int32{int32(p.from)}}
		t := s.themeOf(f)
		others := slices.DeleteFunc(s.family(t), func(v variant) bool {
			start := s.startOf(v)
			return v.stated || start == none || !s.inOneVoice(start, start+f.length-1)
		})
		if len(others) > 0 {
			closest := slices.MinFunc(others, func(a, b variant) int { return cmp.Compare(a.cost, b.cost) })
			f.starts = append(f.starts, int32(s.startOf(closest)))
			proposals = append(proposals, &proposal{figure: f, theme: t, kind: s.kindOf(f), salience: phraseBonus * s.salience(f)})
		}
	}
	return proposals
}

// phrases returns the first stretches of the melody that lie between clear boundaries, with at most two within.
func (s *search) phrases() (phrases []stretch) {
	const most, joined = 60, 3
	if s.melody() == none {
		return nil
	}
	var edges []int
	for at := s.voiceStarts[s.melody()]; at <= s.voiceStarts[s.melody()+1] && len(phrases) < most; at++ {
		if s.boundary(at) < clearBoundary {
			continue
		}
		for _, from := range edges[max(len(edges)-joined, 0):] {
			p := stretch{from, at}
			broken := slices.ContainsFunc(s.notes[from:at-1], func(n note) bool { return n.wait >= longestWait })
			if p.notes() >= max(s.minNotes, fewestTransformed+1) && p.notes() < s.minNotes+lengthsTried && !s.sums[from].returned && !broken {
				phrases = append(phrases, p)
			}
		}
		edges = append(edges, at)
	}
	return phrases
}

// startOf returns the position of a variant in the first voice that has both its ends, or none.
func (s *search) startOf(v variant) int {
	for start := int(s.sounds[v.first()].position); start != none && !s.inOutline(start); start = int(s.notes[start].twin) {
		for end := int(s.sounds[v.last()].position); end != none; end = int(s.notes[end].twin) {
			if s.inOneVoice(start, end) {
				return start
			}
		}
	}
	return none
}
