package melody

import (
	"regexp"
	"strings"

	"melodyfind/internal/support/num"
	"melodyfind/midi"
)

// part is one instrument's notes, and what speaks for or against it as a whole.
type part struct {
	first, end int // its notes
	texture
	meanPitch, meanVelocity, meanLength float32
	sung                                []bool // by chord: a syllable falls on it; nil if the part is not the singer's
	evidence                            [partClues]float32
}

const partClues, nameClue, lyricsClue = 22, 20, 21

func (r *Reading) describeParts() {
	singers := r.matchLyrics()
	for p := range r.parts {
		if part := &r.parts[p]; part.end > part.first {
			r.describePart(part, &r.score.Parts[p], singers[p])
		}
	}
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
	family := familyOf(source.Program)
	p.evidence = [...]float32{
		log2(float32(len(notes)) / float32(len(chords))), log2(float32(len(r.parts))) / 3, flag(len(r.parts) == 1),
		squash(p.meanPitch-66, 12), squash(pitches.Variance(), 30), squash(p.meanVelocity-r.meanVelocity, 20),
		p.meanLength, waits.Mean(), 3 * squash(waits.Variance(), 0.3),
		2 * steps.MeanOr(0), 2 * repeats.MeanOr(0), 2 * leaps.MeanOr(0), onTop.Mean(), 2 * fresh.Mean(), active / (duration + 1),
		flag(family == keyboards), flag(family == guitars), flag(family == basses), flag(family == pads), flag(family == leads),
		NameSays(source.Name), singer,
	}
}

type family int

const (
	others family = iota
	keyboards
	guitars
	basses
	pads
	leads
)

// familyOf sorts a General MIDI program by the use that arrangers make of it.
func familyOf(program uint8) family {
	switch {
	case program < 8:
		return keyboards
	case program >= 24 && program < 32:
		return guitars
	case program >= 32 && program < 40, program == 43, program == 58:
		return basses
	case program >= 44 && program < 53, program >= 88 && program < 104, program >= 112:
		return pads
	case program == 22, program == 40, program >= 53 && program < 88:
		return leads
	}
	return others
}

var (
	tuneNames = regexp.MustCompile(`melod|mélod|\bmelo?\b|vocal|\bvoc\b|\bvox\b|^voice\W*\d?$|lead vo|^lead$|^tune$|\bcanto\b|^chant$|gesang|^zang|^voz\b|^voce\b|メロ|主旋律|мелоди|вокал`)
	restNames = regexp.MustCompile(`back|\bb\.? ?g?\.? ?vo|harmon[yi]\b|counter|contra|accomp|echo|chord|\bbass\b|\bpad\b|rhythm|\bleft\b|\bl\.?h\b|\bsub\b|oohs|aahs`)
)

// NameSays is 1 if a part's name says that it has the tune, -1 if that it accompanies, and otherwise 0.
func NameSays(name string) float32 {
	switch name = strings.ToLower(strings.TrimSpace(name)); {
	case restNames.MatchString(name):
		return -1
	case tuneNames.MatchString(name):
		return 1
	}
	return 0
}

// Lyrics that go by the line, or a few words of text, say nothing of the notes.
const minSyllables, syllableSlack = 24, 0.07

// matchLyrics returns how well each part fits the lyrics, from 0 to 1, and marks the notes that they fall on.
func (r *Reading) matchLyrics() []float32 {
	fits, lyrics := make([]float32, len(r.parts)), r.score.Lyrics
	if len(lyrics) < minSyllables {
		return fits
	}
	for p := range r.parts {
		part := &r.parts[p]
		chords := part.chords[:len(part.chords)-1]
		sung, hits, c := make([]bool, len(chords)), 0, 0
		for _, syllable := range lyrics {
			for c < len(chords) && chords[c].start < float32(syllable.Start)-syllableSlack {
				c++
			}
			if c < len(chords) && chords[c].start <= float32(syllable.Start)+syllableSlack && !sung[c] {
				sung[c], hits = true, hits+1
			}
		}
		// A busy accompaniment has a note for every syllable, but many more besides.
		if fits[p] = 2 * float32(hits) / float32(len(lyrics)+len(chords)); 2*hits > len(lyrics) {
			part.sung = sung
		}
	}
	return fits
}

// LyricsFit returns how well a part's notes go with the syllables of the lyrics, from 0 to 1.
func (r *Reading) LyricsFit(part int) float32 { return r.parts[part].evidence[lyricsClue] }

// statedOdds takes a file at its word. Few of the examples have a name or lyrics that the notes do not
// bear out, so the networks alone would give them too little weight.
func (r *Reading) statedOdds(n *note) float32 {
	p := &r.parts[n.part]
	return 0.7*p.evidence[nameClue] + 1.2*p.sungOn(n)*p.evidence[lyricsClue]*p.evidence[lyricsClue]
}

// sungOn is 1 if a syllable falls on a note, -1 if none does, and 0 if its part has no lyrics.
func (p *part) sungOn(n *note) float32 {
	if p.sung == nil {
		return 0
	}
	return 2*flag(p.sung[n.ownChord]) - 1
}
