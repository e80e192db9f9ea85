package midi

const (
	portCount   = 16
	drumChannel = 9 // channel 10, counted from 0

	controlAllSoundOff = 120
	controlAllNotesOff = 123 // the changes of mode above it end notes too
)

// Registered parameters, by the low half of their number.
const (
	rpnBendRange    = 0
	rpnCoarseTuning = 2
	rpnZone         = 6 // MPE's configuration message
	noRPN           = 0x7f
)

// Banks that say whether a channel plays drums.
const (
	bankGM2Drums   = 120
	bankGM2Melodic = 121
	bankXGEffects  = 126
	bankXGDrums    = 127
)

// standard is the set of extensions of General MIDI that reset messages have asked for.
type standard = uint8

const (
	standardGM standard = 0
	standardGS standard = 1
	standardXG standard = 2
)

// setting is a message that bears on what a channel's notes sound like.
type setting struct {
	tick                 int64
	kind                 settingKind
	port, channel, value uint8
}

// settingKind is the number of a controller, or one beyond them.
type settingKind uint8

const (
	setBank          settingKind = 0
	setDataEntry     settingKind = 6
	setFineDataEntry settingKind = 38
	setNRPNLow       settingKind = 98
	setNRPNHigh      settingKind = 99
	setRPNLow        settingKind = 100
	setRPNHigh       settingKind = 101
	resetControllers settingKind = 121

	setProgram settingKind = maxDataByte + iota
	setBendRange
	setDrums
	setStandard
	setMasterTuning
)

func (s setting) entersData() bool { return s.kind == setDataEntry || s.kind == setFineDataEntry }

func parseSetting(e *event) (setting, bool) {
	s := setting{kind: settingKind(e.first), channel: e.channel(), value: min(e.second, maxDataByte)}
	switch {
	case e.status == statusSysEx:
		return parseSysEx(e.body)
	case e.kind() == statusProgram:
		s.kind = setProgram
		return s, true
	}
	chooses := s.kind == setBank || s.kind >= setNRPNLow && s.kind <= setRPNHigh
	return s, e.kind() == statusControl && (chooses || s.entersData() || s.kind == resetControllers)
}

// parseSysEx knows the resets, drum switches, bend ranges and master tuning. body is maker, device and message.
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
	case maker == yamaha && (hasPrefix(m, "\x4c\x00\x00\x7e") || hasPrefix(m, "\x4c\x00\x00\x7f")): // System On, All Parameter Reset
		return setting{kind: setStandard, value: standardXG}, true
	case maker == roland && len(m) > 5 && hasPrefix(m, "\x42\x12\x40") && m[3]>>4 == 1 && m[4] == 0x15:
		return setting{kind: setDrums, channel: gsChannels[m[3]&0x0f], value: m[5]}, true
	case maker == yamaha && len(m) > 4 && hasPrefix(m, "\x4c\x08") && m[2] < channelCount && m[3] == 0x07:
		return setting{kind: setDrums, channel: m[2], value: m[4]}, true
	case maker == roland && len(m) > 5 && hasPrefix(m, "\x42\x12\x40") && m[3]>>4 == 2 && m[4] == 0x10:
		return setting{kind: setBendRange, channel: gsChannels[m[3]&0x0f], value: m[5]}, true
	case maker == yamaha && len(m) > 4 && hasPrefix(m, "\x4c\x08") && m[2] < channelCount && m[3] == 0x23:
		return setting{kind: setBendRange, channel: m[2], value: m[4]}, true
	case maker == universalRealTime && len(m) > 3 && hasPrefix(m, "\x04\x04"):
		return setting{kind: setMasterTuning, value: m[3]}, true
	}
	return setting{}, false
}

// gsChannels undoes Roland's numbering, which puts the drum part first.
var gsChannels = [channelCount]uint8{drumChannel, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15}
