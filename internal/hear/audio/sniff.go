package audio

import (
	"bytes"
	"slices"
)

type format struct {
	name       string   // as people call it
	demuxer    string   // as ffmpeg calls it
	signatures []string // its first bytes, if they are fixed; ? stands for any byte
}

var (
	formatWAV  = &format{"WAV", "wav", []string{"RIFF????WAVE", "RIFX????WAVE", "RF64????WAVE", "BW64????WAVE"}}
	formatFLAC = &format{"FLAC", "flac", []string{"fLaC?\x00"}}
	formatMP3  = &format{"MP3", "mp3", nil}
	formatAAC  = &format{"AAC", "aac", nil}
)

var signedFormats = []*format{
	formatWAV,
	formatFLAC,
	{"M4A", "mov", []string{"\x00\x00??ftyp"}},
	{"Ogg", "ogg", []string{"OggS\x00"}},
	{"WebM", "matroska", []string{"\x1a\x45\xdf\xa3"}},
	{"AIFF", "aiff", []string{"FORM????AIFF", "FORM????AIFC"}},
	{"CAF", "caf", []string{"caff\x00\x01"}},
	{"AMR", "amr", []string{"#!AMR\n", "#!AMR-WB\n"}},
	{"AU", "au", []string{".snd\x00"}},
	{"WMA", "asf", []string{"\x30\x26\xb2\x75\x8e\x66\xcf\x11"}},
	{"Wave64", "w64", []string{"riff\x2e\x91\xcf\x11"}},
}

// Sniff reports whether head, the start of a file or all of it, is audio of a kind that Decode knows.
// Twelve bytes are enough; more are needed for an MP3 file that starts with padding or in mid-frame.
func Sniff(head []byte) bool {
	kind, _ := formatOf(head)
	return kind != nil
}

// formatOf returns the format, nil for what is not audio, and the data from where the audio starts.
func formatOf(data []byte) (*format, []byte) {
	body := afterTags(data)
	for _, kind := range signedFormats {
		if slices.ContainsFunc(kind.signatures, func(signature string) bool { return matches(body, signature) }) {
			return kind, body
		}
	}
	if bytes.Contains(body[:min(len(body), 4096)], []byte("MThd\x00\x00")) || matches(body, "MThd") {
		return nil, nil
	}
	if kind, frames := findFrames(body); kind != nil {
		return kind, frames
	}
	switch {
	case adtsFrameSize(body) > 0:
		return formatAAC, body
	case startsMPEG(body) || len(body) < len(data): // a tag with cover art can be longer than the head that we were given
		return formatMP3, body
	}
	return nil, nil
}

// findFrames looks for the start of a stream that has no header, as in a file that was cut from a broadcast.
func findFrames(data []byte) (*format, []byte) {
	const reach = 256 << 10
	if matches(data, "PK\x03\x04") || matches(data, "RIFF") { // a container that holds a stream is not one
		return nil, nil
	}
	data = bytes.TrimLeft(data, "\x00")
	for at := range min(len(data), reach) {
		switch rest := data[at:]; {
		case rest[0] != 0xff:
		case startsFrames(rest, mpegFrameSize):
			return formatMP3, rest
		case startsFrames(rest, adtsFrameSize):
			return formatAAC, rest
		}
	}
	return nil, nil
}

// startsFrames asks for more frames in a row than chance gives. Both kinds have their version and rate in the same bytes.
func startsFrames(data []byte, sizeOf func([]byte) int) bool {
	const enough = 4
	rest := data
	for range enough {
		size := sizeOf(rest)
		if size == 0 || size > len(rest) || rest[1] != data[1] || (rest[2]^data[2])&0x0c != 0 {
			return false
		}
		rest = rest[size:]
	}
	return true
}

func matches(data []byte, pattern string) bool {
	if len(data) < len(pattern) {
		return false
	}
	for i := range len(pattern) {
		if pattern[i] != '?' && pattern[i] != data[i] {
			return false
		}
	}
	return true
}

// afterTags skips ID3v2 tags and the zeros that pad them. Taggers put them before any format.
func afterTags(data []byte) []byte {
	const headerSize, hasFooter = 10, 0x10
	for matches(data, "ID3?\x00?????") && data[3] >= 2 && data[3] <= 4 {
		size := 0
		for _, b := range data[6:headerSize] {
			size = size<<7 | int(b&0x7f)
		}
		if data[5]&hasFooter != 0 {
			size += headerSize
		}
		data = bytes.TrimLeft(data[min(headerSize+size, len(data)):], "\x00")
	}
	return data
}

// adtsFrameSize returns the size of the frame of AAC that data starts with, or 0.
func adtsFrameSize(data []byte) int {
	const rates, headerSize = 13, 7
	if len(data) < headerSize || data[0] != 0xff || data[1]&0xf6 != 0xf0 || data[2]>>2&0xf >= rates {
		return 0
	}
	return int(data[3]&3)<<11 | int(data[4])<<3 | int(data[5]>>5)
}
