package rank

import (
	"encoding/binary"
	"math"

	"melodyfind/internal/catalog"
	"melodyfind/internal/kernel"
)

// placement lays a query over a line: one note of the line falls at a time of the query, at some tempo.
type placement struct {
	slot  uint32
	time  float32 // seconds into the query
	pace  float32 // seconds of the query for each second of the line
	key   float32 // the query's pitch is key + scale × the line's
	scale float32
	cost  float32
}

// heldTime is how long a singer is expected to give to a written time, in seconds. Few wait out long notes or rests.
func heldTime(written float32) float32 {
	return min(written, float32(P.HoldKnee)+float32(P.HoldSlope)*(written-float32(P.HoldKnee)), maxHeld)
}

const maxHeld = 2.0

// paceAt returns the pace at which a window takes as long as the changes from a slot on, or 0 if the line ends first.
func paceAt(notes *catalog.Notes, slot int, changes []change) float32 {
	var sung, written float32
	steps := min(len(changes)-1, int(P.PaceSteps))
	for i := range steps {
		from := slot
		for notes.Pitches[slot] == notes.Pitches[from] && notes.Onsets[slot] != catalog.LineEnd {
			slot++
		}
		if notes.Onsets[slot] == catalog.LineEnd {
			break
		}
		sung += min(float32(changes[i+1].onset-changes[i].onset), float32(P.PaceCap))
		written += min(float32(notes.Onsets[slot]-notes.Onsets[from])/1000, float32(P.PaceCap))
	}
	if written == 0 {
		return 0
	}
	return sung / written
}

// written is a note of a line as a placement expects it in the query.
type written struct {
	start float32 // seconds into the query
	pitch uint8
}

// maxLaidOut bounds the notes on each side of a placement, against lines of absurdly quick ones.
const maxLaidOut = 160

// layOut appends the notes of a placement's line that fall from one time to another, and then the end of the
// last of them. It returns the slot of the first.
func layOut(into []written, notes *catalog.Notes, p *placement, from, to float32) (laid []written, first int) {
	onsets, perMillisecond := notes.Onsets, p.pace/1000
	slot, time := int(p.slot), p.time
	for time > from && slot > 0 && onsets[slot-1] != catalog.LineEnd && int(p.slot)-slot < maxLaidOut {
		slot--
		time -= heldTime(float32(onsets[slot+1]-onsets[slot]) * perMillisecond)
	}
	first = slot
	for ; time < to && onsets[slot] != catalog.LineEnd && slot-int(p.slot) < maxLaidOut; slot++ {
		into = append(into, written{time, notes.Pitches[slot]})
		if next := onsets[slot+1]; next != catalog.LineEnd {
			time += heldTime(float32(next-onsets[slot]) * perMillisecond)
		} else {
			time += heldTime(float32(notes.Lengths[slot]) * perMillisecond)
		}
	}
	return append(into, written{start: time}), first
}

const (
	roughStep      = 3 // frames of the hum to a rough frame, at least
	maxRoughFrames = 128
	roughUnits     = 4 // to a semitone
	roughCentre    = 128
	roughMargin    = kernel.Band / 2
)

// roughAligner scores a placement in under a microsecond, by time warping on coarse frames.
type roughAligner struct {
	notes  catalog.Notes
	centre float32
	step   float32 // seconds
	frames []kernel.Frame
	limits float32 // the most that the frames can cost

	// Running totals over the frames, of weight, weighted pitch about the centre, and its square.
	totals [maxRoughFrames + 1]moments

	laid []written
	tune [maxRoughFrames + 2*kernel.Band]uint8
}

type moments struct {
	weight, sum, squares float32
}

func (m *moments) add(weight, value float32) {
	m.weight, m.sum, m.squares = m.weight+weight, m.sum+weight*value, m.squares+weight*value*value
}

func (m moments) mean() float32 { return m.sum / m.weight }

func (m moments) variance() float32 { return max(m.squares/m.weight-m.mean()*m.mean(), 0) }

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
		offset := h.pitches[steadiest] - r.centre
		limit := uint8(float32(P.RoughLimit)*roughUnits*min(1, float32(P.RoughWeight)*weight) + 0.5)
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

// align fills in the key, scale and cost of a placement. The cost is 0 for a perfect match and about 1 at worst.
func (r *roughAligner) align(p *placement) {
	frames, perSecond := len(r.frames), 1/r.step
	margin := roughMargin * r.step
	r.laid, _ = layOut(r.laid[:0], &r.notes, p, -margin, float32(frames)*r.step+margin)

	var edges [2*maxLaidOut + 1]int32
	for i, note := range r.laid {
		edges[i] = int32(min(max(int(note.start*perSecond+roughMargin+0.5), 0), frames+kernel.Band))
	}
	frameAt := func(i int) int { return min(max(int(edges[i])-roughMargin, 0), frames) }
	notes := r.laid[:len(r.laid)-1]
	var line moments
	first := r.totals[frameAt(0)]
	before := first
	for i, note := range notes {
		after := r.totals[frameAt(i+1)]
		line.add(after.weight-before.weight, float32(note.pitch)-60)
		before = after
	}
	if line.weight < r.totals[frames].weight/3 {
		p.cost = 1
		return
	}
	sung := moments{before.weight - first.weight, before.sum - first.sum, before.squares - first.squares}
	p.scale = roughScale(sung, line)
	key := sung.mean() - p.scale*(line.mean()+60)
	p.key = key + r.centre

	clear(r.tune[:edges[0]])
	for i, note := range notes {
		r.fill(int(edges[i]), int(edges[i+1]), roughPitch(key+p.scale*float32(note.pitch)))
	}
	clear(r.tune[edges[len(notes)]:])
	stretch := max(p.scale, 1/p.scale) - 1
	p.cost = float32(kernel.Warp(r.frames, r.tune[:], uint8(P.RoughBend)))/r.limits + float32(P.RoughStretch)*stretch
}

// fill sets frames of the tune a word at a time. What it spills past the end, the next note overwrites.
func (r *roughAligner) fill(from, to int, pitch uint8) {
	word := uint64(pitch) * 0x0101010101010101
	binary.LittleEndian.PutUint64(r.tune[from:], word)
	for from += 8; from < to; from += 8 {
		binary.LittleEndian.PutUint64(r.tune[from:], word)
	}
}

const minScale, maxScale = 0.6, 1.5

// roughScale estimates how much a singer squeezes or stretches intervals. Small differences are taken for chance.
func roughScale(sung, line moments) float32 {
	ratio := float32(math.Sqrt(float64((sung.variance() + 0.1) / (line.variance() + 0.1))))
	dead := float32(P.RoughDead)
	return min(max(ratio-min(max(ratio-1, -dead), dead), minScale), maxScale)
}
