package formats

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"melodyfind/internal/formats/sheet"
	"melodyfind/internal/words"
	"melodyfind/midi"
)

// MusicXML and MuseScore files are XML documents, bare or in a zip, which their root elements tell apart.

const (
	sniffSize   = 4 << 10
	maxUnpacked = 2 * midi.MaxFileSize
	zipMagic    = "PK\x03\x04"
	manifest    = "META-INF/container.xml"
)

var errUnpackedTooLarge = fmt.Errorf("unpacked, it is larger than the limit of %d MiB", maxUnpacked>>20)

// hasRoot makes a sniff for the documents with some root elements.
func hasRoot(names ...string) func([]byte) bool {
	return func(head []byte) bool {
		head = head[:min(len(head), sniffSize)]
		return bytes.HasPrefix(bytes.TrimLeft(head, "\x00\xfe\xff\xef\xbb\xbf \t\r\n"), []byte("<")) && slices.Contains(names, rootOf(toUTF8(head)))
	}
}

// zipOpensWith knows a packed score from an archive by the name of its first member.
func zipOpensWith(head []byte, names ...string) bool {
	const nameAt = 30
	return len(head) > nameAt && startsWith(zipMagic)(head) && slices.ContainsFunc(names, func(name string) bool { return startsWith(name)(head[nameAt:]) })
}

// zipHasManifest is for a packed score that opens with another member. It needs the whole file.
func zipHasManifest(data []byte) bool {
	if !startsWith(zipMagic)(data) {
		return false
	}
	archive, _ := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	return archive != nil && slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == manifest })
}

func readDocument(ctx context.Context, name string, data []byte) (_ *midi.Score, err error) {
	if startsWith(zipMagic)(data) {
		if data, err = unpack(ctx, data); err != nil {
			return nil, err
		}
	}
	text := toUTF8(data)
	var read func(root *element) (*sheet.Sheet, error)
	switch root := rootOf(text); {
	case root == "score-partwise", root == "score-timewise":
		read = readMusicXML
	case root == "museScore":
		read = readMuseScore
	case root == "mei":
		return nil, &UnreadError{mei}
	case strings.EqualFold(path.Ext(name), ".xml"):
		return nil, ErrNotMusic
	case len(data) == 0:
		return nil, errors.New("the file is empty")
	default: // its name promises a score, so it is not to be passed over
		return nil, errors.New(ErrNotMusic.Error())
	}
	root, damage, err := parseXML(ctx, text)
	if err != nil {
		return nil, err
	}
	written, err := read(root)
	if err != nil {
		return nil, err
	}
	score, err := written.Play(ctx, name)
	if err == nil && damage != "" {
		if score.Warnings = append(score.Warnings, damage); len(score.Parts) == 0 {
			return nil, fmt.Errorf("no notes could be recovered: %s", damage)
		}
	}
	return score, err
}

// unpack returns the score in a zip: the first that its manifest lists, or else the first that it holds.
func unpack(ctx context.Context, data []byte) ([]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("its zip container is damaged or cut off")
	}
	members := make(map[string]*zip.File)
	var names []string
	for _, f := range archive.File {
		members[f.Name], names = f, append(names, f.Name)
	}
	if listing, err := readMember(members[manifest], midi.MaxFileSize>>5); err == nil {
		root, _, _ := parseXML(ctx, toUTF8(listing))
		var listed []string
		for file := range root.find("rootfiles").all("rootfile") {
			listed = append(listed, file.attribute("full-path"))
		}
		names = append(listed, names...)
	}
	for _, name := range names {
		isScore := slices.Contains([]string{".xml", ".musicxml", ".mscx"}, strings.ToLower(path.Ext(name)))
		if isScore && members[name] != nil && name != manifest && !strings.HasPrefix(name, "__MACOSX/") {
			return readMember(members[name], maxUnpacked)
		}
	}
	return nil, errors.New("its zip container holds no score")
}

func readMember(f *zip.File, limit uint64) (data []byte, err error) {
	if f == nil || f.UncompressedSize64 > limit { // the reader holds a member to the size that it claims
		return nil, errUnpackedTooLarge
	}
	r, err := f.Open()
	if err == nil {
		defer r.Close()
		data, err = io.ReadAll(r)
	}
	if err != nil {
		return nil, fmt.Errorf("its zip container is damaged: %w", err)
	}
	return data, nil
}

// titleOf names a movement after its work too, unless one name holds the other.
// Each is the first of its candidates that is no placeholder.
func titleOf(works []string, movements ...string) string {
	work, movement := words.FirstTitle(works), words.FirstTitle(movements)
	switch {
	case strings.Contains(strings.ToLower(work), strings.ToLower(movement)):
		return work
	case strings.Contains(strings.ToLower(movement), strings.ToLower(work)):
		return movement
	}
	return work + ": " + movement
}

// staffName tells the staves of one instrument apart. They count from 0.
func staffName(instrument string, program uint8, staff int) string {
	if staff == 0 {
		return instrument
	}
	return fmt.Sprintf("%s, staff %d", cmp.Or(words.Name(instrument), words.ProgramName(program)), staff+1)
}

// noteValues gives the quarter notes of each, by its name in both formats.
var noteValues = map[string]float64{
	"maxima": 32, "long": 16, "breve": 8, "whole": 4, "half": 2, "quarter": 1, "eighth": 1. / 2, "16th": 1. / 4,
	"32nd": 1. / 8, "64th": 1. / 16, "128th": 1. / 32, "256th": 1. / 64, "512th": 1. / 128, "1024th": 1. / 256,
}

func dotted(value string, dots int) float64 {
	return noteValues[value] * (2 - 1/float64(int(1)<<min(max(dots, 0), 8)))
}

func joinsNext(lyric *element) (joined bool) {
	for syllabic := range lyric.all("syllabic") { // there are several where words are elided
		joined = syllabic.text() == "begin" || syllabic.text() == "middle"
	}
	return joined
}
