package sung

import (
	"iter"
	"math"
	"slices"
	"sync"

	"melodyfind/internal/search"
	"melodyfind/internal/search/sung/kernel"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/pitch"
)

// The alignment gives each note of a line a run of the hum's frames. A run costs the distance of its frames
// from the note's pitch, plus the distance of its length from the written one, less a reward if it starts on an
// attack. Dynamic programming finds the cheapest cut, with each note within half of kernel.Width frames of
// where its guess expects it. A note that may be accompaniment can be passed over, and the one before lasts through it.

const (
	reach      = kernel.Width / 2
	longestRun = 127 // frames
	maxWritten = 64  // frames; maxHeld and a little for rounding
	impossible = float32(1e9)

	// rowGap of impossible costs lies before and after each row, so that a run may reach outside it.
	rowGap    = longestRun + 1
	rowStride = rowGap + kernel.Width
	// frameGap extends the arrays by frame to wherever a laid out note can fall.
	frameGap = 2*reach + 2*maxWritten

	pitchUnits = 8 // to a semitone, in the table of frame costs
	pitchRange = 32 * pitchUnits
)

// Costs are in frames that are quite out of tune.
const (
	pitchSpread  = 1.2 // semitones off at which a frame costs a half
	cutCost      = 0.7 // for each note
	attackReward = 1.4
	dropCost     = 1 // for a note that gets no frames to speak of
	midPhrase    = 1 // for starting where no phrase does
)

// lengthCosts()[w][n] is the cost of giving n frames to a note written as w.
var lengthCosts = sync.OnceValue(func() *[maxWritten + 1][]float32 {
	const blur, spread, breath = 2.1, 0.25, 20
	var table [maxWritten + 1][]float32
	for w := range table {
		costs := make([]float32, min(2*w+breath, longestRun)+1)
		for n := range costs {
			ratio, weight := math.Log((float64(n)+blur)/(float64(w)+blur)), 1.5
			if ratio < 0 {
				// The longer a note, the more readily it is cut short.
				weight = 1.07 / (1 + max(0, float64(w)*frameStep-0.5))
			}
			costs[n] = float32(weight * math.Log1p(ratio*ratio/(spread*spread)))
		}
		costs[0] += dropCost
		costs[1] += dropCost
		table[w] = costs
	}
	return &table
})

// run is the frames that one note is given.
type run struct {
	from, to int
	expected int     // frame at which its guess has it start
	written  int     // frames
	target   float32 // pitch
	pitch    uint8   // as written
	note     int     // in its line
	tune     float32 // 0 to 1
	passCost float32 // for passing it over; 0 if it cannot be
}

func (r *run) frames() int { return r.to - r.from }

// alignment is a hum cut into the notes of a line.
type alignment struct {
	runs []run // of the notes that are sung
	cost float32
}

type aligner struct {
	hum  *hum
	line *catalog.Reader

	// Both are indexed by frameGap + frame.
	cutCosts   []float32
	frameCosts [2*pitchRange + 1][]float32 // running totals, for each target pitch; made when first needed

	laid      []written
	runs, cut []run // those laid out, and those of the best cut
	sung      []sungNote
	clues     [][NoteClues]float32
	// A note's row has, for each frame at which it may start, the least cost of the frames before it.
	// From that the note's running total of frame costs is already subtracted.
	rows []float32
}

func newAligner(line *catalog.Reader, h *hum) *aligner {
	f := &aligner{hum: h, line: line, cutCosts: slices.Repeat([]float32{impossible}, len(h.pitches)+2*frameGap)}
	for frame := 1; frame < len(h.pitches); frame++ {
		f.cutCosts[frameGap+frame] = cutCost - attackReward*h.attackNear(frame)
	}
	return f
}

func (f *aligner) costsAt(target float32) []float32 {
	level := min(max(int((target-float32(f.hum.centre))*pitchUnits+pitchRange+0.5), 0), 2*pitchRange)
	if f.frameCosts[level] == nil {
		rounded := float32(f.hum.centre) + float32(level-pitchRange)/pitchUnits
		totals, total := make([]float32, len(f.cutCosts)), float32(0)
		for frame, p := range f.hum.pitches {
			total += f.hum.weights[frame] * num.Saturating(p-rounded, pitchSpread)
			totals[frameGap+frame+1] = total
		}
		for i := frameGap + len(f.hum.pitches); i < len(totals); i++ {
			totals[i] = total
		}
		f.frameCosts[level] = totals
	}
	return f.frameCosts[level]
}

// align cuts the hum to a guess. The runs are valid until the next call; there are none if the line cannot cover the hum.
func (f *aligner) align(g *guess) alignment {
	frames := len(f.hum.pitches)
	var first int
	f.laid, first = g.layOut(f.laid[:0], f.line, -reach*frameStep, float32(frames+reach)*frameStep)
	f.runs = f.runs[:0]
	frameOf := func(note written) int { return int(math.Round(float64(note.start / frameStep))) }
	for i, note := range f.laid[:len(f.laid)-1] {
		start := frameOf(note)
		f.runs = append(f.runs, run{
			expected: start, written: frameOf(f.laid[i+1]) - start, pitch: note.pitch,
			note: first + i, tune: float32(f.line.Tune(first+i)) / pitch.MaxTune,
			target: g.pitchOf(note.pitch, f.fromMiddle(start)),
		})
	}
	f.markPassable()
	last, start, cost := f.fillRows()
	if cost >= impossible/2 {
		return alignment{cost: impossible}
	}
	return alignment{runs: f.traceBack(last, start), cost: cost}
}

func rowOf(values []float32, from int) *[kernel.Width]float32 {
	return (*[kernel.Width]float32)(values[from:])
}

// fillRows returns the best last note, the frame at which it starts, and the total cost.
func (f *aligner) fillRows() (last, start int, best float32) {
	for len(f.rows) < len(f.runs)*rowStride+rowGap {
		f.rows = append(f.rows, impossible)
	}
	frames, lengths := len(f.hum.pitches), lengthCosts()
	best = impossible
	var through [kernel.Width]float32
	for note, r := range f.runs {
		row, low, totals := rowOf(f.rows, note*rowStride+rowGap), r.expected-reach, f.costsAt(r.target)
		if note == 0 {
			*row = impossibleRow
		}
		cuts, own := rowOf(f.cutCosts, frameGap+low), rowOf(totals, frameGap+low)
		for s := range f.stepsTo(note) {
			costs, before := lengths[s.written], rowOf(f.costsAt(f.runs[s.from].target), frameGap+low)
			kernel.MinPlus(&through, f.rows[s.from*rowStride+rowGap+s.written-(len(costs)-1):], costs)
			for i := range row {
				if cost := through[i] + (cuts[i] + before[i] - own[i]) + s.cost; s.from == note-1 || cost < row[i] {
					row[i] = cost
				}
			}
		}
		if low <= 0 && -low < kernel.Width {
			row[-low] = midPhrase * (1 - search.PhraseStart(f.line, r.note))
		}
		// The hum may stop anywhere in its last note.
		costs := lengths[r.written]
		for frame := max(low, frames-len(costs)+1, 0); frame < min(low+kernel.Width, frames); frame++ {
			if cost := row[frame-low] + totals[frameGap+frames] + costs[max(frames-frame, r.written, 2)]; cost < best {
				last, start, best = note, frame, cost
			}
		}
	}
	return last, start, best
}

var impossibleRow = [kernel.Width]float32(slices.Repeat([]float32{impossible}, kernel.Width))

// traceBack returns the runs of the best cut that ends with a note.
func (f *aligner) traceBack(note, start int) []run {
	last := f.runs[note]
	last.from, last.to = start, len(f.hum.pitches)
	for f.cut = append(f.cut[:0], last); start > 0 && note > 0; {
		best, bestStep, bestLength := float32(math.MaxFloat32), step{}, 0
		for s := range f.stepsTo(note) {
			from := &f.runs[s.from]
			at, before := s.from*rowStride+rowGap+start-(from.expected-reach), f.costsAt(from.target)[frameGap+start]+s.cost
			for length, cost := range lengthCosts()[s.written] {
				if total := f.rows[at-length] + cost + before; total < best {
					best, bestStep, bestLength = total, s, length
				}
			}
		}
		r := f.runs[bestStep.from]
		r.from, r.to, r.written = max(start-bestLength, 0), start, bestStep.written
		f.cut, note, start = append(f.cut, r), bestStep.from, r.from
	}
	slices.Reverse(f.cut)
	return f.cut
}

// markPassable lets a hum pass over the notes that are plainly less the tune than the best around them.
func (f *aligner) markPassable() {
	const plainly, leastCost, tuneCost = 0.15, 0.2, 2.5
	var best float32
	for i := range f.runs {
		best = max(best, f.runs[i].tune)
	}
	for i := range f.runs {
		if r := &f.runs[i]; r.tune < best-plainly {
			r.passCost = leastCost + tuneCost*r.tune/best
		}
	}
}

// step is a way to come to a note from an earlier one.
type step struct {
	from    int
	written int     // frames
	cost    float32 // of the notes between
}

// maxPassed is the most notes in a row that are passed over.
const maxPassed = 4

// stepsTo yields the ways to come to a note, from the one just before it on.
func (f *aligner) stepsTo(note int) iter.Seq[step] {
	return func(yield func(step) bool) {
		for s := (step{from: note - 1}); s.from >= max(note-1-maxPassed, 0); s.from-- {
			from := &f.runs[s.from]
			if s.written += from.written; s.written > maxWritten || !yield(s) || from.passCost == 0 {
				return
			}
			s.cost += from.passCost
		}
	}
}
