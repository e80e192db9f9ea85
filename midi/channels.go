package midi

import (
	"cmp"
	"slices"
)

// voice is how a channel sounds.
type voice struct {
	program   uint8
	drums     bool
	transpose int8
	zone      zone
	resets    uint8  // changes with each reset of the synthesizer, which centres the pitch wheel
	bendCents uint16 // the range of the wheel
}

type voiceChange struct {
	tick int64
	voice
}

// voices is the history of each channel of each port. A history starts at tick 0.
type voices [portCount]*port

// port is one synthesizer.
type port struct {
	standard     standard
	masterTuning int8
	resets       uint8
	zoneSizes    [upperZone + 1]uint8 // member channels
	channels     [channelCount]channelState
}

type channelState struct {
	history         []voiceChange
	program, bank   uint8
	drums           bool
	bankChosen      bool
	drumsByBank     bool
	tuning          int8
	bendCents       uint16
	rpnHigh, rpnLow uint8
}

// set plays the settings of all tracks in the order of time.
func (v *voices) set(settings []setting) {
	slices.SortStableFunc(settings, func(a, b setting) int { return cmp.Compare(a.tick, b.tick) })
	for _, s := range settings {
		v.port(s.port).apply(s)
	}
}

func (v *voices) port(number uint8) *port {
	if v[number] == nil {
		v[number] = new(port)
		var room [channelCount][2]voiceChange // most histories need no more, so they share one allocation
		for i := range room {
			v[number].channels[i].history = room[i][:0]
		}
		v[number].apply(setting{kind: setStandard, value: standardGM})
	}
	return v[number]
}

func (p *port) apply(s setting) {
	switch s.kind {
	case setStandard:
		p.reset(s.value)
	case setMasterTuning:
		p.masterTuning = semitones(s.value)
	default:
		if p.channels[s.channel].apply(s, p.standard); !p.applyToZone(s) {
			p.record(s.channel, s.tick)
			return
		}
	}
	for channel := range uint8(channelCount) {
		p.record(channel, s.tick)
	}
}

// reset keeps the programs: they only name parts, and many files reset just after choosing them.
func (p *port) reset(to standard) {
	if to != standardGM {
		to |= p.standard
	}
	p.standard, p.masterTuning, p.resets = to, 0, p.resets+1
	for i := range p.channels {
		c := &p.channels[i]
		*c = channelState{history: c.history, program: c.program, drums: i == drumChannel, rpnHigh: noRPN, rpnLow: noRPN}
		c.bendCents = p.defaultBendCents(uint8(i))
	}
}

func (c *channelState) apply(s setting, current standard) {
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
	case setNRPNLow, setNRPNHigh, resetControllers:
		c.rpnHigh, c.rpnLow = noRPN, noRPN
	case setDataEntry:
		if c.selects(rpnCoarseTuning) {
			c.tuning = semitones(s.value)
		} else if c.selects(rpnBendRange) {
			c.bendCents = 100 * uint16(s.value)
		}
	case setFineDataEntry:
		if c.selects(rpnBendRange) && s.value < 100 {
			c.bendCents += uint16(s.value) - c.bendCents%100
		}
	case setBendRange:
		c.bendCents = 100 * uint16(max(0, semitones(s.value)))
	case setDrums:
		c.drums, c.bankChosen, c.drumsByBank = s.value != 0, false, false
	}
}

func (c *channelState) selects(rpn uint8) bool { return c.rpnHigh == 0 && c.rpnLow == rpn }

// takeBank lets a bank select take effect, which it does at the next program change.
func (c *channelState) takeBank(channel uint8, current standard) {
	if !c.bankChosen {
		return
	}
	xgKit := c.bank == bankXGDrums || c.bank == bankXGEffects
	switch {
	case c.bank == bankGM2Drums, xgKit && current&standardXG != 0: // outside XG those banks are melodic
		c.drums, c.drumsByBank = true, true
	case c.bank == bankGM2Melodic, c.drumsByBank && channel != drumChannel,
		current == standardXG: // a file that is also for GS means drums by bank 0
		c.drums, c.drumsByBank = false, false
	}
}

func (p *port) record(channel uint8, tick int64) {
	c := &p.channels[channel]
	now := voice{program: c.program, drums: c.drums, transpose: c.tuning + p.masterTuning, resets: p.resets, bendCents: c.bendCents}
	if now.zone = p.zoneOf(channel); now.zone != noZone {
		now.drums = false
	}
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

// zone is a group of channels that MPE gives to one instrument: a manager for what all its notes share, and
// members that take one note each.
type zone uint8

const (
	noZone zone = iota
	lowerZone
	upperZone
)

var managerOf = [...]uint8{lowerZone: 0, upperZone: channelCount - 1}

func (p *port) zoneOf(channel uint8) zone {
	switch lower, upper := p.zoneSizes[lowerZone], p.zoneSizes[upperZone]; {
	case lower > 0 && channel <= lower:
		return lowerZone
	case upper > 0 && channel >= managerOf[upperZone]-upper:
		return upperZone
	}
	return noZone
}

func (p *port) isMember(channel uint8) bool {
	z := p.zoneOf(channel)
	return z != noZone && channel != managerOf[z]
}

func (p *port) defaultBendCents(channel uint8) uint16 {
	if p.isMember(channel) {
		return 4800
	}
	return 200
}

// applyToZone passes on a setting that its channel has taken, and reports whether other channels may have changed.
func (p *port) applyToZone(s setting) bool {
	c := &p.channels[s.channel]
	switch {
	case s.kind == setDataEntry && c.selects(rpnZone) && s.value < channelCount && s.channel == managerOf[lowerZone]:
		p.resize(lowerZone, upperZone, s.value)
	case s.kind == setDataEntry && c.selects(rpnZone) && s.value < channelCount && s.channel == managerOf[upperZone]:
		p.resize(upperZone, lowerZone, s.value)
	case s.entersData() && c.selects(rpnBendRange) && p.isMember(s.channel):
		for channel := range uint8(channelCount) {
			if p.isMember(channel) && p.zoneOf(channel) == p.zoneOf(s.channel) {
				p.channels[channel].bendCents = c.bendCents
			}
		}
	default:
		return false
	}
	return true
}

// resize takes channels from the other zone if it must.
func (p *port) resize(z, other zone, members uint8) {
	const mostMembersOfTwo = channelCount - 2
	before := *p
	if p.zoneSizes[z] = members; members > 0 {
		p.zoneSizes[other] = min(p.zoneSizes[other], mostMembersOfTwo-min(members, mostMembersOfTwo))
	}
	for channel := range uint8(channelCount) {
		if now := p.zoneOf(channel); now == z || now != before.zoneOf(channel) {
			p.channels[channel].bendCents = p.defaultBendCents(channel)
		}
	}
}
