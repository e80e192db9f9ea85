package sections

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func sample(tb testing.TB) []byte {
	words, none, letters := TableOf([]uint32{1, 0x01020304}), Table[uint64]{}, TableOf([]byte("abc"))
	var file bytes.Buffer
	require.NoError(tb, WriteTables(&file, 1, []Binding{Bind("words", &words), Bind("none", &none), Bind("letters", &letters)}))
	return file.Bytes()
}

func check(data []byte) error {
	file, err := Parse(data, 1)
	if err != nil {
		return err
	}
	return file.Verify(nil)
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
	words, none := Table[uint32]{}, TableOf([]uint64{9})
	require.NoError(t, file.Load([]Binding{Bind("words", &words), Bind("none", &none)}))
	assert.Equal(t, []uint32{1, 0x01020304}, words.All())
	assert.Zero(t, none.Len())
	assert.ErrorIs(t, file.Load([]Binding{Bind("missing", &words)}), ErrDamaged)
	assert.ErrorIs(t, file.Load([]Binding{Bind("letters", &words)}), ErrDamaged, "three bytes are no whole word")
}

func TestOnlyTheRowsInADamagedBlockAreRefused(t *testing.T) {
	before, rows := TableOf(make([]byte, 1500)), TableOf(make([][3]uint32, 300))
	tables := []Binding{Bind("before", &before), Bind("rows", &rows)}
	var file bytes.Buffer
	require.NoError(t, WriteTables(&file, 2, tables))
	volume, err := Parse(file.Bytes(), 2)
	require.NoError(t, err)
	require.NoError(t, volume.Load(tables))
	rows.Unchecked()[100][0] = 1
	for i := range rows.Len() {
		if inSecondBlock := 12*i+11 >= checkedBytes && 12*i < 2*checkedBytes; inSecondBlock {
			require.PanicsWithValue(t, true, func() {
				defer func() { panic(errors.Is(recover().(Damage).Err, ErrDamaged)) }()
				rows.At(i)
			})
		} else {
			require.Zero(t, *rows.At(i))
		}
	}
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
		if len(data) >= tableEnd(4) {
			data = slices.Clone(data)
			summed := tableEnd(4) - crc32.Size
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

func FuzzReadHead(f *testing.F) {
	f.Add(headOf(2, Extent{HeadSize, 128}))
	f.Fuzz(func(t *testing.T, data []byte) {
		if head, err := ReadHead(bytes.NewReader(data), 2); err == nil && head.Version == 2 {
			require.True(t, bytes.Contains(data, headOf(2, head.Last)[firstPointer:][:pointerSize]), "the pointer has its checksum")
		}
	})
}
