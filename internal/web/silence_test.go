package web

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// silentMP3 is an hour of MPEG-2.5 layer III, 8 kHz mono at 8 kbit/s. A frame lasts 72 ms, and is silent if it is all header.
func silentMP3() []byte {
	return bytes.Repeat(append([]byte{0xff, 0xe3, 0x18, 0xc0}, make([]byte, 68)...), 50_000)
}

// silentM4A is an hour of AAC, 8 kHz mono, with its table at the end, as a recorder writes it.
func silentM4A() []byte {
	const rate, frames, chunks = 8000, 28_000, 28
	frame := append([]byte{0x01, 0x18, 0x20, 0x07}, make([]byte, 20)...) // a channel with no bands, the end, and padding
	words := func(values ...uint32) (data []byte) {
		for _, value := range values {
			data = binary.BigEndian.AppendUint32(data, value)
		}
		return data
	}
	box := func(kind string, parts ...[]byte) []byte {
		content := slices.Concat(parts...)
		return slices.Concat(words(uint32(8+len(content))), []byte(kind), content)
	}
	head, offsets := box("ftyp", []byte("M4A \x00\x00\x00\x00M4A isom")), words(0, chunks)
	for chunk := range chunks {
		offsets = append(offsets, words(uint32(len(head)+8+chunk*frames/chunks*len(frame)))...)
	}
	descriptors := []byte{3, 25, 0, 1, 0, 4, 17, 0x40, 0x15, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 5, 2, 0x15, 0x88, 6, 1, 2}
	matrix := words(1<<16, 0, 0, 0, 1<<16, 0, 0, 0, 1<<30)
	table := box("stbl",
		box("stsd", words(0, 1), box("mp4a", words(0, 1, 0, 0, 1<<16|16, 0, rate<<16), box("esds", words(0), descriptors))),
		box("stts", words(0, 1, frames, 1024)), box("stsc", words(0, 1, 1, frames/chunks, 1)),
		box("stsz", words(0, uint32(len(frame)), frames)), box("stco", offsets))
	return slices.Concat(head, box("mdat", bytes.Repeat(frame, frames)), box("moov",
		box("mvhd", words(0, 0, 0, rate, frames*1024, 1<<16, 1<<24, 0, 0), matrix, words(0, 0, 0, 0, 0, 0, 2)),
		box("trak", box("tkhd", words(3, 0, 0, 1, 0, frames*1024, 0, 0, 0, 1<<24), matrix, words(0, 0)),
			box("mdia", box("mdhd", words(0, 0, 0, rate, frames*1024, 0)), box("hdlr", words(0, 0), []byte("soun"), words(0, 0, 0), []byte{0}),
				box("minf", box("smhd", words(0, 0)), table)))))
}
