package midi

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	gomidi "gitlab.com/gomidi/midi/v2"
	"gitlab.com/gomidi/midi/v2/smf"
)

const (
	writtenDivision = 960
	ticksPerSecond  = writtenDivision / defaultQuarterSeconds
	defaultVelocity = 80
	maxDelta        = 1<<28 - 1
)

// Write saves a score's title and parts as a format 1 file, a track for each part, at 120 beats a
// minute. Bars are not saved. Read gives the notes back to within a millisecond, with a moderate
// velocity where it was 0.
func Write(w io.Writer, score *Score) error {
	if len(score.Parts) > maxParts {
		return errTooManyParts
	}
	file := smf.NewSMF1()
	file.TimeFormat = smf.MetricTicks(writtenDivision)
	file.Tracks = append(file.Tracks, conductorTrack(score.Title))
	for i, part := range score.Parts {
		track, err := partTrack(part, i)
		if err != nil {
			return fmt.Errorf("part %d: %w", i+1, err)
		}
		file.Tracks = append(file.Tracks, track)
	}
	var data bytes.Buffer // gomidi drops the errors of a writer that fails within a track
	if _, err := file.WriteTo(&data); err != nil {
		return err
	}
	_, err := w.Write(data.Bytes())
	return err
}

func conductorTrack(title string) smf.Track {
	var track smf.Track
	if title != "" {
		track.Add(0, smf.MetaTrackSequenceName(title))
	}
	track.Add(0, smf.MetaTempo(60/defaultQuarterSeconds))
	track.Close(0)
	return track
}

func partTrack(part Part, number int) (smf.Track, error) {
	port, channel := outputOf(number)
	messages, err := noteMessages(part.Notes, channel)
	if err != nil {
		return nil, err
	}
	var track smf.Track
	if part.Name != "" {
		track.Add(0, smf.MetaTrackSequenceName(part.Name))
	}
	if port > 0 {
		track.Add(0, smf.MetaPort(port))
	}
	track.Add(0, gomidi.ProgramChange(channel, part.Program))
	var tick int64
	for _, m := range messages {
		for ; m.tick-tick > maxDelta; tick += maxDelta {
			track.Add(maxDelta, smf.MetaText("")) // no one delta spans this gap
		}
		track.Add(uint32(m.tick-tick), m.message)
		tick = m.tick
	}
	track.Close(0)
	return track, nil
}

// outputOf gives each part a channel of its own, avoiding the drums and going on to further ports.
func outputOf(part int) (port, channel uint8) {
	const melodicChannels = channelCount - 1
	port, channel = uint8(part/melodicChannels%portCount), uint8(part%melodicChannels)
	if channel >= drumChannel {
		channel++
	}
	return port, channel
}

type timedMessage struct {
	tick    int64
	message gomidi.Message
}

// noteMessages orders note-ons and note-offs so that a note ends before one that starts with its end.
func noteMessages(notes []Note, channel uint8) ([]timedMessage, error) {
	notes = slices.Clone(notes)
	slices.SortStableFunc(notes, func(a, b Note) int { return cmp.Compare(a.Start, b.Start) })
	tickOf := func(seconds float64) int64 { return int64(math.Round(seconds * ticksPerSecond)) }
	messages := make([]timedMessage, 0, 2*len(notes))
	for _, n := range notes {
		if n.Pitch >= pitchCount {
			return nil, fmt.Errorf("pitch %d is above 127", n.Pitch)
		}
		if inOrder := 0 <= n.Start && n.Start <= n.End && n.End <= MaxDuration; !inOrder {
			return nil, fmt.Errorf("a note cannot last from %g to %g seconds", n.Start, n.End)
		}
		messages = append(messages,
			timedMessage{tickOf(n.Start), gomidi.NoteOn(channel, n.Pitch, cmp.Or(n.Velocity, defaultVelocity))},
			timedMessage{tickOf(n.End), gomidi.NoteOff(channel, n.Pitch)})
	}
	slices.SortStableFunc(messages, func(a, b timedMessage) int { return cmp.Compare(a.tick, b.tick) })
	return messages, nil
}
