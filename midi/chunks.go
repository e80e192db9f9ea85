package midi

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
)

const (
	trackTag        = "MTrk"
	endOfTrack      = "\xff\x2f\x00"
	chunkHeaderSize = 8
	headerSize      = chunkHeaderSize + 6
)

type header struct {
	format, tracks, division uint16
}

func parseHeader(chunk []byte) header {
	field := func(offset int) uint16 { return binary.BigEndian.Uint16(chunk[chunkHeaderSize+offset:]) }
	return header{format: field(0), tracks: field(2), division: field(4)}
}

// readChunks reads every track of a file that starts with its header chunk.
func (r *reader) readChunks(data []byte) error {
	if len(data) < headerSize {
		return errors.New("the file is cut off inside its header")
	}
	r.readHeader(data)
	found := 0
	for rest := r.skipToTrack(data[headerSize:]); len(rest) > 0; rest = r.skipToTrack(rest) {
		t := track{number: found, startTick: 0}
		if r.header.format == 2 {
			t.startTick = r.lastTick
		}
		used, err := r.readTrack(t, r.trackBody(rest))
		if err != nil {
			return err
		}
		rest = rest[chunkHeaderSize+used:]
		found++
	}
	if found < int(r.header.tracks) {
		r.damage |= missingTracks
	}
	return nil
}

func (r *reader) readHeader(data []byte) {
	const commonDivision = 96
	r.header = parseHeader(data)
	if r.header.format > 2 || declaredLength(data) < headerSize-chunkHeaderSize {
		r.damage |= badHeader
	}
	if d := r.header.division; d == 0 || d&smpteFlag != 0 && d&0xff == 0 {
		r.damage |= badHeader
		r.header.division = commonDivision
	}
}

// skipToTrack returns data from its first track chunk on, or nothing if there is none.
func (r *reader) skipToTrack(data []byte) []byte {
	for len(data) > 0 && !isTrackChunk(data) {
		if length, ok := foreignChunk(data); ok {
			r.damage |= unknownChunk
			data = data[chunkHeaderSize+length:]
			continue
		}
		r.damage |= strayBytes
		return data[nextTrack(data):]
	}
	return data
}

// trackBody returns the events of the track chunk that starts data. The declared length is
// believed if what lies at its end bears it out; otherwise the track may reach to the next one.
func (r *reader) trackBody(data []byte) []byte {
	length, rest := declaredLength(data), data[chunkHeaderSize:]
	if length <= int64(len(rest)) {
		body, after := rest[:length], rest[length:]
		if len(after) == 0 || isTrackChunk(after) || bytes.HasSuffix(body, []byte(endOfTrack)) {
			return body
		}
	}
	body := rest[:nextTrack(rest)]
	if length > int64(len(rest)) && len(body) == len(rest) && !bytes.Contains(body, []byte(endOfTrack)) {
		r.damage |= cutOff
	} else {
		r.damage |= wrongTrackLength
	}
	return body
}

func declaredLength(chunk []byte) int64 {
	return int64(binary.BigEndian.Uint32(chunk[4:]))
}

func isTrackChunk(data []byte) bool {
	return len(data) >= chunkHeaderSize && hasPrefix(data, trackTag)
}

// nextTrack returns the offset of the first track chunk, or len(data).
func nextTrack(data []byte) int {
	if i := bytes.Index(data, []byte(trackTag)); i >= 0 && isTrackChunk(data[i:]) {
		return i
	}
	return len(data)
}

// foreignChunk returns the length of a well-formed chunk that starts data.
func foreignChunk(data []byte) (length int, ok bool) {
	if !hasChunkHeader(data) || declaredLength(data) > int64(len(data)-chunkHeaderSize) {
		return 0, false
	}
	length = int(declaredLength(data))
	after := data[chunkHeaderSize+length:]
	return length, len(after) == 0 || hasChunkHeader(after)
}

func hasChunkHeader(data []byte) bool {
	return len(data) >= chunkHeaderSize && !slices.ContainsFunc(data[:4], func(b byte) bool { return b < ' ' || b > '~' })
}
