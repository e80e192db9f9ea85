package sung

import (
	"encoding/binary"
	"math"

	"melodyfind/internal/search/sung/kernel"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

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
