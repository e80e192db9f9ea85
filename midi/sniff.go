package midi

import (
	"bytes"
	"fmt"
	"slices"
)

const (
	headerTag = "MThd"
	// headerSignature adds the top of the chunk's length, which no text contains.
	headerSignature = headerTag + "\x00\x00"
	// maxPreamble is how far into a file its header may lie, behind a wrapper or a mail or HTTP header.
	maxPreamble = 4096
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
	case isHTML(head):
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
	return len(head) >= 12 && hasPrefix(head, "RIFF") && hasPrefix(head[8:], form)
}

func isHTML(head []byte) bool {
	lower := bytes.ToLower(head)
	return slices.ContainsFunc([]string{"<html", "<!doctype html", "<head", "<body", "<title"}, func(tag string) bool {
		return bytes.Contains(lower, []byte(tag))
	})
}

func isBinary(b byte) bool {
	return b < ' ' && b != '\t' && b != '\n' && b != '\r'
}

func hasPrefix(data []byte, prefix string) bool {
	return len(data) >= len(prefix) && string(data[:len(prefix)]) == prefix
}
