package melody

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"melodyfind/internal/support/num"
	"melodyfind/midi"
)

// part is one instrument's notes, and what speaks for or against it as a whole.
type part struct {
	first, end int // its notes
	texture
	meanPitch, meanVelocity, meanLength float32
	syllables                           []bool // by chord: a syllable falls on it; nil if the part is not the singer's
	evidence                            partEvidence
}

// partEvidence is inputs of the networks, in the order of their weights.
type partEvidence struct {
	chordal, parts, alone             float32
	pitch, pitchSpread, velocity      float32
	length, wait, waitSpread          float32
	steps, repeats, leaps             float32
	onTop, fresh, active              float32
	keyboard, guitar, bass, pad, lead float32 // by the use that arrangers make of its General MIDI program
	named, singer                     float32 // what its name says, and how well it fits the lyrics
}

func (r *Reading) describePart(p *part, source *midi.Part, singer float32) {
	notes := r.notes[p.first:p.end]
	var pitches, velocities, lengths, waits, steps, repeats, leaps, onTop, fresh num.Moments
	for i := range notes {
		n := &notes[i]
		pitches.Add(1, n.pitch-r.meanPitch)
		velocities.Add(1, n.velocity)
		lengths.Add(1, pace(n.length()))
		around := &r.all.chords[n.chord]
		onTop.Add(1, flag((around.struck|around.held).above(n.key) == 0))
		fresh.Add(1, flag(int(n.figure) == p.first+i))
	}
	chords, active := p.chords[:len(p.chords)-1], float32(0)
	for c := 1; c < len(chords); c++ {
		const rest = 2 // seconds
		wait, interval := chords[c].start-chords[c-1].start, num.Abs(chords[c].struck.top()-chords[c-1].struck.top())
		active += lesser(wait, rest)
		waits.Add(1, pace(wait))
		steps.Add(1, flag(interval == 1 || interval == 2))
		repeats.Add(1, flag(interval == 0))
		leaps.Add(1, flag(interval > 5))
	}
	waits.Add(1, 0) // a part may be one chord
	p.meanPitch, p.meanVelocity, p.meanLength = r.meanPitch+pitches.Mean(), velocities.Mean(), lengths.Mean()
	duration := r.all.chords[len(r.all.chords)-2].start - r.all.chords[0].start
	program := source.Program
	among := func(first, last uint8) bool { return first <= program && program <= last }
	p.evidence = partEvidence{
		chordal: log2(float32(len(notes)) / float32(len(chords))), parts: log2(float32(len(r.parts))) / 3, alone: flag(len(r.parts) == 1),
		pitch: squash(p.meanPitch-middlePitch, 12), pitchSpread: squash(pitches.Variance(), 30), velocity: squash(p.meanVelocity-r.meanVelocity, 20),
		length: p.meanLength, wait: waits.Mean(), waitSpread: 3 * squash(waits.Variance(), 0.3),
		steps: 2 * steps.MeanOr(0), repeats: 2 * repeats.MeanOr(0), leaps: 2 * leaps.MeanOr(0),
		onTop: onTop.Mean(), fresh: 2 * fresh.Mean(), active: active / (duration + 1),
		keyboard: flag(program < 8), guitar: flag(among(24, 31)), bass: flag(among(32, 39) || program == 43 || program == 58),
		pad:   flag(among(44, 52) || among(88, 103) || program >= 112),
		lead:  flag(program == 22 || program == 40 || among(53, 87) && program != 58),
		named: NameSays(source.Name), singer: singer,
	}
}

// middlePitch is where melodies mostly lie.
const middlePitch = 66

var (
	melodyNames = regexp.MustCompile(`melod|mélod|\bmelo?\b|vocal|\bvoc\b|\bvox\b|^voice\W*\d?$|lead vo|^lead$|^tune$|\bcanto\b|^chant$|gesang|^zang|^voz\b|^voce\b|メロ|主旋律|мелоди|вокал`)
	restNames   = regexp.MustCompile(`back|\bb\.? ?g?\.? ?vo|harmon[yi]\b|counter|contra|accomp|echo|chord|\bbass\b|\bpad\b|rhythm|\bleft\b|\bl\.?h\b|\bsub\b|oohs|aahs`)
)

// NameSays is 1 if a part's name says that it has the melody, -1 if that it accompanies, and otherwise 0.
func NameSays(name string) float32 {
	switch name = strings.ToLower(strings.TrimSpace(name)); {
	case restNames.MatchString(name):
		return -1
	case melodyNames.MatchString(name):
		return 1
	}
	return 0
}

// Lyrics that go by the line, or a few words of text, say nothing of the notes.
const minSyllables, syllableSlack = 12, 0.07

// matchLyrics returns how well each part fits the lyrics, from 0 to 1, and marks the notes that they fall on.
func (r *Reading) matchLyrics() []float32 {
	fits, lyrics := make([]float32, len(r.parts)), r.score.Lyrics
	if len(lyrics) < minSyllables {
		return fits
	}
	guide, guideFit := -1, float32(leastGuideFit)
	var choir []int
	for p := range r.parts {
		part := &r.parts[p]
		chords := part.chords[:len(part.chords)-1]
		syllables, hits, c := make([]bool, len(chords)), 0, 0
		for _, syllable := range lyrics {
			for c < len(chords) && chords[c].start < float32(syllable.Start)-syllableSlack {
				c++
			}
			if c < len(chords) && chords[c].start <= float32(syllable.Start)+syllableSlack && !syllables[c] {
				syllables[c], hits = true, hits+1
			}
		}
		// A busy accompaniment has a note for every syllable, but many more besides.
		if fits[p] = 2 * float32(hits) / float32(len(lyrics)+len(chords)); 2*hits > len(lyrics) {
			part.syllables = syllables
		}
		fit := 2 * float32(hits) / float32(len(lyrics)+part.end-part.first)
		if fit > guideFit {
			guide, guideFit = p, fit
		}
		if fit > leastChoirFit {
			choir = append(choir, p)
		}
	}
	// Where most parts have the words, as in a hymn, the highest has the melody, though another may fit them better.
	if len(choir) >= 3 && 2*len(choir) > len(r.parts) {
		guide = slices.MaxFunc(choir, func(a, b int) int { return cmp.Compare(r.heightOf(&r.parts[a]), r.heightOf(&r.parts[b])) })
	}
	if guide >= 0 {
		r.takeAsGuide(&r.parts[guide])
	}
	return fits
}

const leastGuideFit, leastChoirFit = 0.8, 0.65

func (r *Reading) heightOf(p *part) (pitch float32) {
	for _, n := range r.notes[p.first:p.end] {
		pitch += n.pitch / float32(p.end-p.first)
	}
	return pitch
}

// takeAsGuide is for the part that has a note for nearly each syllable, and hardly any other. It also turns the
// part up, as karaoke files keep the line that is to be sung faint or silent.
func (r *Reading) takeAsGuide(p *part) {
	next, until := p.first, float32(0)
	for _, i := range r.all.order {
		n := &r.notes[i]
		for ; next < p.end && r.notes[next].chord <= n.chord; next++ {
			until = max(until, r.notes[next].end)
		}
		if p.first <= int(i) && int(i) < p.end {
			n.guided, n.velocity = 1, max(n.velocity, r.meanVelocity)
		} else if n.start < until {
			n.guided = -1
		}
	}
}

// LyricsFit returns how well a part's notes go with the syllables of the lyrics, from 0 to 1.
func (r *Reading) LyricsFit(part int) float32 { return r.parts[part].evidence.singer }

// statedOdds takes a file at its word. Few of the examples have a name or lyrics that the notes do not
// bear out, so the networks alone would give them too little weight.
func (r *Reading) statedOdds(n *note) float32 {
	p := &r.parts[n.part]
	const nameOdds, syllableOdds, guideOdds = 0.7, 1.2, 3
	return nameOdds*p.evidence.named + guideOdds*n.guided + syllableOdds*p.syllableOn(n)*p.evidence.singer*p.evidence.singer
}

// syllableOn is 1 if a syllable falls on a note, -1 if none does, and 0 if its part has no lyrics.
func (p *part) syllableOn(n *note) float32 {
	if p.syllables == nil {
		return 0
	}
	return 2*flag(p.syllables[n.ownChord]) - 1
}
