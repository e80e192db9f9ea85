package motif

import "slices"

// subject returns the entries of a fugue's subject, or nil if the score does not open as a fugue does: with one
// voice alone, which a second answers a fourth or a fifth away. The subject ends about where the answer enters,
// and there where most entries stop agreeing.
func (s *search) subject() (entries []variant) {
	const fewest, most, codetta, overlap = 4, 64, 10, 4
	alone := 0
	for alone < len(s.sounds) && alone <= most && !s.sounds[alone].above && !s.sounds[alone].below {
		alone++
	}
	if alone < fewest || alone > most || alone == len(s.sounds) {
		return nil
	}
	start := s.firstVoice(alone)
	if start == none {
		return nil
	}
	best := 0.0
	for length := max(alone-codetta, (alone+1)/2, fewest, s.minNotes); length <= alone+overlap && s.inOneVoice(start, start+length-1); length++ {
		family := s.family(theme{notes: s.notes[start:][:length], stated: []int32{int32(start)}, leeway: 0.25 * (float64(length) - 2), subject: true})
		if len(family) < 3 || !slices.ContainsFunc(family[1:], func(v variant) bool { return s.answers(v, family[0], alone) }) {
			continue
		}
		agreement := 0.0
		for _, v := range family {
			agreement += float64(length) - 3 - 2*v.cost
		}
		if agreement *= 1 + 0.1*(s.boundary(start+length)+float64(s.soundAt(start+length-1).accent)); agreement > best {
			entries, best = family, agreement
		}
	}
	return entries
}

// firstVoice returns the start of a voice that has the first so many sounds: a separated one if there is any, as
// that is less likely than a line to hop to the answer.
func (s *search) firstVoice(sounds int) int {
	start := none
	for position := int(s.sounds[0].position); position != none && !s.inOutline(position); position = int(s.notes[position].twin) {
		if last := position + sounds - 1; s.inOneVoice(position, last) && int(s.notes[last].sound) == sounds-1 {
			start = position
		}
	}
	return start
}

// answers reports whether a variant sets in as the first voice stops being alone, at the fifth of the subject.
func (s *search) answers(v, subject variant, alone int) bool {
	if abs(int(s.sounds[v.first()].moment-s.sounds[alone].moment)) > 2 {
		return false
	}
	atFifth := 0
	for i := range min(len(v.sounds), len(subject.sounds)) {
		interval := (int(s.sounds[v.sounds[i]].pitch) - int(s.sounds[subject.sounds[i]].pitch) + 120) % 12
		atFifth += int(oneIf(interval == 5 || interval == 7))
	}
	return 2*atFifth > len(v.sounds)
}
