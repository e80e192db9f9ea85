package midi

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	gomidi "gitlab.com/gomidi/midi/v2"
	"gitlab.com/gomidi/midi/v2/smf"
)

const (
	defaultVelocity = 80
	maxDelta        = 1<<28 - 1
	melodicChannels = channelCount - 1
)

// Write saves a score as a format 1 file: a track for the title, text, lyrics, tempo and metre, and one for
// each part. The tempo is that of Bars, so it is even within a bar. Bars may start before 0: what is left of
// the bar there is saved as an upbeat.
//
// Read gives the notes back to within a millisecond, with a moderate velocity where it was 0. A note that lies
// within another of its pitch goes on a further channel, and more than 15 such layers may swap their ends.
func Write(w io.Writer, score *Score) error {
	switch {
	case w == nil || score == nil:
		return errors.New("a writer and a score are needed")
	case len(score.Parts) > maxParts:
		return errTooManyParts
	}
	beat, err := newConductor(score.Bars, score.Metres)
	if err != nil {
		return err
	}
	words, err := wordMessages(score, beat)
	if err != nil {
		return err
	}
	parts := make([]layeredPart, len(score.Parts))
	for i, part := range score.Parts {
		if parts[i], err = layer(part, beat); err != nil {
			return fmt.Errorf("part %d: %w", i+1, err)
		}
	}
	assignOutputs(parts)

	file := smf.NewSMF1()
	file.TimeFormat = smf.MetricTicks(beat.division)
	file.Tracks = append(file.Tracks, trackOf(append(words, beat.messages...)))
	for _, part := range parts {
		file.Tracks = append(file.Tracks, trackOf(part.messages()))
	}
	var data bytes.Buffer // gomidi drops the errors of a writer that fails within a track
	if _, err := file.WriteTo(&data); err != nil {
		return err
	}
	_, err = w.Write(data.Bytes())
	return err
}

type timedMessage struct {
	tick    int64
	message []byte
}

// trackOf keeps the order of the messages that share a tick.
func trackOf(messages []timedMessage) smf.Track {
	slices.SortStableFunc(messages, func(a, b timedMessage) int { return cmp.Compare(a.tick, b.tick) })
	var track smf.Track
	var tick int64
	for _, m := range messages {
		for ; m.tick-tick > maxDelta; tick += maxDelta {
			track.Add(maxDelta, smf.MetaText("")) // no one delta spans this gap
		}
		track.Add(uint32(m.tick-tick), m.message)
		tick = m.tick
	}
	track.Close(0)
	return track
}

func wordMessages(score *Score, beat *conductor) (messages []timedMessage, _ error) {
	if score.Title != "" {
		messages = append(messages, timedMessage{0, smf.MetaTrackSequenceName(score.Title)})
	}
	for _, text := range score.Text {
		messages = append(messages, timedMessage{0, smf.MetaText(text)})
	}
	for _, s := range score.Lyrics {
		if !isTime(s.Start) {
			return nil, fmt.Errorf("a syllable cannot start at %g seconds", s.Start)
		}
		messages = append(messages, timedMessage{beat.tickOf(s.Start), smf.MetaLyric(strings.ReplaceAll(s.Text, "\n", "\r"))})
	}
	return messages, nil
}

func isTime(seconds float64) bool { return 0 <= seconds && seconds <= MaxDuration }

// layeredPart is a part whose notes are dealt to as many channels as it takes for a note-off always to
// mean the oldest note held on its key.
type layeredPart struct {
	name    string
	program uint8
	notes   []tickNote // their channel is the layer
	layers  int
	output  int // its first melodic channel, counted through the ports
}

func layer(part Part, beat *conductor) (layeredPart, error) {
	p := layeredPart{name: part.Name, program: part.Program, layers: 1}
	if part.Program > maxDataByte {
		return p, fmt.Errorf("program %d is above 127", part.Program)
	}
	for _, n := range part.Notes {
		switch {
		case n.Pitch >= pitchCount:
			return p, fmt.Errorf("pitch %d is above 127", n.Pitch)
		case n.Velocity > maxDataByte:
			return p, fmt.Errorf("velocity %d is above 127", n.Velocity)
		case !isTime(n.Start) || !isTime(n.End) || n.End < n.Start:
			return p, fmt.Errorf("a note cannot last from %g to %g seconds", n.Start, n.End)
		}
		p.notes = append(p.notes, tickNote{start: beat.tickOf(n.Start), end: beat.tickOf(n.End), pitch: n.Pitch, velocity: n.Velocity})
	}
	slices.SortStableFunc(p.notes, func(a, b tickNote) int { return cmp.Compare(a.start, b.start) })
	var lastEnd [pitchCount][melodicChannels]int64
	for i := range p.notes {
		n := &p.notes[i]
		for n.channel < melodicChannels-1 && lastEnd[n.pitch][n.channel] > n.end {
			n.channel++
		}
		lastEnd[n.pitch][n.channel] = n.end
		p.layers = max(p.layers, int(n.channel)+1)
	}
	return p, nil
}

// assignOutputs gives each part channels of its own if one port has enough. Otherwise parts with the same
// program share theirs, since many players ignore ports and would play them on the wrong instrument.
func assignOutputs(parts []layeredPart) {
	var widest, outputOf [pitchCount]int // by program; outputOf counts from 1
	needed := 0
	for _, p := range parts {
		needed, widest[p.program] = needed+p.layers, max(widest[p.program], p.layers)
	}
	next := 0
	for i := range parts {
		p := &parts[i]
		width := p.layers
		if needed > melodicChannels {
			width = widest[p.program]
		}
		if needed <= melodicChannels || outputOf[p.program] == 0 {
			if left := melodicChannels - next%melodicChannels; left < width {
				next += left
			}
			outputOf[p.program], next = next+1, next+width
		}
		p.output = outputOf[p.program] - 1
	}
}

func (p *layeredPart) channel(layer uint8) uint8 {
	channel := uint8(p.output%melodicChannels) + layer
	return channel + uint8(one(channel >= drumChannel))
}

// messages come in an order in which a note ends before one that starts with its end.
func (p *layeredPart) messages() []timedMessage {
	var messages []timedMessage
	if p.name != "" {
		messages = append(messages, timedMessage{0, smf.MetaTrackSequenceName(p.name)})
	}
	if port := uint8(p.output / melodicChannels % portCount); port > 0 {
		messages = append(messages, timedMessage{0, smf.MetaPort(port)})
	}
	for layer := range uint8(p.layers) {
		messages = append(messages, timedMessage{0, gomidi.ProgramChange(p.channel(layer), p.program)})
	}
	for _, n := range p.notes {
		messages = append(messages,
			timedMessage{n.start, gomidi.NoteOn(p.channel(n.channel), n.pitch, cmp.Or(n.velocity, defaultVelocity))},
			timedMessage{n.end, gomidi.NoteOff(p.channel(n.channel), n.pitch)})
	}
	return messages
}
