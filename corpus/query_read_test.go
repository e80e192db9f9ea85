package corpus_test

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
)

// endless repeats its text for ever, and counts the bytes that were taken.
type endless struct {
	text   string
	taken  int
	onRead func()
}

func (e *endless) Read(p []byte) (n int, _ error) {
	if e.onRead != nil {
		e.onRead()
	}
	for n < len(p) {
		n += copy(p[n:], e.text[(e.taken+n)%len(e.text):])
	}
	e.taken += n
	return n, nil
}

func TestParseQueryReadsNoFurtherThanItsKindAllows(t *testing.T) {
	for text, want := range map[string]struct {
		err       string
		megabytes int
	}{
		"C4 D4 E4 ":    {"over the limit of 1 MB", 5},
		"*UDUD":        {"over the limit of 1 MB", 5},
		"C\x004\x00":   {"over the limit of 1 MB", 5},
		"\x01\x02\x03": {"not MIDI, audio", 5},
		"0.01,440.5\n": {"pitch track is over the limit of 32 MB", 33},
	} {
		source := &endless{text: strings.Repeat(text, 1000)}
		_, err := corpus.ParseQuery(t.Context(), "long", source)
		assert.ErrorContains(t, err, want.err)
		assert.Less(t, source.taken, want.megabytes<<20, text)
	}
}

func TestParseQueryStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	source := &endless{text: "0.01,440.5\n", onRead: cancel}
	_, err := corpus.ParseQuery(ctx, "left", source)
	assert.ErrorIs(t, err, context.Canceled)
	assert.Less(t, source.taken, 64<<10)
}

func TestQueryRefusesBadArguments(t *testing.T) {
	var noContext context.Context
	_, err := corpus.ParseQuery(t.Context(), "q", nil)
	assert.ErrorContains(t, err, "reader")
	_, err = corpus.ParseQuery(noContext, "q", strings.NewReader("C D"))
	assert.ErrorContains(t, err, "context")

	query, err := corpus.NotesQuery("C D")
	require.NoError(t, err)
	assert.ErrorContains(t, query.WriteMIDI(nil), "no writer")
	for _, empty := range []*corpus.Query{nil, {}} {
		assert.ErrorContains(t, empty.WriteMIDI(io.Discard), "no query")
	}
}

func TestQuerySaysHowItWasRead(t *testing.T) {
	query, err := corpus.ParseQuery(t.Context(), "q", strings.NewReader("1155665\r\n4433221\r\n5544332\r\n"))
	require.NoError(t, err)
	notation, doubts := query.Reading()
	assert.Equal(t, "scale degrees", notation)
	assert.Len(t, doubts, 1)
	assert.Len(t, query.Notes(), 21)
}

func TestABCFileIsTypedNotesAndAWholeScore(t *testing.T) {
	const book = "X:1\nT:Duet\nK:G\nV:1\nGABc|\nV:2\nG,4|\n\nX:2\nT:Slip\nK:C\nCD#EF|\n"
	for name, want := range map[string]struct {
		text, title string
		kind        corpus.Kind
		parts       int
	}{
		"book.abc":   {book, "Duet", corpus.KindNotes, 2},
		"book.abc#2": {book, "Slip", corpus.KindMIDI, 1},
		"slip.ABC":   {book[strings.Index(book, "X:2"):], "Slip", corpus.KindMIDI, 1},
		"bars.abc":   {"GABc d2", "bars", corpus.KindNotes, 0},
		"pasted":     {book, "pasted", corpus.KindNotes, 0},
	} {
		query, err := corpus.ParseQuery(t.Context(), name, strings.NewReader(want.text))
		require.NoError(t, err, name)
		assert.Equal(t, want.kind, query.Kind(), name)
		assert.Equal(t, want.title, query.Score().Title, name)
		assert.Len(t, query.Score().Parts, want.parts, name)
	}
	_, err := corpus.ParseQuery(t.Context(), "empty.abc", strings.NewReader("X:1\nK:C\n"))
	assert.ErrorContains(t, err, "no notes")
}

func TestXMLThatIsNoScoreIsNotTakenForNotes(t *testing.T) {
	for _, text := range []string{`<?xml version="1.0"?><project>`, "\ufeff\r\n<project>\n</project>", "\xff\xfe<\x00a\x00/\x00>\x00"} {
		for _, name := range []string{"pom.xml", "-"} {
			_, err := corpus.ParseQuery(t.Context(), name, strings.NewReader(text))
			assert.ErrorContains(t, err, "not a score: it holds neither MusicXML", text)
		}
	}
	query, err := corpus.ParseQuery(t.Context(), "-", strings.NewReader("<c e g>4 <d f a>2*3/2"))
	require.NoError(t, err)
	assert.Len(t, query.Notes(), 2)
}

func TestASearchWithoutAQueryBlamesTheCall(t *testing.T) {
	demo, err := corpus.Demo()
	require.NoError(t, err)
	_, err = demo.Search(t.Context(), nil, corpus.SearchOptions{})
	assert.EqualError(t, err, "a search needs a context and a query")
}
