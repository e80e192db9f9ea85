package played

import (
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/pitch"
)

// The careful alignment of played notes lists every pair of a query note and a score note that could be the
// same, near where a guess expects it, and finds by dynamic programming the best chain of pairs in order.

type pair struct {
	query, note  int32
	before       int32   // the pair before it in its best chain, or -1
	time, onset  float32 // seconds in the query, and in the score from the guess
	passed, next float32 // the sum of passCost for the notes of the line before it, and with it
	total        float32 // its own worth, and then that of the best chain that ends in it
}

type chain struct {
	score    float32 // 0 to 1
	from, to uint32  // onsets of the first and last notes of the score
	fit      search.Alignment
}

// chainRules says what it costs to go from one pair to the next.
type chainRules struct {
	lookBack int32   // query notes
	timing   float32 // for a wait far from the written one
	skip     float32 // for each note that only one side has; 0 if the score's notes are not a single line
}

var (
	lineRules    = chainRules{lookBack: 4, timing: 0.6, skip: 0.3}
	textureRules = chainRules{lookBack: 8, timing: 0.9}
)

type aligner struct {
	pairs  []pair
	path   []pair
	passed []float32
}

// nearMiss is the worth of a note by how many semitones it is out: a slip, the other mode, or the wrong octave.
var nearMiss = [...]float32{0: 1, 1: 0.4, 2: 0.15, 12: 0.8, 24: 0.8}

// maxPairs bounds the pairs of one query note, against lines that hold a single pitch.
const maxPairs = 24

// alongLine aligns a melody with one line, whose note at start the guess names.
func (c *aligner) alongLine(query []struck, line *catalog.Reader, start int, g guess, timed bool) chain {
	c.pairs = c.pairs[:0]
	anchor, origin := indexAt(query, g.time), line.Onset(start)
	first := max(start-anchor-maxPairs/2, 0)
	c.passed = append(c.passed[:0], 0)
	for j := first; j <= min(start+len(query)-anchor+maxPairs/2, line.Len()-1); j++ {
		c.passed = append(c.passed, c.passed[j-first]+passCost(line, j))
	}
	for i, note := range query {
		spread := min(4+max(i-anchor, anchor-i)/2, maxPairs/2)
		for j := max(start+i-anchor-spread, 0); j <= min(start+i-anchor+spread, line.Len()-1); j++ {
			if off := note.offFrom(int(line.Pitch(j)) - g.shift); off < len(nearMiss) && nearMiss[off] > 0 {
				c.add(i, note, j, line.Onset(j), origin, nearMiss[off])
				c.pairs[len(c.pairs)-1].passed, c.pairs[len(c.pairs)-1].next = c.passed[j-first], c.passed[j-first+1]
			}
		}
	}
	rules := lineRules
	if !timed {
		rules.timing = 0
	}
	return c.result(c.link(rules, g.pace)/float32(len(query)), line, g)
}

// passCost is the share of a skip that it costs to leave a note of a line out of a query. Few people write down
// the accompaniment, an ornament, or every stroke of a repeated note.
func passCost(line *catalog.Reader, note int) float32 {
	const ornament = 110 // milliseconds
	cost := 0.4 + 0.6*float32(line.Tune(note))/pitch.MaxTune
	if note > 0 && line.Pitch(note) == line.Pitch(note-1) || note+1 < line.Len() && line.Onset(note+1)-line.Onset(note) < ornament {
		cost *= 0.6
	}
	return cost
}

// amongAll aligns notes, chords too, with all the notes of a score. Those that the query lacks cost nothing,
// so in a thick texture a note is worth less: there is a fair chance of finding it anyway.
func (c *aligner) amongAll(query []struck, all *catalog.Reader, origin uint32, g guess) chain {
	c.pairs = c.pairs[:0]
	const chanceEachSecond = 0.14 // of finding a note, for each time a second that its pitch is struck
	const belowLine = 0.95        // a tune that is a line of its own is the better match
	anchor := query[indexAt(query, g.time)]
	for i, note := range query {
		wait, cut := note.time-g.time, (note.cut-anchor.cut)/2
		expected, spread := float32(origin)+(wait+cut)*1000/g.pace, (0.5+search.TempoSlack*num.Abs(wait)+num.Abs(cut))*1000/g.pace
		from := all.Search(uint32(max(expected-spread, 0)))
		first := len(c.pairs)
		for j := from; j < min(all.Len(), from+maxPairs*maxFollowed) && float32(all.Onset(j)) <= expected+spread && len(c.pairs)-first < maxPairs; j++ {
			if note.offFrom(int(all.Pitch(j))-g.shift) == 0 {
				c.add(i, note, j, all.Onset(j), origin, 1)
			}
		}
		perSecond := float32(len(c.pairs)-first-1) / (2 * spread * g.pace / 1000)
		for k := first; k < len(c.pairs); k++ {
			c.pairs[k].total = 1 / (1 + chanceEachSecond*perSecond)
		}
	}
	return c.result(belowLine*c.link(textureRules, g.pace)/float32(len(query)), all, g)
}

func (c *aligner) add(i int, note struck, j int, onset, origin uint32, worth float32) {
	c.pairs = append(c.pairs, pair{query: int32(i), note: int32(j), before: -1, time: note.time, onset: search.SecondsBetween(origin, onset), total: worth})
}

// link finds the best chain, leaves it in path, and returns its worth at the tempo that suits it.
func (c *aligner) link(rules chainRules, pace float32) float32 {
	best := -1
	for k := range c.pairs {
		to, gain := &c.pairs[k], float32(0)
		for b := k - 1; b >= 0 && to.query-c.pairs[b].query <= rules.lookBack; b-- {
			if from := &c.pairs[b]; from.total > gain && rules.allows(from, to) {
				if through := from.total - rules.cost(from, to, pace); through > gain {
					gain, to.before = through, int32(b)
				}
			}
		}
		if to.total += gain; best < 0 || to.total > c.pairs[best].total {
			best = k
		}
	}
	c.path = c.path[:0]
	for k := best; k >= 0; k = int(c.pairs[k].before) {
		c.path = append(c.path, c.pairs[k])
	}
	slices.Reverse(c.path)
	if len(c.path) < search.MinRankedNotes {
		return 0
	}
	var tempo search.PaceMeter
	for k := 1; k < len(c.path); k++ {
		tempo.Add(c.path[k].time-c.path[k-1].time, c.path[k].onset-c.path[k-1].onset)
	}
	last := c.path[len(c.path)-1]
	total, overall := last.total, tempo.Pace()
	for k := 1; k < len(c.path); k++ {
		total += rules.cost(&c.path[k-1], &c.path[k], pace) - rules.cost(&c.path[k-1], &c.path[k], overall)
	}
	return max(total, last.total)
}

func (r chainRules) allows(from, to *pair) bool {
	if r.skip > 0 {
		return from.query < to.query && from.note < to.note
	}
	// The notes of a chord may come in any order.
	return from.query < to.query && from.note != to.note && from.onset <= to.onset+0.03
}

func (r chainRules) cost(from, to *pair, pace float32) float32 {
	uneven := float32((to.note - from.note) - (to.query - from.query))
	cost := -r.skip * uneven
	if uneven > 0 && r.skip > 0 {
		cost = r.skip * uneven * (to.passed - from.next) / float32(to.note-from.note-1)
	}
	if r.timing > 0 {
		cost += r.timing * search.TimingMiss(to.time-from.time, pace*(to.onset-from.onset))
	}
	return cost
}

func (c *aligner) result(score float32, notes *catalog.Reader, g guess) chain {
	if score <= 0 {
		return chain{}
	}
	result := chain{score: min(score, 1), from: notes.Onset(int(c.path[0].note)), fit: search.Alignment{Shift: float64(g.shift)}}
	result.fit.Anchors = make([]search.Anchor, 0, len(c.path))
	for _, p := range c.path {
		if onset := notes.Onset(int(p.note)); onset > result.to || len(result.fit.Anchors) == 0 {
			result.to = onset
			result.fit.Anchors = append(result.fit.Anchors, search.Anchor{Query: float64(p.time), Score: float64(onset) / 1000})
		}
	}
	return result
}
