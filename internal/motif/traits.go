package motif

import "melodyfind/midi"

// Traits is what makes a figure stand out, or else what each of those things weighs.
type Traits [traitCount]float64

// Shares and strengths are means over the occurrences, from 0 to 1. Counts and times are logarithms.
const (
	times          = iota // that it is heard
	freshTimes            // not counting those in the return of a section
	pitchLevels           // at which it is heard
	size                  // in notes
	span                  // in seconds
	spanSquared           // with span, says what span is best
	barSpan               // in bars
	barSpanSquared        // likewise
	opens                 // a phrase
	closes                // a phrase
	straddles             // boundaries
	startsAnew            // what leads to it differs from time to time
	endsAnew              // what follows it differs
	answered              // it returns very soon
	startsOnDownbeat
	endsOnAccent
	keepsMetre // it starts at the same place in the bar
	tuneful
	inLine
	leaping   // intervals are over an octave, as when a line hops between voices
	repeating // notes have the pitch of the one before
	looped
	faithful // it keeps its intervals

	// The rest are measured only of a whole family (fame.go).
	plainTimes // that it is heard all but unaltered
	scattered  // no one voice has it
	hooks      // the strength of its best entry, as hums are ranked by it
	heldLast   // its last note is long
	strays     // its first note ends the phrase before, or its last two begin the next
	restAfter
	inSection
	headsSection
	closesSection
	lastsToEnd // of the piece

	// These are of its first occurrence, which is the one that is shown.
	opensPiece
	opensMelody
	lateEntry // in bars
	firstOpens
	onTop
	variety      // of pitches
	changesHands // by a leap
	intrudes     // a note starts while the one before is held, as an accompaniment does
	skips        // it falls silent for a note that is heard on top
	traitCount
)

// TraitNames is for the program that fits the weights.
var TraitNames = [traitCount]string{
	"times", "freshTimes", "pitchLevels", "size", "span", "spanSquared", "barSpan", "barSpanSquared", "opens", "closes",
	"straddles", "startsAnew", "endsAnew", "answered", "startsOnDownbeat", "endsOnAccent", "keepsMetre", "tuneful", "inLine", "leaping",
	"repeating", "looped", "faithful", "plainTimes", "scattered", "hooks", "heldLast", "strays", "restAfter", "inSection", "headsSection",
	"closesSection", "lastsToEnd", "opensPiece", "opensMelody", "lateEntry", "firstOpens", "onTop", "variety", "changesHands", "intrudes",
	"skips",
}

// Weights turn traits into log odds, for each of the questions that are asked of them.
type Weights [4]Traits

// The questions are whether:
const (
	Figure = iota // a figure belongs on the shortlist
	Marked        // an analyst would mark a family
	Theme         // it is what a piece is known by
	Title         // it is what a song is known by
)

// Rated is a figure or a family, measured.
type Rated struct {
	Traits      Traits
	Prior       float64       // the log odds that are not fitted
	Occurrences [][]midi.Note // only for the fit; a figure has one note for each, as long as the whole
}

func (r *Rated) odds(weights *Traits) float64 {
	odds := r.Prior
	for i, trait := range r.Traits {
		odds += weights[i] * trait
	}
	return odds
}
