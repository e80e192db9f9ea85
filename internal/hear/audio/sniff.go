package audio

import "bytes"

// format is a kind of audio file.
type format struct {
	name    string // as people call it
	demuxer string // as ffmpeg calls it
}

var (
	formatWAV    = &format{"WAV", "wav"}
	formatMP3    = &format{"MP3", "mp3"}
	formatFLAC   = &format{"FLAC", "flac"}
	formatM4A    = &format{"M4A", "mov"}
	formatOgg    = &format{"Ogg", "ogg"}
	formatWebM   = &format{"WebM", "matroska"}
	formatAIFF   = &format{"AIFF", "aiff"}
	formatCAF    = &format{"CAF", "caf"}
	formatAMR    = &format{"AMR", "amr"}
	formatAAC    = &format{"AAC", "aac"}
	formatAU     = &format{"AU", "au"}
	formatWMA    = &format{"WMA", "asf"}
	formatWave64 = &format{"Wave64", "w64"}
)

// signatures gives the first bytes of each format that has fixed ones; ? stands for any byte.
var signatures = []struct {
	pattern string
	kind    *format
}{
	{"RIFF????WAVE", formatWAV},
	{"RIFX????WAVE", formatWAV},
	{"RF64????WAVE", formatWAV},
	{"BW64????WAVE", formatWAV},
	{"fLaC?\x00", formatFLAC},
	{"\x00\x00??ftyp", formatM4A},
	{"OggS\x00", formatOgg},
	{"\x1a\x45\xdf\xa3", formatWebM},
	{"FORM????AIFF", formatAIFF},
	{"FORM????AIFC", formatAIFF},
	{"caff\x00\x01", formatCAF},
	{"#!AMR\n", formatAMR},
	{"#!AMR-WB\n", formatAMR},
	{".snd\x00", formatAU},
	{"\x30\x26\xb2\x75\x8e\x66\xcf\x11", formatWMA},
	{"riff\x2e\x91\xcf\x11", formatWave64},
}

// Sniff reports whether head, the start of a file or all of it, is audio of a kind that Decode knows.
// Twelve bytes are enough; more make it surer of an MP3 file with no tag.
func Sniff(head []byte) bool {
	return formatOf(head) != nil
}

// formatOf returns nil for what is not audio.
func formatOf(data []byte) *format {
	body := afterTags(data)
	for _, signature := range signatures {
		if matches(body, signature.pattern) {
			return signature.kind
		}
	}
	switch {
	case startsAAC(body):
		return formatAAC
	case startsMPEG(body):
		return formatMP3
	case len(body) < len(data) && !bytes.HasPrefix(body, []byte("MThd")):
		return formatMP3 // a tag with cover art can be longer than the head that we were given
	}
	return nil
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

// startsAAC looks for the header of an ADTS frame.
func startsAAC(data []byte) bool {
	const rates = 13
	return len(data) >= 7 && data[0] == 0xff && data[1]&0xf6 == 0xf0 && data[2]>>2&0xf < rates
}
