// Package formats is the one table of the kinds of file that hold scores. The walker, the commands and the page
// all go by it, so a new format is a reader and a row.
package formats

import (
	"context"
	"errors"
	"slices"
	"strings"

	"melodyfind/internal/notation/abc"
	"melodyfind/midi"
)

type Format struct {
	Name       string   // as people call it
	Extensions []string // in lower case, with their dots
	// sniff knows the format by the start of a file. It is nil if only the name tells.
	sniff func(head []byte) bool
	// open is nil for a format that is known but not read.
	open func(path string, data []byte) ([]Entry, error)
}

// Entry reads one score of a file. Its error costs the file no other score.
type Entry func(ctx context.Context) (*midi.Score, error)

// MIDI is also what a file is read as when nothing says what it is.
var MIDI = &Format{"MIDI", []string{".mid", ".midi", ".kar", ".rmi", ".smf"}, midi.Sniff, openMIDI}

// ABC is a book of one score or many.
var ABC = &Format{"ABC", []string{".abc"}, abc.Sniff, openABC}

var mei = &Format{Name: "MEI", Extensions: []string{".mei"}, sniff: hasRoot("mei")}

// table is in the order in which contents are tried.
var table = []*Format{
	MIDI,
	{"MusicXML", []string{".musicxml", ".mxl", ".xml"}, sniffMusicXML, openDocument},
	{"MuseScore", []string{".mscz", ".mscx"}, sniffMuseScore, openDocument},
	ABC,
	{Name: "MIDI 2 clip", Extensions: []string{".midi2"}, sniff: startsWith("SMF2CLIP")},
	{Name: "Humdrum kern", Extensions: []string{".krn", ".kern"}},
	mei,
	{Name: "Guitar Pro", Extensions: []string{".gp", ".gp3", ".gp4", ".gp5", ".gpx", ".gtp"}},
	{Name: "Sibelius", Extensions: []string{".sib"}, sniff: startsWith("\x0fSIBELIUS")},
	{Name: "Finale", Extensions: []string{".mus", ".musx"}, sniff: startsWith("ENIGMA ")},
	{Name: "7z", Extensions: []string{".7z"}, sniff: startsWith("7z\xbc\xaf\x27\x1c")},
	{Name: "rar", Extensions: []string{".rar"}, sniff: startsWith("Rar!\x1a\x07")},
}

// ErrNotMusic is the error for a file, such as most XML, that only shares its extension with a format.
// In a folder it is passed over in silence.
var ErrNotMusic = errors.New("not a score: it holds neither MusicXML nor MuseScore's XML")

// UnreadError is the error for music of a format that is known but not read.
type UnreadError struct{ Format *Format }

func (e *UnreadError) Error() string { return e.Format.Name + " files are not read" }

// IsRead reports whether scores can be read from the format. Files of the others are only counted.
func (f *Format) IsRead() bool { return f.open != nil }

func Extensions() (extensions []string) {
	for _, f := range table {
		if f.IsRead() {
			extensions = append(extensions, f.Extensions...)
		}
	}
	return extensions
}

// ByName returns the format that a file's extension stands for, in any letter case, or nil.
func ByName(name string) *Format {
	extension := strings.ToLower(name[max(0, strings.LastIndexByte(name, '.')):])
	return find(func(f *Format) bool { return slices.Contains(f.Extensions, extension) })
}

// Sniff returns the format of a file that starts with head, or nil. A few KiB are enough.
func Sniff(head []byte) *Format {
	return find(func(f *Format) bool { return f.sniff != nil && f.sniff(head) })
}

func find(is func(*Format) bool) *Format {
	if i := slices.IndexFunc(table, is); i >= 0 {
		return table[i]
	}
	return nil
}

// Open finds the scores of a file, at least one, going by its content and else by its name.
// It is quick: the work is done by the entries, which refer to data. A score's title is empty only if the path is.
func Open(path string, data []byte) ([]Entry, error) {
	format := Sniff(data)
	if format == nil {
		format = ByName(path)
	}
	switch {
	case format == nil, len(data) > midi.MaxFileSize: // MIDI's reader says what is wrong
		format = MIDI
	case !format.IsRead():
		return nil, &UnreadError{format}
	}
	return format.open(path, data)
}

func openMIDI(path string, data []byte) ([]Entry, error) {
	return []Entry{func(context.Context) (*midi.Score, error) { return midi.ReadNamed(path, data) }}, nil
}

func openDocument(path string, data []byte) ([]Entry, error) {
	return []Entry{func(ctx context.Context) (*midi.Score, error) { return readDocument(ctx, path, data) }}, nil
}

func startsWith(magic string) func([]byte) bool {
	return func(head []byte) bool { return len(head) >= len(magic) && string(head[:len(magic)]) == magic }
}

func openABC(path string, data []byte) ([]Entry, error) {
	book, err := abc.Split(data)
	entries := make([]Entry, len(book))
	for i, entry := range book {
		entries[i] = func(ctx context.Context) (*midi.Score, error) { return entry.Read(ctx, path) }
	}
	return entries, err
}
