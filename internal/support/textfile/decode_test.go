package textfile

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDecode(t *testing.T) {
	for data, want := range map[string]string{
		"":                                  "",
		"C♯4 é":                             "C♯4 é",
		"\xef\xbb\xbfC4":                    "C4",
		"\xff\xfeC\x00\x6f\x26":             "C♯",
		"\xfe\xff\x00C\x26\x6f":             "C♯",
		"C\x00\x6f\x264\x00\r\x00\n\x00":    "C♯4\n",
		"\x00C\x26\x6f\x004":                "C♯4",
		"\xff\xfe\x00\x00C\x00\x00\x00":     "C",
		"\x00\x00\xfe\xff\x00\x00\x00C":     "C",
		"# Fr\xe8re \x96 \x93Jacques\x94":   "# Frère – “Jacques”",
		"a\r\nb\rc\r\r\nd\n":                "a\nb\nc\nd\n",
		"C4\r\n\x1a":                        "C4\n",
		"C4\x1a\x1a\r\n":                    "C4",
		"\xff\xfeC\x00\r\x00\n\x00\x1a\x00": "C\n",
	} {
		got, err := Decode([]byte(data))
		require.NoError(t, err, "%q", data)
		assert.Equal(t, want, got, "%q", data)
	}
}

func TestDecodeRefusesBinary(t *testing.T) {
	for _, data := range []string{
		"MThd\x00\x00\x00\x06\x00\x01\x00\x02\x01\xe0",
		"RIFF\x24\x08\x00\x00WAVEfmt \x10\x00\x00\x00",
		"\x89PNG\r\n\x1a\nIHDR",
		"\x01\x00\x02\x00\x03\x00",
		"\x00",
		strings.Repeat("\x00", 100),
	} {
		_, err := Decode([]byte(data))
		assert.ErrorIs(t, err, ErrNotText, "%q", data)
	}
}

func TestQuote(t *testing.T) {
	assert.Equal(t, `"C♯\x1b[2J\n\u202e"`, Quote("C♯\x1b[2J\n\u202e"))
	assert.Equal(t, `"`+strings.Repeat("é", 24)+`…"`, Quote(strings.Repeat("é", 25)))
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"C♯4\r\n\x1a", "\xff\xfeC\x00", "\x00C\x004", "\x00\x00\xfe\xff\x00\x00\x00C", "\xe8"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode(data)
		if err != nil {
			require.ErrorIs(t, err, ErrNotText)
			return
		}
		require.True(t, utf8.ValidString(text))
		again, err := Decode([]byte(text))
		require.NoError(t, err)
		require.Equal(t, text, again)
	})
}
