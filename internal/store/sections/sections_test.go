package sections

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func sample(tb testing.TB) []byte {
	words, none, letters := []uint32{1, 0x01020304}, []uint64{}, []byte("abc")
	var file bytes.Buffer
	require.NoError(tb, Write(&file, 1, []Section{
		Bind("words", &words).Section(), Bind("none", &none).Section(), Bind("letters", &letters).Section(),
	}))
	return file.Bytes()
}

func check(data []byte) error {
	file, err := Parse(data, 1)
	if err != nil {
		return err
	}
	return file.Verify()
}

func TestBytesOfATinyFile(t *testing.T) {
	sum := func(data string) string {
		return string(binary.LittleEndian.AppendUint32(nil, crc32.Checksum([]byte(data), castagnoli)))
	}
	padded := strings.Repeat("\x00", 12) + "hi"
	head := "melodyfind-index" + "\x07\x00\x00\x00" + "\x01\x00\x00\x00" +
		"greeting\x00\x00\x00\x00" + sum(padded) + "\x02\x00\x00\x00\x00\x00\x00\x00"
	var file bytes.Buffer
	require.NoError(t, Write(&file, 7, []Section{{"greeting", []byte("hi")}}))
	assert.Equal(t, head+sum(head)+padded, file.String())
}

func TestArraysComeBack(t *testing.T) {
	file, err := Parse(sample(t), 1)
	require.NoError(t, err)
	words, none := []uint32{}, []uint64{9}
	require.NoError(t, Bind("words", &words).Load(file))
	require.NoError(t, Bind("none", &none).Load(file))
	assert.Equal(t, []uint32{1, 0x01020304}, words)
	assert.Empty(t, none)
	assert.ErrorIs(t, Bind("missing", &words).Load(file), ErrDamaged)
	assert.ErrorIs(t, Bind("letters", &words).Load(file), ErrDamaged, "three bytes are no whole word")
}

func TestEveryFlipAndCutIsCaught(t *testing.T) {
	whole := sample(t)
	require.NoError(t, check(whole))
	for bit := range 8 * len(whole) {
		flipped := slices.Clone(whole)
		flipped[bit/8] ^= 1 << (bit % 8)
		require.Error(t, check(flipped), "bit %d", bit)
	}
	for length := 1; length < len(whole); length++ {
		require.ErrorIs(t, check(whole[:length]), ErrDamaged, "cut at %d", length)
	}
	assert.ErrorIs(t, check(append(whole, 0)), ErrDamaged)
}

func TestOtherFiles(t *testing.T) {
	assert.ErrorIs(t, check(nil), ErrNotIndex)
	assert.ErrorIs(t, check([]byte("MThd")), ErrNotIndex)
	assert.ErrorIs(t, check([]byte("melodyfind-index\x02\x00\x00\x00 and anything after")), ErrNewer)
}

func FuzzParse(f *testing.F) {
	f.Add(sample(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		// With a right header checksum, the fuzzer gets as far as the table.
		if len(data) >= tableEnd(3) {
			data = slices.Clone(data)
			summed := tableEnd(3) - crc32.Size
			binary.LittleEndian.PutUint32(data[summed:], crc32.Checksum(data[:summed], castagnoli))
		}
		file, err := Parse(data, 1)
		if err != nil {
			return
		}
		covered := tableEnd(len(file.sections))
		for _, section := range file.sections {
			covered += len(section.padded)
		}
		require.Equal(t, len(data), covered, "every byte is under a checksum")
	})
}
