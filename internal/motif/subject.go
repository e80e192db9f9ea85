package motif

import (
	"math"
	"slices"
)

// subject returns the entries of a fugue's subject, or nil if the score does not open as a fugue does: with one
// voice alone, which a second answers a fourth or a fifth away. The subject is the longest opening that the
// entries share, and as a rule ends on a strong beat before the answer sets in.
func (s *search) subject() (entries []variant) {
	const fewest, codetta, overlap = 4, 10, 4
	alone := s.openingSolo()
	if alone < fewest {
		return nil
	}
	var voice []note
	for _, n := range s.sounds[:alone] {
		voice = append(voice, note{start: n.start, pitch: n.pitch, sound: int32(len(voice))})
	}
	voice = s.withoutTrills(voice)
	solo := len(voice)
	voice = append(voice, s.withoutTrills(s.voiceAfter(alone-1))...)
	best := 0.0
	for length := max(solo-codetta, (solo+1)/2, fewest); length <= min(solo+overlap, len(voice)); length++ {
		family := s.family(theme{notes: voice[:length], leeway: 0.75 * leewayFor(length), subject: true})
		isAnswer := func(v variant) bool { return s.answers(v, family[0], alone) }
		if len(family) < 3 || family[0].first() != 0 || !slices.ContainsFunc(family[1:], isAnswer) {
			continue
		}
		agreement := 0.0
		for _, v := range family {
			agreement += 1 / (1 + 0.15*v.cost)
		}
		if agreement *= math.Pow(float64(length), 1.5) * s.cadence(voice[length-1], s.sounds[alone].start); agreement > best {
			entries, best = family, agreement
		}
	}
	return entries
}

// cadence says how likely a note is to end a subject that is answered at some time.
func (s *search) cadence(last note, answer float64) float64 {
	const weakBeat, afterAnswer = 0.5, 0.3
	struck, likely := s.sounds[last.sound], 1.0
	_, intoHalfBar := math.Modf(2*struck.bars + 0.02)
	strong := struck.accent == downbeat || struck.accent == onBeat && intoHalfBar < 0.04
	heldToAnswer := struck.start < answer-together && struck.end > answer-quickNote &&
		struck.end-struck.start > 2.1*(struck.start-s.sounds[last.sound-1].start)
	if !strong && !heldToAnswer {
		likely *= weakBeat
	}
	if last.start > answer+together {
		likely *= afterAnswer
	}
	return likely
}

// quickNote is the seconds that a note of a trill lasts at most.
const quickNote = 0.1

// openingSolo returns how many sounds come before two are heard together, or 0 if that takes too long for a fugue.
func (s *search) openingSolo() int {
	const most = 120
	for next := 1; next < min(len(s.sounds), most); next++ {
		a, b := s.sounds[next-1], s.sounds[next]
		lengths := []float64{a.end - a.start, b.end - b.start}
		if slices.Max(lengths) > quickNote && min(a.end, b.end)-b.start > max(quickNote/2, 0.4*slices.Min(lengths)) {
			return next - count(a.moment == b.moment)
		}
	}
	return 0
}

// voiceAfter returns some notes that follow a sound. They are of a separated voice if there is one,
// as that is less likely than a line to hop to the answer.
func (s *search) voiceAfter(sound int) (voice []note) {
	const most = 40
	for at := range s.positionsOf(int32(sound)) {
		voice = s.notes[at+1 : min(at+most, s.voiceStarts[s.notes[at].voice+1])]
	}
	return voice
}

// withoutTrills keeps one note of each trill or mordent that is written out, as the entries of a subject have them at will.
func (s *search) withoutTrills(voice []note) (plain []note) {
	const fewest = 4
	for len(voice) > 0 {
		low, high, quick := voice[0].pitch, voice[0].pitch, 0
		for _, n := range voice {
			if struck := s.sounds[n.sound]; struck.end-struck.start > quickNote || max(high, n.pitch)-min(low, n.pitch) > widestStep {
				break
			}
			low, high, quick = min(low, n.pitch), max(high, n.pitch), quick+1
		}
		plain = append(plain, voice[0])
		switch {
		case quick >= fewest:
			plain[len(plain)-1].pitch, voice = low, voice[quick-1:]
		case quick > 1 && quick < len(voice) && voice[quick].pitch == voice[0].pitch:
			voice = voice[quick:]
		}
		voice = voice[1:]
	}
	return plain
}

// answers reports whether a variant sets in as the first voice stops being alone, at the fifth of the subject.
func (s *search) answers(v, subject variant, alone int) bool {
	if math.Abs(s.sounds[v.first()].bars-s.sounds[alone].bars) > 0.75 {
		return false
	}
	atFifth := 0
	for i := range min(len(v.sounds), len(subject.sounds)) {
		interval := (int(s.sounds[v.sounds[i]].pitch) - int(s.sounds[subject.sounds[i]].pitch) + 120) % 12
		atFifth += count(interval == 5 || interval == 7)
	}
	return 2*atFifth > len(v.sounds)
}
