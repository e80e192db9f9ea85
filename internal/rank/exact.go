package rank

import (
	"context"
	"fmt"
	"math"
	"slices"

	"melodyfind/index"
	"melodyfind/internal/catalog"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Melody is a query's notes, one at a time.
type Melody struct {
	Notes []midi.Note
	Timed bool // false if the times are only an order
}

func (m Melody) pitches() []uint8 {
	pitches := make([]uint8, len(m.Notes))
	for i, note := range m.Notes {
		pitches[i] = note.Pitch
	}
	return pitches
}

// changes returns the melody with its repeated notes tied.
func (m Melody) changes() Melody {
	tied := slices.CompactFunc(slices.Clone(m.Notes), func(a, b midi.Note) bool { return a.Pitch == b.Pitch })
	return Melody{Notes: tied, Timed: m.Timed}
}

// Every single note has the same shape, and a ranking needs at least two intervals to go by.
const minExactNotes, minRankedNotes = 2, 3

func needNotes(have, want int) error {
	if have < want {
		return fmt.Errorf("%w: give at least %d notes, and eight or more for a sure answer", ErrTooShort, want)
	}
	return nil
}

// Exact returns every place where a line is order-isomorphic to the whole melody.
func Exact(ctx context.Context, c *catalog.Catalog, melody Melody, options Options) ([]Match, error) {
	if err := needNotes(len(melody.Notes), minExactNotes); err != nil {
		return nil, err
	}
	hits, err := isomorphicHits(ctx, c, newScope(c, options), melody)
	if err != nil {
		return nil, err
	}
	return rankFiles(c, hits, options, keepAll, judgeNotes(melody)), nil
}

// checkEvery is how many cheap steps pass between looks at the context.
const checkEvery = 1 << 10

func isomorphicHits(ctx context.Context, c *catalog.Catalog, within *scope, melody Melody) (hits []scored, err error) {
	pitches, notes, likeness := melody.pitches(), c.Slots(), newLikeness(melody)
	for slot := range c.Occurrences(c.Tree.Find(pitches)) {
		if !within.hasSlot(uint32(slot)) {
			continue
		}
		if len(hits)%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		score := likeness.score(notes.Pitches[slot:slot+len(pitches)], notes.Onsets[slot:slot+len(pitches)])
		hits = append(hits, scored{slot: uint32(slot), notes: uint32(len(pitches)), score: score, isomorphic: true})
	}
	return hits, nil
}

// Scores of notes fall in bands, so that a true transposition always comes first, whatever its rhythm.
const (
	leastTransposed = 0.92
	mostOtherwise   = 0.91
)

// likeness scores passages that are known to have a melody's shape.
type likeness struct {
	pitches []uint8
	times   []float32 // from each note to the next; nil without rhythm
	rarity  float32   // 0 to 1: how little chance there is of the shape alone
}

// rhythmNotes is how many notes of a long melody have their rhythm compared.
const rhythmNotes = 64

func newLikeness(melody Melody) likeness {
	l := likeness{pitches: melody.pitches(), rarity: ramp(float32(len(melody.changes().Notes)), 3, 11)}
	for i := 1; melody.Timed && i < min(len(melody.Notes), rhythmNotes); i++ {
		l.times = append(l.times, float32(melody.Notes[i].Start-melody.Notes[i-1].Start))
	}
	return l
}

func (l likeness) score(pitches []uint8, onsets []uint32) float32 {
	sameSteps := 0
	for i := 1; i < len(pitches); i++ {
		if pitches[i]-pitches[i-1] == l.pitches[i]-l.pitches[i-1] {
			sameSteps++
		}
	}
	rhythm := l.rhythm(onsets)
	if sameSteps == len(pitches)-1 {
		return leastTransposed + (1-leastTransposed)*rhythm
	}
	intervals := float32(sameSteps) / float32(len(pitches)-1)
	return mostOtherwise * (0.3 + 0.15*rhythm + l.rarity*(0.15+0.3*rhythm) + 0.1*intervals)
}

// rhythm is 1 if the onsets are the melody's at some tempo, and falls to 0 as they differ.
func (l likeness) rhythm(onsets []uint32) float32 {
	if len(l.times) == 0 {
		return 1
	}
	var total, misses float32
	for _, time := range l.times {
		total += time
	}
	pace := total / float32(max(onsets[len(l.times)]-onsets[0], 1))
	for i, time := range l.times {
		misses += timingMiss(time, pace*float32(onsets[i+1]-onsets[i]))
	}
	return 1 - misses/float32(len(l.times))
}

// timingMiss is 0 for a time as expected and near 1 for one far off.
func timingMiss(time, expected float32) float32 {
	return saturating(time-expected, 0.04+0.22*max(time, expected))
}

// ramp rises from 0 at low to 1 at high.
func ramp(x, low, high float32) float32 { return min(max((x-low)/(high-low), 0), 1) }

// judgeNotes trusts a score more the longer the melody is, and the further the score stands above chance.
func judgeNotes(melody Melody) judge {
	changes := float64(len(melody.changes().Notes))
	if melody.Timed {
		changes *= 1.3 // rhythm tells tunes apart too
	}
	return func(score, chance float64) Confidence {
		// What the best wrong tune of a large collection reaches, for when there are too few files to tell.
		expected := min(0.25+4.6/changes, 1)
		margin := score - max(min(chance, expected+0.15), expected)
		switch {
		case margin >= 0.14 && score >= 0.55:
			return Strong
		case margin >= 0.05 || score >= leastTransposed:
			return Possible
		}
		return Weak
	}
}

// Contour returns every place where a line goes up, down or stays as the contour says.
func Contour(ctx context.Context, c *catalog.Catalog, contour pitch.Contour, options Options) ([]Match, error) {
	if err := needNotes(len(contour)+1, minRankedNotes); err != nil {
		return nil, err
	}
	within, notes := newScope(c, options), c.Slots()
	var hits []scored
	pending := []index.Locus{c.Tree.Root()}
	for steps := 0; len(pending) > 0; steps++ {
		if steps%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if at.Length() <= len(contour) {
			for branch := range c.Tree.Branches(at) {
				if follows(c.Tree.Example(branch), contour) {
					pending = append(pending, branch)
				}
			}
			continue
		}
		for slot := range c.Occurrences(at) {
			if within.hasSlot(uint32(slot)) {
				// Contours are mostly written of a tune's opening, or else of a phrase's.
				score := 0.9 + 0.1*phraseStart(&notes, slot) - 0.1*float32(notesBefore(&notes, slot, 1))
				hits = append(hits, scored{slot: uint32(slot), notes: uint32(at.Length()), score: score})
			}
		}
	}
	return rankFiles(c, hits, options, keepAll, judgeContour(len(contour), notes.Len())), nil
}

// follows reports whether the last step of a shape is the contour's.
func follows(shape []uint8, contour pitch.Contour) bool {
	last := len(shape) - 1
	return last == 0 || contour[last-1] == pitch.Step(min(max(int(shape[last])-int(shape[last-1]), -1), 1))
}

// judgeContour goes by how many matches chance would give, since a contour either fits or does not.
func judgeContour(steps, slots int) judge {
	const choicesPerStep = 2.4 // fewer than three, as repeats are rarer than moves
	byChance := float64(slots) / math.Pow(choicesPerStep, float64(steps))
	return func(_, chance float64) Confidence {
		switch {
		case byChance < 0.02 && chance == 0:
			return Strong
		case byChance < 2:
			return Possible
		}
		return Weak
	}
}
