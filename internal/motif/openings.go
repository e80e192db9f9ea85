package motif

import "slices"

// openingProposals proposes the ways to cut the start of the melody, and of the first line that has a song's title, in
// each voice that has them. The walk down the tree cannot propose a theme that never returns unaltered.
func (s *search) openingProposals() (proposals []proposal) {
	const short = 12 // notes: a longer one is cut only at a boundary
	firsts := slices.Clone(s.entrances)
	for _, t := range s.titles[:min(len(s.titles), 2)] {
		if at := slices.IndexFunc(s.voice(s.melody()), func(n note) bool { return n.start >= t.line-syllableSlack }); at >= 0 {
			firsts = append(firsts, s.voice(s.melody())[at].sound)
		}
	}
	known := map[string]bool{}
	for _, first := range firsts {
		for from := range s.positionsOf(first) {
			at := s.place(from)
			for to := from + 2; to-from < s.MinNotes+lengthsTried && s.inOneVoice(from, to-1) && s.notes[to-2].wait < longestWait; to++ {
				f := figure{to - from, []int32{int32(from)}}
				if f.length < s.MinNotes || f.length > short && s.boundary(to) < clearBoundary {
					continue
				}
				if pitches := string(s.tree.Sequence(at.Sequence)[at.Offset:][:f.length]); !known[pitches] {
					known[pitches], proposals = true, append(proposals, proposal{figure: f, kind: s.kindOf(f)})
				}
			}
		}
	}
	return proposals
}

// findEntrances returns the sounds with which the melody may be heard to begin: the highest that opens the piece,
// the first of its line, and the first of those that is likely the melody.
func (s *surface) findEntrances() []int32 {
	const likelyTune = 0.6
	line := s.voice(s.melody())
	highest := 0
	for id := 0; id < len(s.sounds) && s.sounds[id].moment == 0; id++ {
		if s.sounds[id].pitch > s.sounds[highest].pitch {
			highest = id
		}
	}
	likely := max(slices.IndexFunc(line, func(n note) bool { return s.sounds[n.sound].tune >= likelyTune }), 0)
	return []int32{int32(highest), line[0].sound, line[likely].sound}
}
