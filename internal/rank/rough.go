package rank

import (
	"encoding/binary"
	"math"

	"melodyfind/internal/catalog"
	"melodyfind/internal/kernel"
)

const (
	roughStep      = 3 // frames of the hum to a rough frame, at least
	maxRoughFrames = 128
	roughMargin    = kernel.Band / 2

	// Pitches are bytes, in quarters of a semitone about the hum's centre.
	roughUnits, roughCentre = 4, 128
	roughLimit              = 17 // the most that a frame costs
	roughBend               = 6

	// These are added to a cost that runs from 0 to 1, for a scale or a pace of 2, and for starting in mid-line.
	roughScaleCost, roughPaceCost, roughMidLineCost = 0.1, 0.055, 0.02
)

// roughAligner scores a placement in under a microsecond, by time warping on coarse frames.
type roughAligner struct {
	notes  catalog.Notes
	centre float32
	step   float32 // seconds
	frames []kernel.Frame
	limits float32                     // the most that the frames can cost
	totals [maxRoughFrames + 1]moments // of the frames before each, about the centre

	laid  []written
	edges [2*maxLaidOut + 1]int // the frame of the tune at which each laid out note starts
	tune  [maxRoughFrames + 2*kernel.Band]uint8
}

func newRoughAligner(notes catalog.Notes, h *hum) *roughAligner {
	group := max(roughStep, (len(h.pitches)+maxRoughFrames-1)/maxRoughFrames)
	r := &roughAligner{notes: notes, centre: float32(h.centre), step: float32(group) * frameStep}
	for from := 0; from < len(h.pitches); from += group {
		// The steadiest frame speaks for its group: a mean would invent pitches between two notes.
		steadiest, weight := from, float32(0)
		for i := from; i < min(from+group, len(h.pitches)); i++ {
			weight += h.weights[i] / float32(group)
			if h.weights[i] > h.weights[steadiest] {
				steadiest = i
			}
		}
		offset, limit := h.pitches[steadiest]-r.centre, uint8(roughLimit*ramp(weight, 0, 2.0/3)+0.5)
		r.frames = append(r.frames, kernel.Frame{Pitch: roughPitch(offset), Limit: limit})
		r.limits += float32(limit)
		r.totals[len(r.frames)] = r.totals[len(r.frames)-1]
		r.totals[len(r.frames)].add(weight, offset)
	}
	return r
}

func roughPitch(offset float32) uint8 {
	return uint8(min(max(int(offset*roughUnits+roughCentre+0.5), 0), math.MaxUint8))
}

// align fills in the key, scale and cost of a placement. It fails if the line covers little of the hum.
func (r *roughAligner) align(p *placement) bool {
	margin, perSecond := roughMargin*r.step, 1/r.step
	var first int
	r.laid, first = p.layOut(r.laid[:0], &r.notes, -margin, float32(len(r.frames))*r.step+margin)
	for i, note := range r.laid {
		r.edges[i] = min(max(int(note.start*perSecond+roughMargin+0.5), 0), len(r.frames)+kernel.Band)
	}
	if !r.fitKey(p) {
		return false
	}
	r.render(p)
	p.cost = float32(kernel.Warp(r.frames, r.tune[:], roughBend))/max(r.limits, 1) +
		roughScaleCost*farFromOne(p.scale) + roughPaceCost*farFromOne(p.pace)
	if r.laid[0].start < -margin/2 || notesBefore(&r.notes, first, 1) > 0 {
		p.cost += roughMidLineCost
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
func (r *roughAligner) fitKey(p *placement) bool {
	const middleC = 60 // keeps the sums small
	totalAt := func(note int) *moments { return &r.totals[min(max(r.edges[note]-roughMargin, 0), len(r.frames))] }
	var line moments
	first := totalAt(0)
	last := first
	for i, note := range r.laid[:len(r.laid)-1] {
		next := totalAt(i + 1)
		line.add(next.weight-last.weight, float32(note.pitch)-middleC)
		last = next
	}
	if line.weight <= r.totals[len(r.frames)].weight/3 {
		return false
	}
	sung := moments{last.weight - first.weight, last.sum - first.sum, last.squares - first.squares}
	const byChance = 0.1
	ratio := float32(math.Sqrt(float64((sung.variance() + 0.1) / (line.variance() + 0.1))))
	p.scale = min(max(ratio-min(max(ratio-1, -byChance), byChance), minScale), maxScale)
	p.key = r.centre + sung.mean() - p.scale*(line.mean()+middleC)
	return true
}

// render writes the laid out notes as frames, a word at a time. What one spills past its end, the next overwrites.
func (r *roughAligner) render(p *placement) {
	notes, key := r.laid[:len(r.laid)-1], p.key-r.centre
	clear(r.tune[:r.edges[0]])
	for i, note := range notes {
		word := uint64(roughPitch(key+p.scale*float32(note.pitch))) * 0x0101010101010101
		binary.LittleEndian.PutUint64(r.tune[r.edges[i]:], word)
		for at := r.edges[i] + 8; at < r.edges[i+1]; at += 8 {
			binary.LittleEndian.PutUint64(r.tune[at:], word)
		}
	}
	clear(r.tune[r.edges[len(notes)]:])
}
