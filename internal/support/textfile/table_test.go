package textfile

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSplitFields(t *testing.T) {
	for row, want := range map[string][]string{
		"0.5, 220\n":      {"0.5", "220"},
		"0,5;220,5;;":     {"0,5", "220,5"},
		"0,5\t220,5":      {"0,5", "220,5"},
		"  0,5   220,5":   {"0,5", "220,5"},
		`"0,5","220,5"`:   {"0,5", "220,5"},
		`"a b; c.wav",1`:  {"a b; c.wav", "1"},
		`"2 a.wav",1`:     {"2 a.wav", "1"},
		",0.5,220":        {"", "0.5", "220"},
		"time (s),f (Hz)": {"time (s)", "f (Hz)"},
		",,":              {},
	} {
		assert.Equal(t, want, splitFields(row), row)
	}
}

func TestReadTable(t *testing.T) {
	table, err := ReadTable(t.Context(), "Take 2\n```\nTime,F0_Hz\n0.1,220\n# pause\n0.2,\n```\n")
	require.NoError(t, err)
	assert.Equal(t, []Row{{4, []string{"0.1", "220"}}, {6, []string{"0.2"}}}, table.Rows)
	assert.Equal(t, 1, table.Column("freq", "hz", "time"))
	assert.Equal(t, -1, table.Column("confidence"))
}

func TestReadTableTellsDecimalCommasFromColumns(t *testing.T) {
	for text, width := range map[string]int{"0\n46,42\n45,9\n": 1, "0,220\n10,221\n20,0\n": 2, "0,220.5\n0,221\n": 2} {
		table, err := ReadTable(t.Context(), text)
		require.NoError(t, err)
		assert.Equal(t, width, table.Width, text)
	}
}

func TestNumber(t *testing.T) {
	for _, field := range []string{"1020.5", "1020,5", "1,020.5", "1.020,5", "1\u00a0020,5", "1,0205E+03", "１０２０．５"} {
		value, ok := Number(field)
		assert.True(t, ok, field)
		assert.Equal(t, 1020.5, value, field)
	}
	_, ok := Number("1,2,3")
	assert.False(t, ok)
}

func TestReadTableErrors(t *testing.T) {
	for text, want := range map[string]string{
		"time,frequency\n":                 "no row of numbers",
		strings.Repeat("words\n", 31):      "the first 30 lines",
		"1\n" + strings.Repeat("1,", 1001): "line 2 is over the limit",
	} {
		_, err := ReadTable(t.Context(), text)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzReadTable(f *testing.F) {
	for _, seed := range []string{"time,hz\n0,440\n", "46,42\n46,5\n", "# a\n\"x y\";1 020,5\t-\n", "```\n1 2 3"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		table, err := ReadTable(t.Context(), text)
		if err != nil {
			return
		}
		require.NotEmpty(t, table.Rows)
		require.Less(t, table.Column("time", ""), table.Width)
		for _, row := range table.Rows {
			require.True(t, len(row.Fields) > 0 && len(row.Fields) <= table.Width, "%q", row.Fields)
		}
	})
}
