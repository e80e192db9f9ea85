package evaluate

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAListReadsTheSameHoweverItWasSaved(t *testing.T) {
	want := []Case{
		{filepath.Join("lists", "a b.wav"), []string{"été.mid"}},
		{filepath.Join("lists", "c.pv"), []string{"x.mid", "y.mid"}},
	}
	for _, text := range []string{
		"a b.wav\tété.mid\nc.pv\tx.mid\ty.mid",
		"\ufeffa b.wav\tété.mid\t\r\n\r\nc.pv\tx.mid\ty.mid\r\n",
		"# query\tanswer\n\"a b.wav\"\t e\u0301te\u0301.mid\nc.pv\told.mid\nc.pv\tsongs/x.mid\ty.mid\n",
		"a b.wav\t\xe9t\xe9.mid\nc.pv\tx.mid\ty.mid\n",
	} {
		cases, err := ReadList(strings.NewReader(text), "lists")
		require.NoError(t, err, text)
		assert.Equal(t, want, cases, text)
	}
}

func TestBadLists(t *testing.T) {
	for text, want := range map[string]string{"": "no queries", "a.wav\tx.mid\nb.wav y.mid": "line 2", "\x00\x01\x02\x03\x04": "not a text file"} {
		_, err := ReadList(strings.NewReader(text), ".")
		assert.ErrorContains(t, err, want)
	}
}

func TestSummarize(t *testing.T) {
	assert.Equal(t, Figures{Queries: 4, Top1: 0.25, Top10: 0.5, MRR: 0.3125, Strong: 0.5, StrongRight: 0.25},
		Summarize([]Outcome{{1, true}, {4, true}, {11, false}, {0, false}}))
}

func FuzzReadList(f *testing.F) {
	f.Add("a.wav\t\"x.mid\"\n# note\n")
	f.Fuzz(func(t *testing.T, text string) {
		cases, err := ReadList(strings.NewReader(text), ".")
		require.Equal(t, err == nil, len(cases) > 0)
		for _, c := range cases {
			require.NotEmpty(t, c.Right)
		}
	})
}
