package main

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/testtunes"
)

// variedLibrary makes a folder of 15,000 files, or as many as MELODYFIND_FILES says. File i is the same whatever their number.
//
// Each is a real multi-track file with its drums, controllers and text, in another key and tempo. Half of its
// channels are turned upside down, and one note in four is moved by up to three semitones, so that two variations share
// hardly any passage. Which notes move depends on the two before them, so a file still repeats itself as music does,
// but for one note in fifty that moves at random.
func variedLibrary(b *testing.B) string {
	files, err := strconv.Atoi(cmp.Or(os.Getenv("MELODYFIND_FILES"), "15000"))
	require.NoError(b, err)
	var originals []*original
	for _, set := range []string{"wild", "versions/pop"} {
		require.NoError(b, filepath.WalkDir(evaldata.Dir(b, set), func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := os.ReadFile(path)
			if o := newOriginal(data); o != nil {
				originals = append(originals, o)
			}
			return err
		}))
	}
	folder := b.TempDir()
	for i := range files {
		random := rand.New(rand.NewPCG(uint64(i), 1))
		testtunes.Save(b, folder, fmt.Sprintf("%03d/v%06d.mid", i/1000, i), originals[random.IntN(len(originals))].vary(random))
	}
	return folder
}

// original is a file, and where its pitches and tempos are in it.
type original struct {
	data         []byte
	notes        []noteEvent
	tempos       []int
	sums, counts [16]int // of the pitches struck on each channel
}

type noteEvent struct {
	at      int32
	channel uint8
	on      bool
}

// newOriginal returns nil for a file that is damaged, or has fewer than two pitched channels.
func newOriginal(data []byte) *original {
	s, channels := &original{data: data}, 0
	for at := 0; at+8 <= len(data) && bytes.HasPrefix(data, []byte("MThd")); {
		end := at + 8 + int(binary.BigEndian.Uint32(data[at+4:]))
		if end > len(data) || end < at {
			break
		} else if string(data[at:at+4]) == "MTrk" && !s.addTrack(at+8, end) {
			return nil
		}
		at = end
	}
	for _, count := range s.counts {
		channels += min(count, 1)
	}
	if channels < 2 {
		return nil
	}
	return s
}

func (s *original) addTrack(at, end int) (sound bool) {
	const drums = 9
	next := func() (b byte) {
		if at++; at <= end {
			b = s.data[at-1]
		}
		return b
	}
	number := func() (n int) {
		for i, b := 0, byte(0x80); i < 4 && b >= 0x80; i++ {
			b = next()
			n = n<<7 | int(b&0x7f)
		}
		return n
	}
	for running := byte(0); at < end; {
		number()
		status := next()
		if status < 0x80 {
			status, at = running, at-1
		}
		switch kind, channel := status>>4, status&15; {
		case status < 0x80:
			return false
		case kind == 0xf:
			isTempo := status == 0xff && next() == 0x51
			length := number()
			if isTempo && length == 3 {
				s.tempos = append(s.tempos, at)
			}
			at += length
		case kind == 0xc || kind == 0xd:
			running, at = status, at+1
		default:
			pitch, velocity := next(), next()
			if running = status; kind <= 9 && channel != drums {
				on := kind == 9 && velocity > 0
				if s.notes = append(s.notes, noteEvent{int32(at - 2), channel, on}); on {
					s.sums[channel], s.counts[channel] = s.sums[channel]+int(pitch), s.counts[channel]+1
				}
			}
		}
	}
	return at == end
}

func (s *original) vary(random *rand.Rand) []byte {
	data, pace := bytes.Clone(s.data), 0.8+0.4*random.Float64()
	for _, at := range s.tempos {
		tempo := min(int(pace*float64(int(data[at])<<16|int(data[at+1])<<8|int(data[at+2]))), 1<<24-1)
		data[at], data[at+1], data[at+2] = byte(tempo>>16), byte(tempo>>8), byte(tempo)
	}
	key, upsideDown, salt := random.IntN(11)-5, random.Uint32(), random.Uint64()
	var recent [16]uint64      // the last three pitches that differed, a byte each
	var sounding [16][128]byte // what each written pitch became
	var held [16][128]int      // how many are not yet released, and must keep their pitch until then
	for _, event := range s.notes {
		written, channel := data[event.at]%128, event.channel
		if event.on && byte(recent[channel]) != written {
			recent[channel] = (recent[channel]<<8 | uint64(written)) % (1 << 24)
			pitch, dice := int(written), rand.NewPCG(salt, recent[channel]).Uint64()
			if upsideDown>>channel&1 == 1 {
				pitch = 2*s.sums[channel]/s.counts[channel] - pitch
			}
			if random.IntN(50) == 0 {
				dice = random.Uint64() &^ 3
			}
			if dice%4 == 0 {
				pitch += []int{-3, -2, -1, 1, 2, 3}[dice/4%6]
			}
			if held[channel][written] == 0 {
				sounding[channel][written] = byte(min(max(pitch+key, 0), 127))
			}
		}
		if event.on {
			held[channel][written]++
		} else {
			held[channel][written] = max(held[channel][written]-1, 0)
		}
		data[event.at] = sounding[channel][written]
	}
	return data
}
