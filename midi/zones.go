package midi

// zone is a group of channels that MPE gives to one instrument: a manager for what all its notes share, and
// members that take one note each.
type zone uint8

const (
	noZone zone = iota
	lowerZone
	upperZone
)

func (z zone) manager() uint8 {
	if z == lowerZone {
		return 0
	}
	return channelCount - 1
}

func (p *port) zoneOf(channel uint8) zone {
	switch lower, upper := p.zoneSizes[lowerZone], p.zoneSizes[upperZone]; {
	case lower > 0 && channel <= lower:
		return lowerZone
	case upper > 0 && channel >= upperZone.manager()-upper:
		return upperZone
	}
	return noZone
}

func (p *port) isMember(channel uint8) bool {
	z := p.zoneOf(channel)
	return z != noZone && channel != z.manager()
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
	case s.kind == setDataEntry && c.selects(rpnZone) && s.value < channelCount && s.channel == lowerZone.manager():
		p.resize(lowerZone, upperZone, s.value)
	case s.kind == setDataEntry && c.selects(rpnZone) && s.value < channelCount && s.channel == upperZone.manager():
		p.resize(upperZone, lowerZone, s.value)
	case (s.kind == setDataEntry || s.kind == setFineDataEntry) && c.selects(rpnBendRange) && p.isMember(s.channel):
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
