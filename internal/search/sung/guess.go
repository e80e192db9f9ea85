package sung

import (
	"encoding/binary"
	"math"

	"melodyfind/internal/search"
	"melodyfind/internal/search/sung/kernel"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

// guess lays a hum over a line: one note of the line falls at a time of the hum, at some tempo and in some key.
type guess struct {
	slot int
	time float32 // seconds into the hum
	pace float32 // seconds of the hum for each second of the line

	key, scale, drift float32 // see pitchOf
	cost              float32 // of the quick test
}

// How far a singer may squeeze or stretch intervals.
const minScale, maxScale = 0.6, 1.5

// pitchOf returns how a written pitch is expected to be sung, some seconds after the middle of the hum.
func (g *guess) pitchOf(written uint8, fromMiddle float32) float32 {
	return g.key + g.scale*float32(written) + g.drift*fromMiddle
}

const maxHeld = 2.0

// heldTime is how long a singer is expected to give to a written time, in seconds. Few wait out long notes or rests.
func heldTime(written float32) float32 {
	const patience, shareBeyond = 1.0, 0.4
	if written <= patience {
		return written
	}
	return min(patience+shareBeyond*(written-patience), maxHeld)
}

// paceAt returns the pace at which the changes from a note on take as long as a window's.
func paceAt(line *catalog.Reader, note int, changes []search.Change) float32 {
	const steps, longest = 5, 1.3
	var sung, written float32
	for i := range min(len(changes)-1, steps) {
		next := line.NextChange(note)
		if next == line.Len() {
			break
		}
		sung += min(float32(changes[i+1].Onset-changes[i].Onset), longest)
		written += min(search.SecondsBetween(line.Onset(note), line.Onset(next)), longest)
		note = next
	}
	return sung / max(written, 0.001)
}

// written is a note of a line as a guess expects it in the hum.
type written struct {
	start float32 // seconds into the hum
	pitch uint8
}

// maxLaidOut bounds the notes on each side of a guess, against lines of absurdly quick ones.
const maxLaidOut = 160

// layOut appends the notes of the line that fall from one time to another, and then the end of the
// last of them. It opens that line, and returns the number of the first.
func (g *guess) layOut(into []written, line *catalog.Reader, from, to float32) (laid []written, first int) {
	anchor, perMillisecond := line.MoveTo(g.slot), g.pace/1000
	note, time, onset := anchor, g.time, line.Onset(anchor)
	for time > from && note > max(anchor-maxLaidOut, 0) {
		note--
		earlier := line.Onset(note)
		time, onset = time-heldTime(float32(onset-earlier)*perMillisecond), earlier
	}
	first = note
	for end := min(anchor+maxLaidOut, line.Len()); time < to && note < end; note++ {
		into = append(into, written{time, line.Pitch(note)})
		if note+1 < line.Len() {
			next := line.Onset(note + 1)
			time, onset = time+heldTime(float32(next-onset)*perMillisecond), next
		} else {
			time += heldTime(float32(line.Length(note)) * perMillisecond)
		}
	}
	return append(into, written{start: time}), first
}

const (
	quickStep      = 3 // frames of the hum to a coarse frame, at least
	maxQuickFrames = 128
	quickMargin    = kernel.Band / 2

	// Pitches are bytes, in quarters of a semitone about the hum's centre.
	quickUnits, quickCentre = 4, 128
	quickLimit              = 17 // the most that a frame costs
	quickBend               = 6

	// These are added to a cost that runs from 0 to 1, for a scale or a pace of 2, and for starting in mid-line.
	quickScaleCost, quickPaceCost, quickMidLineCost = 0.1, 0.055, 0.02
)

// quickTester scores a guess in under a microsecond, by time warping on coarse frames.
type quickTester struct {
	line   *catalog.Reader
	centre float32
	step   float32 // seconds
	frames []kernel.Frame
	limits float32                         // the most that the frames can cost
	totals [maxQuickFrames + 1]num.Moments // of the frames before each, about the centre

	laid     []written
	edges    [2*maxLaidOut + 1]int // the rendered frame at which each laid out note starts
	rendered [maxQuickFrames + 2*kernel.Band]uint8
}

func newQuickTester(line *catalog.Reader, h *hum) *quickTester {
	group := max(quickStep, (len(h.pitches)+maxQuickFrames-1)/maxQuickFrames)
	r := &quickTester{line: line, centre: float32(h.centre), step: float32(group) * frameStep}
	for from := 0; from < len(h.pitches); from += group {
		// The steadiest frame speaks for its group: a mean would invent pitches between two notes.
		steadiest, weight := from, float32(0)
		for i := from; i < min(from+group, len(h.pitches)); i++ {
			weight += h.weights[i] / float32(group)
			if h.weights[i] > h.weights[steadiest] {
				steadiest = i
			}
		}
		offset, limit := h.pitches[steadiest]-r.centre, uint8(quickLimit*num.Ramp(weight, 0, 2.0/3)+0.5)
		r.frames = append(r.frames, kernel.Frame{Pitch: quickPitch(offset), Limit: limit})
		r.limits += float32(limit)
		r.totals[len(r.frames)] = r.totals[len(r.frames)-1]
		r.totals[len(r.frames)].Add(weight, offset)
	}
	return r
}

func quickPitch(offset float32) uint8 {
	return uint8(min(max(int(offset*quickUnits+quickCentre+0.5), 0), math.MaxUint8))
}

// test fills in the key, scale and cost of a guess. It fails if the line covers little of the hum.
func (r *quickTester) test(g *guess) bool {
	margin, perSecond := quickMargin*r.step, 1/r.step
	var first int
	r.laid, first = g.layOut(r.laid[:0], r.line, -margin, float32(len(r.frames))*r.step+margin)
	for i, note := range r.laid {
		r.edges[i] = min(max(int(note.start*perSecond+quickMargin+0.5), 0), len(r.frames)+kernel.Band)
	}
	if !r.fitKey(g) {
		return false
	}
	r.render(g)
	g.cost = float32(kernel.Warp(r.frames, r.rendered[:], quickBend))/max(r.limits, 1) +
		quickScaleCost*farFromOne(g.scale) + quickPaceCost*farFromOne(g.pace)
	if r.laid[0].start < -margin/2 || first > 0 {
		g.cost += quickMidLineCost
	}
	return true
}

func farFromOne(ratio float32) float32 {
	if ratio < 1 {
		return 1/ratio - 1
	}
	return ratio - 1
}

// fitKey gives the laid out notes the mean and the spread of the frames that they cover.
func (r *quickTester) fitKey(g *guess) bool {
	const middleC = 60 // keeps the sums small
	totalAt := func(note int) *num.Moments { return &r.totals[min(max(r.edges[note]-quickMargin, 0), len(r.frames))] }
	var line num.Moments
	first := totalAt(0)
	last := first
	for i, note := range r.laid[:len(r.laid)-1] {
		next := totalAt(i + 1)
		line.Add(next.Weight-last.Weight, float32(note.pitch)-middleC)
		last = next
	}
	if line.Weight <= r.totals[len(r.frames)].Weight/3 {
		return false
	}
	sung := num.Moments{Weight: last.Weight - first.Weight, Sum: last.Sum - first.Sum, Squares: last.Squares - first.Squares}
	const byChance, leastVariance = 0.1, 0.1 // of the ratio of spreads; of a line that holds one pitch
	ratio := float32(math.Sqrt(float64((sung.Variance() + leastVariance) / (line.Variance() + leastVariance))))
	g.scale = min(max(ratio-min(max(ratio-1, -byChance), byChance), minScale), maxScale)
	g.key = r.centre + sung.Mean() - g.scale*(line.Mean()+middleC)
	return true
}

// render writes the laid out notes as frames, a word at a time. What one spills past its end, the next overwrites.
func (r *quickTester) render(g *guess) {
	notes, key := r.laid[:len(r.laid)-1], g.key-r.centre
	clear(r.rendered[:r.edges[0]])
	for i, note := range notes {
		word := uint64(quickPitch(key+g.scale*float32(note.pitch))) * 0x0101010101010101
		binary.LittleEndian.PutUint64(r.rendered[r.edges[i]:], word)
		for at := r.edges[i] + 8; at < r.edges[i+1]; at += 8 {
			binary.LittleEndian.PutUint64(r.rendered[at:], word)
		}
	}
	clear(r.rendered[r.edges[len(notes)]:])
}
