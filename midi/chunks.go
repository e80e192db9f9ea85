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

type header struct{ format, tracks, division uint16 }

// readChunks reads every track of a file that starts with its header chunk.
func (r *reader) readChunks(data []byte) error {
	if len(data) < headerSize {
		return errors.New("the file is cut off inside its header")
	}
	r.readHeader(data)
	rest := data[headerSize:]
	if length, ok := foreignChunk(data); ok && length > headerSize-chunkHeaderSize && !isTrackChunk(rest) {
		rest = data[chunkHeaderSize+length:] // the standard lets the header grow
	}
	found := 0
	for ; ; found++ {
		if rest = r.skipToTrack(rest, found); len(rest) == 0 {
			break
		}
		body, intact := r.trackBody(rest)
		t, s := track{number: found, intact: intact}, scanner{data: body}
		if r.header.format == 2 {
			t.tick = r.lastTick
		}
		if err := r.readTrack(t, &s); err != nil {
			return err
		}
		if rest = rest[chunkHeaderSize+s.pos:]; s.pos < len(body) && isTrackChunk(rest) {
			r.damage |= wrongTrackLength
		}
	}
	if found < int(r.header.tracks) {
		r.damage |= missingTracks
	} else if found > int(r.header.tracks) {
		r.damage |= extraTracks
	}
	return nil
}

func (r *reader) readHeader(data []byte) {
	const commonDivision = 96
	fields := data[chunkHeaderSize:]
	r.header = header{binary.BigEndian.Uint16(fields), binary.BigEndian.Uint16(fields[2:]), binary.BigEndian.Uint16(fields[4:])}
	if r.header.format > 2 || declaredLength(data) < headerSize-chunkHeaderSize {
		r.damage |= badHeader
	}
	if d := r.header.division; d == 0 || d&smpteFlag != 0 && d&0xff == 0 {
		r.damage |= badHeader
		r.header.division = commonDivision
	}
}

// skipToTrack returns data from its next track chunk on, or nothing if there is none. Once the
// declared tracks are found, any that lie far off are the remains of another file, and not this music.
func (r *reader) skipToTrack(data []byte, found int) []byte {
	complete := found > 0 && found >= int(r.header.tracks)
	for len(data) > 0 && !isTrackChunk(data) {
		if complete && hasPrefix(data, headerSignature) {
			r.damage |= joinedFiles
			return nil
		}
		length, ok := foreignChunk(data)
		if !ok {
			r.damage |= strayBytes
			if complete && !trackIsNear(data) {
				return nil
			}
			return data[nextTrack(data):]
		}
		if hasPrefix(data, "XFIH") || hasPrefix(data, "XFKM") {
			r.readXF(data[chunkHeaderSize:][:length])
		} else {
			r.damage |= unknownChunk
		}
		data = data[chunkHeaderSize+length:]
	}
	return data
}

// trackBody returns the events of the track chunk that starts data. The declared length is
// believed if what lies at its end bears it out; otherwise the track may reach to the next one.
func (r *reader) trackBody(data []byte) (body []byte, intact bool) {
	length, rest := declaredLength(data), data[chunkHeaderSize:]
	fits := length <= int64(len(rest))
	if fits {
		body, after := rest[:length], rest[length:]
		if _, foreign := foreignChunk(after); len(after) == 0 || isTrackChunk(after) || foreign || bytes.HasSuffix(body, []byte(endOfTrack)) {
			return trimFiller(body), true
		}
	}
	body = rest[:nextTrack(rest)]
	if !fits && len(body) == len(rest) && !bytes.Contains(body, []byte(endOfTrack)) {
		r.damage |= cutOff
	} else {
		r.damage |= wrongTrackLength
	}
	return trimFiller(body), false
}

// trackIsNear reports whether a track chunk starts data, give or take a few bytes of padding.
func trackIsNear(data []byte) bool {
	const longestPadding = 8
	near := data[:min(len(data), longestPadding+chunkHeaderSize)]
	return nextTrack(near) < len(near)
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

// trimFiller cuts padding or text, such as a server's error page, from a track that has lost
// its end. Under running status either would read as notes.
func trimFiller(body []byte) []byte {
	const shortestPadding, shortestText = 4, 32
	if bytes.HasSuffix(body, []byte(endOfTrack)) || nextTrack(body) < len(body) {
		return body
	}
	end := len(body)
	for end > 0 && body[end-1] == body[len(body)-1] {
		end--
	}
	if len(body)-end >= shortestPadding {
		body = body[:end]
	}
	end = len(bytes.TrimRightFunc(body, func(r rune) bool { return r <= maxDataByte && !isBinary(byte(r)) }))
	if len(body)-end < shortestText {
		return body
	}
	return body[:end+max(0, bytes.IndexByte(body[end:], '<'))]
}
