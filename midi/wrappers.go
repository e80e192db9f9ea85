package midi

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"

	"melodyfind/internal/support/charset"
	"melodyfind/internal/words"
)

const (
	headerTag = "MThd"
	// headerSignature adds the top of the chunk's length, which no text contains.
	headerSignature = headerTag + "\x00\x00"
	// maxPreamble is how far into a file its header may lie, behind a wrapper or a mail or HTTP header.
	maxPreamble = 4096

	id3HeaderSize  = 10
	riffHeaderSize = 12
)

// Sniff reports whether a file that starts with head looks like MIDI, bare or wrapped.
// 512 bytes are enough for all but odd wrappers and ID3 tags, which must be there whole.
func Sniff(head []byte) bool {
	return findHeader(head) >= 0 || isRIFF(head, "RMID")
}

// findHeader returns the offset of the header chunk, or -1.
func findHeader(data []byte) int {
	if hasPrefix(data, headerSignature) {
		return 0
	}
	tags := 0
	for size := id3Size(data); size > 0; size = id3Size(data) {
		tags, data = tags+size, data[size:]
	}
	if !isRIFF(data, "RMID") {
		if binaryKind(data) != "" {
			return -1
		}
		data = data[:min(len(data), maxPreamble)]
	}
	if at := bytes.Index(data, []byte(headerSignature)); at >= 0 {
		return tags + at
	}
	return -1
}

// notMIDI says what data holds instead.
func notMIDI(data []byte) error {
	head := data[:min(len(data), maxPreamble)]
	cause := binaryKind(head)
	switch {
	case cause != "":
	case len(head) == 0:
		cause = "it is empty"
	case isRIFF(head, "RMID"):
		cause = "its RIFF wrapper holds no MIDI data"
	case hasPrefix(head, headerTag):
		cause = "its header is destroyed"
	case regexp.MustCompile(`<(html|!doctype html|head|body|title)`).Match(bytes.ToLower(head)):
		cause = "it is an HTML page"
	case !slices.ContainsFunc(head, isBinary):
		cause = "it is text"
	case len(bytes.TrimLeft(data, "\x00")) == 0:
		cause = "it holds only zero bytes"
	default:
		cause = "it has no MIDI header"
	}
	return fmt.Errorf("%w: %s", ErrNotMIDI, cause)
}

var magicNumbers = [...]struct{ prefix, kind string }{
	{"ID3", "it is MP3 audio"},
	{"\xff\xfb", "it is MP3 audio"},
	{"\xff\xf3", "it is MP3 audio"},
	{"fLaC", "it is FLAC audio"},
	{"OggS", "it is Ogg audio"},
	{".RMF", "it is a RealMedia file"},
	{".ra\xfd", "it is RealAudio"},
	{"PK\x03\x04", "it is a ZIP archive"},
	{"\x1f\x8b", "it is compressed with gzip"},
	{"Rar!", "it is a RAR archive"},
	{"GIF8", "it is a GIF picture"},
	{"\x89PNG", "it is a PNG picture"},
	{"\xff\xd8\xff", "it is a JPEG picture"},
	{"%PDF", "it is a PDF document"},
	{"\x00\x05\x16\x07", "it is macOS metadata about another file"},
}

func binaryKind(head []byte) string {
	if isRIFF(head, "WAVE") {
		return "it is WAV audio"
	}
	for _, magic := range magicNumbers {
		if hasPrefix(head, magic.prefix) {
			return magic.kind
		}
	}
	return ""
}

func isRIFF(head []byte, form string) bool {
	return len(head) >= riffHeaderSize && hasPrefix(head, "RIFF") && hasPrefix(head[8:], form)
}

func isBinary(b byte) bool {
	return b < ' ' && b != '\t' && b != '\n' && b != '\r'
}

func hasPrefix(data []byte, prefix string) bool {
	return len(data) >= len(prefix) && string(data[:len(prefix)]) == prefix
}

// unwrap returns the MIDI file inside ID3 tags and a RIFF container, and keeps what they say about it.
func (r *reader) unwrap(data []byte) []byte {
	const id3v1Size = 128
	for size := id3Size(data); size > 0; size = id3Size(data) {
		r.readID3(data[:size])
		data = data[size:]
	}
	if end := len(data) - id3v1Size; end > 0 && hasPrefix(data[end:], "TAG") && bytes.HasSuffix(data[:end], []byte(endOfTrack)) {
		data = data[:end]
	}
	if isRIFF(data, "RMID") {
		if inner := r.readRIFF(data[riffHeaderSize:]); inner != nil {
			return inner
		}
	}
	return data[max(0, findHeader(data)):]
}

// id3Size returns the length of the ID3v2 tag that starts data, or 0 if there is no whole one.
func id3Size(data []byte) int {
	const hasFooter = 0x10
	if len(data) < id3HeaderSize || !hasPrefix(data, "ID3") {
		return 0
	}
	size := id3HeaderSize + bigEndian(data[6:10], 7) + one(data[5]&hasFooter != 0)*id3HeaderSize
	if size > len(data) {
		return 0
	}
	return size
}

func bigEndian(digits []byte, bits int) (value int) {
	for _, d := range digits {
		value = value<<bits | int(d)&(1<<bits-1)
	}
	return value
}

// readID3 takes the title, artist, composer and album from the frames of a plain tag.
func (r *reader) readID3(tag []byte) {
	const unsynchronisedOrExtended, utf16BigEndian = 0xc0, 2
	idSize, headerSize, sizeBits := 4, 10, 8
	switch version := tag[3]; {
	case tag[5]&unsynchronisedOrExtended != 0:
		return
	case version == 2:
		idSize, headerSize = 3, 6
	case version == 4:
		sizeBits = 7
	}
	for frames := tag[id3HeaderSize:]; len(frames) > headerSize; {
		size := bigEndian(frames[idSize:2*idSize], sizeBits)
		if size < 1 || size > len(frames)-headerSize {
			return
		}
		encoding, text := frames[headerSize], frames[headerSize+1:headerSize+size]
		if encoding == utf16BigEndian && !charset.IsUTF16(text) {
			text = append([]byte("\xfe\xff"), text...)
		}
		switch string(frames[:idSize]) {
		case "TIT2", "TT2":
			r.keepText(words.Event{Kind: words.Title, Body: text})
		case "TPE1", "TP1", "TCOM", "TCM", "TALB", "TAL":
			r.keepText(words.Event{Kind: words.Remark, Body: text})
		}
		frames = frames[headerSize+size:]
	}
}

// readRIFF takes the texts of an RMID file's chunks. It returns the MIDI data, or nil if its length is not to be trusted.
func (r *reader) readRIFF(chunks []byte) (inner []byte) {
	const clipboardText = "\x01\x00\x00\x00"
	for id, body, rest := nextRIFFChunk(chunks); id != ""; id, body, rest = nextRIFFChunk(rest) {
		switch {
		case id == "data" && inner == nil && hasPrefix(body, headerSignature):
			if next, _, _ := nextRIFFChunk(rest); len(rest) == 0 || next != "" && next != trackTag {
				inner = body
			}
		case id == "DISP" && hasPrefix(body, clipboardText):
			r.keepText(words.Event{Kind: words.Title, Tick: 1, Body: body[len(clipboardText):]})
		case id == "LIST" && hasPrefix(body, "INFO"):
			r.readInfo(body[len("INFO"):])
		}
	}
	return inner
}

func (r *reader) readInfo(list []byte) {
	for id, body, rest := nextRIFFChunk(list); id != ""; id, body, rest = nextRIFFChunk(rest) {
		switch id {
		case "INAM":
			r.keepText(words.Event{Kind: words.Title, Body: body})
		case "IART", "ICMT", "ICOP", "IGNR", "IKEY", "IPRD", "ISBJ":
			r.keepText(words.Event{Kind: words.Remark, Body: body})
		}
	}
}

// nextRIFFChunk returns no id if no whole chunk starts data.
func nextRIFFChunk(data []byte) (id string, body, rest []byte) {
	if !hasChunkHeader(data) {
		return "", nil, nil
	}
	size := int64(binary.LittleEndian.Uint32(data[4:]))
	if size > int64(len(data)-chunkHeaderSize) {
		return "", nil, nil
	}
	body, rest = data[chunkHeaderSize:][:size], data[chunkHeaderSize:][size:]
	if size%2 == 1 && len(rest) > 0 && rest[0] == 0 { // some writers leave the padding out
		rest = rest[1:]
	}
	return string(data[:4]), body, rest
}
