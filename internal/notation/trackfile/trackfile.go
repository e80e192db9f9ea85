// Package trackfile reads the pitch tracks that trackers and spreadsheets write.
package trackfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"melodyfind/internal/support/textfile"
)

const MaxBytes = 32 << 20

const (
	maxSeconds = 300
	maxLines   = 500_000 // five minutes at a hop of 0.6 ms
	pvStep     = 0.032   // seconds, as MIR-QBSH has it
	finestStep = 0.01    // seconds; a search gains nothing from finer ones
	lowestNote = 12      // 16 Hz; trackers mark silence with all sorts of small numbers
)

var errTooLong = fmt.Errorf("the pitch track is over the limit of %d minutes", maxSeconds/60)

// Read returns the seconds between frames, and the pitch of each frame. See pitch.ParseTrack.
func Read(ctx context.Context, text string) (step float64, pitches []float32, err error) {
	if len(text) > MaxBytes || strings.Count(text, "\n") > maxLines {
		return 0, nil, fmt.Errorf("%w, %d lines or %d MB", errTooLong, maxLines, MaxBytes>>20)
	}
	table, err := textfile.ReadTable(ctx, text)
	if err != nil {
		return 0, nil, fmt.Errorf("not a pitch track: %w", err)
	}
	if table.Width == 1 {
		return pvTrack(table)
	}
	readings, err := columnsOf(table).readings(ctx, table.Rows)
	if err != nil {
		return 0, nil, err
	}
	return evenTrack(readings)
}

// Sniff tells a pitch track from typed notes by the start of the text. See pitch.IsTrack.
func Sniff(text string) bool {
	const start, longestTypedColumn = 64 << 10, 100
	if len(text) > start {
		text = text[:strings.LastIndexByte(text[:start], '\n')+1]
	}
	table, err := textfile.ReadTable(context.Background(), text)
	if err != nil || strings.Count(text, "|") >= len(table.Rows) { // bars of degrees
		return false
	}
	if namedColumns(table).complete() {
		return true
	}
	measured, repeats := 0, 0
	for i, row := range table.Rows {
		repeated := i > 0 && slices.Equal(row.Fields, table.Rows[i-1].Fields)
		if repeated {
			repeats++
		}
		if holdsMeasurement(row) || repeated && row.Fields[0] == "0" {
			measured++
		}
	}
	rows := len(table.Rows)
	return measured >= max(3, rows/50) || table.Width == 1 && rows > longestTypedColumn && repeats > rows*3/5
}

// typedNumbers matches what looks like a measurement but may be typed among MIDI numbers: "0", a dash, "60,62"
// or scale degrees run together.
var typedNumbers = regexp.MustCompile(`^(0|-*|[1-7]{4,}|([1-9]\d|1[0-2]\d),([1-9]\d|1[0-2]\d))$`)

// holdsMeasurement reports a row that starts with numbers of which one cannot be a typed note.
func holdsMeasurement(row textfile.Row) bool {
	isDirective := strings.HasPrefix(row.Fields[0], "%") // as ABC has
	return !isDirective && row.IsNumeric() && slices.ContainsFunc(row.Fields, func(field string) bool {
		value, isNumber := textfile.Number(field)
		isNote := value == math.Trunc(value) && value > 0 && value <= 127
		return isNumber && !isNote && !typedNumbers.MatchString(field)
	})
}

func pvTrack(table textfile.Table) (step float64, pitches []float32, err error) {
	const advice = "one column must hold MIDI pitches, and frequencies need a column of times before them"
	if float64(len(table.Rows))*pvStep > maxSeconds {
		return 0, nil, errTooLong
	}
	if table.Column("hz", "freq") >= 0 {
		return 0, nil, errors.New(advice)
	}
	pitches = make([]float32, len(table.Rows))
	for i, row := range table.Rows {
		pitch, err := row.Number(0)
		if err != nil {
			return 0, nil, err
		}
		if pitch > 127 {
			return 0, nil, fmt.Errorf("line %d: %g is above 127; %s", row.Line, pitch, advice)
		}
		pitches[i] = pitchOrSilence(pitch)
	}
	return pvStep, pitches, nil
}

func pitchOrSilence(pitch float64) float32 {
	if pitch >= lowestNote && pitch <= 127 {
		return float32(pitch)
	}
	return 0
}

// layout says where a table keeps what. A column that it lacks is -1.
type layout struct {
	time, pitch, confidence int
	milliseconds, midi      bool
}

func namedColumns(table textfile.Table) layout {
	named := layout{
		time:       table.Column("time", "sec"),
		pitch:      table.Column("freq", "hz", "f0", "pitch", "midi"),
		confidence: table.Column("confidence", "periodicity", "flag"),
	}
	named.milliseconds = table.Column("_ms", "(ms)", "[ms]", " ms", "millis") == named.time
	named.midi = table.Column("midi") == named.pitch
	return named
}

func (c layout) complete() bool {
	return c.time >= 0 && c.pitch >= 0 && c.time != c.pitch
}

// columnsOf goes by the header if there is one, and otherwise by position.
func columnsOf(table textfile.Table) layout {
	if named := namedColumns(table); named.complete() {
		return named
	}
	columns := layout{time: 0, pitch: 1, confidence: -1}
	if table.Rows[0].HasLabel() { // Sonic Annotator starts with the name of the audio file
		columns.time, columns.pitch = 1, 2
	}
	if needsConfidence(table.Rows, columns.pitch) {
		columns.confidence = columns.pitch + 1
	}
	return columns
}

// needsConfidence recognizes CREPE without its header: a pitch in every row, then a number from 0 to 1.
func needsConfidence(rows []textfile.Row, pitchColumn int) bool {
	return !slices.ContainsFunc(rows, func(row textfile.Row) bool {
		hertz, _ := row.Number(pitchColumn)
		confidence, err := row.Number(pitchColumn + 1)
		return err != nil || !(hertz > 0 && confidence >= 0 && confidence <= 1)
	})
}

// point is one row of a tracker's output.
type point struct {
	time, confidence float64
	pitch            float32
}

func (c layout) readings(ctx context.Context, rows []textfile.Row) ([]point, error) {
	readings := make([]point, len(rows))
	surest := 0.0
	for i, row := range rows {
		reading, err := c.reading(row)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		if i > 0 && reading.time < readings[i-1].time {
			return nil, fmt.Errorf("line %d: time goes back from %g to %g s; the columns must be time, then frequency",
				row.Line, readings[i-1].time, reading.time)
		}
		readings[i] = reading
		surest = max(surest, reading.confidence)
	}
	// Trackers differ in their scale of confidence, so it is judged against the best of the file.
	for i := range readings {
		if readings[i].confidence < surest/2 {
			readings[i].pitch = 0
		}
	}
	return readings, nil
}

func (c layout) reading(row textfile.Row) (point, error) {
	time, timeErr := row.Number(c.time)
	pitch, pitchErr := row.Number(c.pitch)
	confidence, confidenceErr := row.Number(c.confidence)
	if err := cmp.Or(timeErr, pitchErr, confidenceErr); err != nil {
		return point{}, err
	}
	if c.milliseconds {
		time /= 1000
	}
	if !c.midi {
		pitch = 69 + 12*math.Log2(pitch/440)
	}
	if math.IsNaN(confidence) {
		confidence = 0
	}
	switch {
	case math.IsNaN(time):
		return point{}, fmt.Errorf("line %d: the time is missing", row.Line)
	case math.Abs(time) > maxSeconds:
		return point{}, fmt.Errorf("line %d: at %g seconds %w", row.Line, time, errTooLong)
	}
	return point{time: time, confidence: confidence, pitch: pitchOrSilence(pitch)}, nil
}

// evenTrack gives each frame its nearest reading. Interpolating would invent pitches between notes.
func evenTrack(readings []point) (step float64, pitches []float32, err error) {
	var hops []float64 // between rows, to a microsecond
	for i := 1; i < len(readings); i++ {
		if hop := math.Round((readings[i].time-readings[i-1].time)*1e6) / 1e6; hop > 0 {
			hops = append(hops, hop)
		}
	}
	if len(hops) == 0 {
		return 0, nil, errors.New("a pitch track needs rows at two or more times")
	}
	slices.Sort(hops)
	hop := hops[(len(hops)-1)/2]
	if hop >= 1 {
		return 0, nil, fmt.Errorf("the rows are %g seconds apart; the columns must be time in seconds, then frequency", hop)
	}
	step = min(max(hop, finestStep), pvStep)
	// Times rounded to hundredths leave gaps of one more hundredth where no row is missing.
	widestGap := 1.5*hop + 0.006
	end := max(0, readings[len(readings)-1].time)
	pitches = make([]float32, int(math.Round(end/step))+1)
	next := 0
	for frame := range pitches {
		time := float64(frame) * step
		for next < len(readings)-1 && readings[next].time < time {
			next++
		}
		before, nearest := readings[max(next-1, 0)], readings[next]
		bridged := next > 0 && nearest.time-before.time <= widestGap
		if time-before.time < nearest.time-time {
			nearest = before
		}
		if bridged || math.Abs(nearest.time-time) <= max(hop, step)/2 {
			pitches[frame] = nearest.pitch
		}
	}
	return step, pitches, nil
}
