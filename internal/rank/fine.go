package rank

import (
	"math"
	"sync"

	"melodyfind/internal/catalog"
	"melodyfind/internal/kernel"
)

// The fine alignment gives each note of a line a run of the hum's frames. A run costs the distance of its frames
// from the note's pitch, plus the distance of its length from the written one, less a reward if it starts on an
// attack. Dynamic programming finds the cheapest cut, with each note within half of kernel.Width frames of
// where its placement expects it.

const (
	reach      = kernel.Width / 2
	longestRun = 127 // frames
	maxWritten = int(maxHeld/frameStep*2)/2 + 2
	impossible = float32(1e9)

	// rowGap of impossible costs lies before and after each row, so that a run may reach outside it.
	rowGap    = longestRun + 1
	rowStride = rowGap + kernel.Width
	// frameGap extends the arrays by frame to wherever a laid out note can fall.
	frameGap = 2*reach + 2*maxWritten

	pitchUnits = 8 // to a semitone, in the table of frame costs
	pitchRange = 32 * pitchUnits
)

// lengthCosts[w][n] is the cost of giving n frames to a note written as w. Giving it none drops the note.
var lengthCosts = sync.OnceValue(makeLengthCosts)

func makeLengthCosts() *[maxWritten + 1][]float32 {
	var table [maxWritten + 1][]float32
	for w := range table {
		costs := make([]float32, min(int(P.MaxStretch*float64(w))+20, longestRun)+1)
		for n := range costs {
			ratio := math.Log((float64(n) + P.LengthKnee) / (float64(w) + P.LengthKnee))
			weight := P.LongWeight
			if ratio < 0 {
				weight = P.ShortWeight / (1 + P.RushWeight*max(0, float64(w)*frameStep-0.5))
			}
			costs[n] = float32(weight * math.Log1p(ratio*ratio/(P.LengthSpread*P.LengthSpread)))
		}
		costs[0] += float32(P.DropCost)
		costs[1] += float32(P.DropCost)
		table[w] = costs
	}
	return &table
}

// run is the frames that one note is given.
type run struct {
	from, to int
	expected int     // frame at which its placement has it start
	written  int     // frames
	target   float32 // pitch
	pitch    uint8   // as written
}

// alignment is a hum cut into the notes of a line.
type alignment struct {
	first int // slot
	runs  []run
	cost  float32
}

type fineAligner struct {
	hum   *hum
	notes catalog.Notes

	// Both are indexed by frameGap + frame.
	cutCosts   []float32
	frameCosts [2*pitchRange + 1][]float32 // running totals, for each target pitch; made when first needed

	laid []written
	runs []run
	rows []float32
}

func newFineAligner(notes catalog.Notes, h *hum) *fineAligner {
	f := &fineAligner{hum: h, notes: notes, cutCosts: make([]float32, len(h.pitches)+2*frameGap)}
	for i := range f.cutCosts {
		f.cutCosts[i] = impossible
	}
	for frame := 1; frame < len(h.pitches); frame++ {
		attack := max(h.attacks[frame], float32(P.AttackSpread)*max(h.attacks[frame-1], h.attacks[min(frame+1, len(h.pitches)-1)]))
		f.cutCosts[frameGap+frame] = float32(P.CutCost) - float32(P.AttackReward)*attack
	}
	return f
}

func (f *fineAligner) costsAt(target float32) []float32 {
	level := min(max(int((target-float32(f.hum.centre))*pitchUnits+pitchRange+0.5), 0), 2*pitchRange)
	if f.frameCosts[level] == nil {
		rounded := float32(f.hum.centre) + float32(level-pitchRange)/pitchUnits
		totals, total := make([]float32, len(f.cutCosts)), float32(0)
		spread := float32(P.PitchSpread * P.PitchSpread)
		for frame, p := range f.hum.pitches {
			squared := (p - rounded) * (p - rounded)
			total += f.hum.weights[frame] * squared / (squared + spread)
			totals[frameGap+frame+1] = total
		}
		for i := frameGap + len(f.hum.pitches); i < len(totals); i++ {
			totals[i] = total
		}
		f.frameCosts[level] = totals
	}
	return f.frameCosts[level]
}

// align cuts the hum to a placement. The runs are valid until the next call; there are none if the line cannot cover the hum.
func (f *fineAligner) align(p *placement, drift float32) alignment {
	frames := len(f.hum.pitches)
	var first int
	f.laid, first = layOut(f.laid[:0], &f.notes, p, -reach*frameStep, float32(frames+reach)*frameStep)
	f.runs = f.runs[:0]
	frameOf := func(note written) int { return int(note.start/frameStep+float32(4*maxFrames)+0.5) - 4*maxFrames }
	for i, note := range f.laid[:len(f.laid)-1] {
		start := frameOf(note)
		f.runs = append(f.runs, run{
			expected: start, written: frameOf(f.laid[i+1]) - start, pitch: note.pitch,
			target: p.key + p.scale*float32(note.pitch) + drift*(note.start-float32(frames)*frameStep/2),
		})
	}
	if len(f.runs) == 0 {
		return alignment{cost: impossible}
	}
	last, start, cost := f.fillRows(first)
	if cost >= impossible/2 {
		return alignment{cost: impossible}
	}
	skipped := f.traceBack(last, start)
	return alignment{first: first + skipped, runs: f.runs[skipped : last+1], cost: cost}
}

// row returns, for each frame at which a note may start, the least cost of the frames before it.
// From that the note's running total of frame costs is already subtracted.
func (f *fineAligner) row(note int) *[kernel.Width]float32 {
	return (*[kernel.Width]float32)(f.rows[note*rowStride+rowGap:])
}

// fillRows returns the best last note, the frame at which it starts, and the total cost.
func (f *fineAligner) fillRows(first int) (last, start int, best float32) {
	for len(f.rows) < len(f.runs)*rowStride+rowGap {
		f.rows = append(f.rows, impossible)
	}
	frames, lengths := len(f.hum.pitches), lengthCosts()
	best = impossible
	var earlier []float32
	for note, r := range f.runs {
		row, low, totals := f.row(note), r.expected-reach, f.costsAt(r.target)
		if note == 0 {
			for i := range row {
				row[i] = impossible
			}
		} else {
			previous := f.runs[note-1]
			costs := lengths[previous.written]
			kernel.MinPlus(row, f.rows[(note-1)*rowStride+rowGap+previous.written-(len(costs)-1):], costs)
			at := frameGap + low
			cuts, before, own := (*[kernel.Width]float32)(f.cutCosts[at:]), (*[kernel.Width]float32)(earlier[at:]), (*[kernel.Width]float32)(totals[at:])
			for i := range row {
				row[i] += cuts[i] + before[i] - own[i]
			}
		}
		if low <= 0 && -low < kernel.Width {
			row[-low] = float32(P.StartCost) * (1 - phraseStart(&f.notes, first+note))
		}
		// The hum may stop anywhere in its last note.
		costs := lengths[r.written]
		for frame := max(low, frames-len(costs)+1, 0); frame < min(low+kernel.Width, frames); frame++ {
			if cost := row[frame-low] + totals[frameGap+frames] + costs[max(frames-frame, r.written, 2)]; cost < best {
				last, start, best = note, frame, cost
			}
		}
		earlier = totals
	}
	return last, start, best
}

// traceBack fills in the frames of each run from the last one back, and returns the note that has frame 0.
func (f *fineAligner) traceBack(note, start int) int {
	f.runs[note].from, f.runs[note].to = start, len(f.hum.pitches)
	for ; start > 0 && note > 0; note-- {
		previous := &f.runs[note-1]
		at := (note-1)*rowStride + rowGap + start - (previous.expected - reach)
		best, bestLength := float32(math.MaxFloat32), 0
		for length, cost := range lengthCosts()[previous.written] {
			if total := f.rows[at-length] + cost; total < best {
				best, bestLength = total, length
			}
		}
		previous.from, previous.to = max(start-bestLength, 0), start
		start = previous.from
	}
	return note
}

// phraseStart says how likely a phrase is to start at a slot, from 0 to 1: how long the note before it
// lasts, against the notes around.
func phraseStart(notes *catalog.Notes, slot int) float32 {
	onsets := notes.Onsets
	if slot == 0 || onsets[slot-1] == catalog.LineEnd {
		return 1
	}
	const around = 4
	end := slot
	for end < slot+around && onsets[end+1] != catalog.LineEnd {
		end++
	}
	if end == slot {
		return 0
	}
	usual := float32(onsets[end]-onsets[slot])/float32(end-slot) + 1
	before := float32(onsets[slot] - onsets[slot-1])
	rest := max(before-float32(notes.Lengths[slot-1]), 0)
	return min(max((before+float32(P.RestGain)*rest)/usual-1, 0)/float32(P.PhraseFull), 1)
}
