package catalog

import (
	"bytes"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
)

// A change to the tree, the sketches or a table that forgets to raise FormatVersion fails here.
func TestTheCurrentFormatIsStillWhatIsWritten(t *testing.T) {
	path := fmt.Sprintf("../../../corpus/testdata/format-%d.idx", FormatVersion)
	want, err := os.ReadFile(path)
	require.NoError(t, err)
	old, err := Open(path)
	require.NoError(t, err)
	defer old.Close()
	rebuilt, err := Build(old.Contents())
	require.NoError(t, err)
	var got bytes.Buffer
	require.NoError(t, rebuilt.Write(&got))
	assert.True(t, bytes.Equal(want, got.Bytes()))
}

func TestPackedNotesKeepTheirTimes(t *testing.T) {
	notes := []midi.Note{{Start: 0.001, End: 60.001, Pitch: 0}, {Start: 100, End: 700, Pitch: 127}, {Start: midi.MaxDuration - 1, End: midi.MaxDuration}}
	assert.Equal(t, notes, Pack(notes).Unpack())
	assert.Equal(t, 61.0, Pack([]midi.Note{{End: 61.4}}).At(0).End, "beyond a minute, to the second")
}

func TestLineAt(t *testing.T) {
	for lines := 1; lines < 20; lines++ {
		var contents Contents
		for i := range lines {
			contents.Entries = append(contents.Entries, Entry{Source: Source{Path: fmt.Sprint(i)}, Lines: []Line{{Notes: Pack(make([]midi.Note, 1+i))}}})
		}
		c, err := Build(contents)
		require.NoError(t, err)
		line := 0
		for slot, onset := range c.Slots().Onsets {
			require.Equal(t, line, c.LineAt(slot))
			if onset == LineEnd {
				line++
			}
		}
		require.Equal(t, lines, line)
	}
}
