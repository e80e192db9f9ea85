package words

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func guess(path string, events []Event) Guessed {
	seconds := func(tick int64) float64 { return float64(tick) / 2 }
	return File{Path: path, Events: events, Players: []int{1}, Parts: []Part{{Track: 1}}, Seconds: seconds}.Guess()
}

// oneFile is a collection of one file with these words.
type oneFile string

func (oneFile) Files() int         { return 1 }
func (oneFile) Title(int) string   { return "" }
func (oneFile) Path(int) string    { return "" }
func (f oneFile) Words(int) string { return string(f) }
func (oneFile) Original(int) int   { return 0 }

func TestFilterFindsWordsHoweverTheyAreWritten(t *testing.T) {
	const text = "Søsterens Œuvre, Łąka\nSil ver lan tern on the wa\nter, he articulates"
	for filter, want := range map[string]bool{
		"sosterens oeuvre laka": true, "SØSTER": true, "silver lantern": true, "water": true, "lan tern": true,
		"antern": false, "heart": false, "lanternon water tree": false,
	} {
		assert.Equal(t, want, NewFilter(oneFile(text), filter).Accepter()(0), filter)
	}
	assert.Equal(t, "Sil ver lan tern on the wa", NewFilter(oneFile(text), "silver lantern").Quote(0))
}

// Each of these once took time quadratic in its length. At this size they would outlast the test's timeout.
func TestLongTextsEnd(t *testing.T) {
	const size = 1 << 20
	long := func(unit string) []byte { return bytes.Repeat([]byte(unit), size/len(unit)) }
	assert.Zero(t, creditStart(string(long("a.com."))))
	for _, name := range [][]byte{long("b'"), append(append([]byte("a"), long("bc")...), 'a')} {
		assert.Less(t, len(partName(string(name))), 2*maxNameLength)
	}
	assert.NotContains(t, withoutMarkup([]Syllable{{Text: string(long("{@[は]"))}})[0].Text, "は")
	assert.Equal(t, []int{0}, NewFilter(oneFile(long("-")), "-").Best(0))
}

// BenchmarkGuess should show the same speed at both sizes.
func BenchmarkGuess(b *testing.B) {
	for _, unit := range []string{"a.com.", "b'", "{@[は]", "%25", "by ", "\xe4\xf6 ", "la-"} {
		for _, size := range []int{MaxText / 10, MaxText} {
			body := bytes.Repeat([]byte(unit), size/len(unit))
			b.Run(fmt.Sprintf("%q/%d", unit, size), func(b *testing.B) {
				b.SetBytes(int64(3 * len(body)))
				for b.Loop() {
					guess("a.mid", []Event{{Kind: Plain, Body: body}, {Kind: TrackName, Track: 1, Body: body}, {Kind: Lyric, Track: 1, Body: body}})
				}
			})
		}
	}
}

// FuzzGuess parts its text into events at each |. An event's first byte gives its kind and track.
func FuzzGuess(f *testing.F) {
	f.Add("silnght.mid", "\x02\"Silent Night\" by Anon|\x00@TStar|\x14Twin-|\x14kle,\r|\x12Pi%20ano|\x00\x82\xb3\x82\xad")
	f.Add("%C3%BC", "\x04春[は|\x04る]|\x04{#Title=x}|\x00XFln:JP:a|\x00\xff\xfea\x00")
	f.Fuzz(func(t *testing.T, path, text string) {
		var events []Event
		for i, e := range strings.Split(text, "|") {
			if len(e) > 1 {
				events = append(events, Event{Kind: Plain + Kind(e[0]&0xf)%Remark, Track: int(e[0] >> 4), Tick: int64(i / 2), Body: []byte(e[1:])})
			}
		}
		g := guess(path, events)
		require.NotEmpty(t, g.PartNames[0])
		for _, line := range append(g.Text, g.Title, g.PartNames[0], strings.ReplaceAll(Join(g.Lyrics), "\n", " "), Decode([]byte(text))) {
			require.True(t, utf8.ValidString(line))
			require.False(t, strings.ContainsFunc(line, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Bidi_Control) }))
		}
		filter := NewFilter(oneFile(text), path)
		require.LessOrEqual(t, utf8.RuneCountInString(filter.Quote(0)), LongestQuote)
	})
}
