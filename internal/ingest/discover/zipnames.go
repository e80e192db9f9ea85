package discover

import (
	"archive/zip"
	"hash/crc32"
	"unicode/utf8"

	"melodyfind/internal/support/charset"
)

// nameDecoder reads the names of one zip file. By the specification they are CP437 unless marked as UTF-8,
// but many programs write UTF-8 unmarked, or their own country's code page. Those are taken where they are plain to see.
type nameDecoder struct{ usual *charset.Encoding }

// newNameDecoder learns from the entries, if they are known beforehand.
func newNameDecoder(entries []*zip.File) *nameDecoder {
	const enough = 1024 // bytes
	var sample []byte
	for _, entry := range entries {
		if len(sample) < enough && !utf8.ValidString(entry.Name) {
			sample = append(append(sample, entry.Name...), ' ')
		}
	}
	d := &nameDecoder{charset.DOS}
	if len(sample) > 0 {
		d.learn(sample)
	}
	return d
}

func (d *nameDecoder) learn(raw []byte) {
	if encoding, sure := charset.Detect(raw, d.usual); sure && encoding != charset.UTF8 {
		d.usual = encoding
	}
}

func (d *nameDecoder) name(header *zip.FileHeader) string {
	const unicodePathField, version, flagUTF8 = 0x7075, 1, 0x800
	raw := []byte(header.Name)
	// The field's checksum shows whether a program that does not know it has renamed the member since.
	field := extraField(header.Extra, unicodePathField)
	if len(field) > 5 && field[0] == version && little.Uint32(field[1:]) == crc32.ChecksumIEEE(raw) && utf8.Valid(field[5:]) {
		return string(field[5:])
	}
	if utf8.Valid(raw) && (header.Flags&flagUTF8 != 0 || charset.IsUTF8(raw)) {
		return header.Name
	}
	d.learn(raw)
	return d.usual.Decode(raw)
}

// extraField returns the body of one of a member's optional fields, or nil.
func extraField(extra []byte, id uint16) []byte {
	for len(extra) >= 4 {
		end := 4 + int(little.Uint16(extra[2:]))
		if end > len(extra) {
			break
		}
		if little.Uint16(extra) == id {
			return extra[4:end]
		}
		extra = extra[end:]
	}
	return nil
}
