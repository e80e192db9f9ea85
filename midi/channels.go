package midi

import (
	"cmp"
	"slices"
)

const (
	portCount   = 16
	drumChannel = 9 // channel 10, counted from 0
)

const (
	controlBank        = 0
	controlDataEntry   = 6
	controlNRPNLow     = 98
	controlNRPNHigh    = 99
	controlRPNLow      = 100
	controlRPNHigh     = 101
	controlAllSoundOff = 120
	controlAllNotesOff = 123
)

// Banks that say whether a channel plays drums.
const (
	bankGM2Drums   = 120
	bankGM2Melodic = 121
	bankXGEffects  = 126
	bankXGDrums    = 127
)

// standard is the extension of General MIDI that a reset message chose.
type standard = uint8

const (
	standardGM standard = iota
	standardGS
	standardXG
)

// setting is a message that bears on what a channel's notes sound like.
type setting struct {
	tick                 int64
	kind                 settingKind
	port, channel, value uint8
}

type settingKind uint8

const (
	setProgram settingKind = iota
	setBank
	setRPNHigh
	setRPNLow
	setNRPN
	setDataEntry
	setDrums
	setStandard
	setMasterTuning
)

func parseSetting(e *event) (setting, bool) {
	s := setting{channel: e.channel(), value: e.second}
	switch {
	case e.status == statusSysEx:
		return parseSysEx(e.body)
	case e.kind() == statusProgram:
		s.kind = setProgram
	case e.kind() != statusControl:
		return s, false
	case e.first == controlBank:
		s.kind = setBank
	case e.first == controlRPNHigh:
		s.kind = setRPNHigh
	case e.first == controlRPNLow:
		s.kind = setRPNLow
	case e.first == controlNRPNHigh, e.first == controlNRPNLow:
		s.kind = setNRPN
	case e.first == controlDataEntry:
		s.kind = setDataEntry
	default:
		return s, false
	}
	return s, true
}

// parseSysEx knows the resets, drum switches and master tuning. body is maker, device and message.
func parseSysEx(body []byte) (setting, bool) {
	const roland, yamaha, universal, universalRealTime = 0x41, 0x43, 0x7e, 0x7f
	if len(body) < 4 {
		return setting{}, false
	}
	maker, m := body[0], body[2:]
	switch {
	case maker == universal && (hasPrefix(m, "\x09\x01") || hasPrefix(m, "\x09\x03")):
		return setting{kind: setStandard, value: standardGM}, true
	case maker == roland && (hasPrefix(m, "\x42\x12\x40\x00\x7f") || hasPrefix(m, "\x42\x12\x00\x00\x7f")):
		return setting{kind: setStandard, value: standardGS}, true
	case maker == yamaha && hasPrefix(m, "\x4c\x00\x00\x7e"):
		return setting{kind: setStandard, value: standardXG}, true
	case maker == roland && len(m) > 5 && hasPrefix(m, "\x42\x12\x40") && m[3]>>4 == 1 && m[4] == 0x15:
		return setting{kind: setDrums, channel: gsChannel(m[3] & 0x0f), value: m[5]}, true
	case maker == yamaha && len(m) > 4 && hasPrefix(m, "\x4c\x08") && m[2] < channelCount && m[3] == 0x07:
		return setting{kind: setDrums, channel: m[2], value: m[4]}, true
	case maker == universalRealTime && len(m) > 3 && hasPrefix(m, "\x04\x04"):
		return setting{kind: setMasterTuning, value: m[3]}, true
	}
	return setting{}, false
}

// gsChannel undoes Roland's numbering, which puts the drum part first.
func gsChannel(block uint8) uint8 {
	switch {
	case block == 0:
		return drumChannel
	case block <= drumChannel:
		return block - 1
	}
	return block
}

// voice is how a channel sounds.
type voice struct {
	program   uint8
	drums     bool
	transpose int8
}

type voiceChange struct {
	tick int64
	voice
}

// voices is the history of each channel of each port. A history starts at tick 0.
type voices struct {
	ports [portCount]port
	ready [portCount]bool
}

// port is one synthesizer.
type port struct {
	standard     standard
	masterTuning int8
	channels     [channelCount]channelState
}

type channelState struct {
	history         []voiceChange
	program, bank   uint8
	drums           bool
	bankChosen      bool
	drumsByBank     bool
	tuning          int8
	rpnHigh, rpnLow uint8
}

// set plays the settings of all tracks in the order of time.
func (v *voices) set(settings []setting) {
	clear(v.ready[:])
	slices.SortStableFunc(settings, func(a, b setting) int { return cmp.Compare(a.tick, b.tick) })
	for _, s := range settings {
		v.port(s.port).apply(s)
	}
}

func (v *voices) port(number uint8) *port {
	p := &v.ports[number]
	if !v.ready[number] {
		v.ready[number] = true
		for i := range p.channels {
			p.channels[i] = channelState{history: p.channels[i].history[:0]}
		}
		p.apply(setting{kind: setStandard, value: standardGM})
	}
	return p
}

func (p *port) apply(s setting) {
	switch s.kind {
	case setStandard:
		p.reset(s.value)
	case setMasterTuning:
		p.masterTuning = semitones(s.value)
	default:
		p.channels[s.channel].apply(s, p.standard)
		p.channels[s.channel].record(s.tick, p.masterTuning)
		return
	}
	for i := range p.channels {
		p.channels[i].record(s.tick, p.masterTuning)
	}
}

// reset keeps the programs: they only name parts, and many files reset just after choosing them.
func (p *port) reset(to standard) {
	p.standard, p.masterTuning = to, 0
	for i := range p.channels {
		c := &p.channels[i]
		*c = channelState{history: c.history, program: c.program, drums: i == drumChannel, rpnHigh: noRPN, rpnLow: noRPN}
	}
}

const noRPN = 0x7f

func (c *channelState) apply(s setting, current standard) {
	const rpnCoarseTuning = 2
	switch s.kind {
	case setProgram:
		c.program = s.value
		c.takeBank(s.channel, current)
	case setBank:
		c.bank, c.bankChosen = s.value, true
	case setRPNHigh:
		c.rpnHigh = s.value
	case setRPNLow:
		c.rpnLow = s.value
	case setNRPN:
		c.rpnHigh, c.rpnLow = noRPN, noRPN
	case setDataEntry:
		if c.rpnHigh == 0 && c.rpnLow == rpnCoarseTuning {
			c.tuning = semitones(s.value)
		}
	case setDrums:
		c.drums, c.bankChosen, c.drumsByBank = s.value != 0, false, false
	}
}

// takeBank lets a bank select take effect, which it does at the next program change.
func (c *channelState) takeBank(channel uint8, current standard) {
	if !c.bankChosen {
		return
	}
	xgKit := c.bank == bankXGDrums || c.bank == bankXGEffects
	switch {
	case c.bank == bankGM2Drums, xgKit && current != standardGS: // GS keeps melodic sounds in those banks
		c.drums, c.drumsByBank = true, true
	case c.bank == bankGM2Melodic, c.drumsByBank && channel != drumChannel:
		c.drums, c.drumsByBank = false, false
	}
}

func (c *channelState) record(tick int64, masterTuning int8) {
	now := voice{program: c.program, drums: c.drums, transpose: c.tuning + masterTuning}
	if n := len(c.history); n > 0 && c.history[n-1].tick == tick {
		c.history[n-1].voice = now
	} else if n == 0 || c.history[n-1].voice != now {
		c.history = append(c.history, voiceChange{tick, now})
	}
}

// semitones reads a coarse tuning. One beyond the two octaves that synthesizers obey counts as none.
func semitones(value uint8) int8 {
	const centre, reach = 64, 24
	if value < centre-reach || value > centre+reach {
		return 0
	}
	return int8(value) - centre
}
