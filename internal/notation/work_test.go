package notation

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A reader that scanned the rest of the text at each step would take from minutes to hours on each of these.
func TestLongTextIsReadInLinearTime(t *testing.T) {
	const otherVoice = "K:C\nV:1\nC\nV:2\n"
	for _, c := range []struct {
		start, unit string
		times       int
		err         string
	}{
		{"K:C\nC", "z", 96_000, ""},
		{"K:C\n", "CDEF GABc|", 12_000, "limit of 10000 notes"},
		{"", "K:C ", 100_000, "no notes"},
		{"", "L:1/8 ", 25_000, "no notes"},
		{"", "X:1 ", 25_000, "no notes"},
		{"", "{", MaxBytes, "nested too deeply"},
		{"", "{", 10 * MaxBytes, "limit of 1 MB"},
		{otherVoice, "{", 50_000, ""},
		{otherVoice, "[K:", 25_000, ""},
		{`\relative { c`, " r", 25_000, ""},
		{"K:C\n[", "C2-", 50_000, ""},
		{"K:C\nC\nw:", "a-", 50_000, ""},
		{`{ c \bar `, "%{ %} ", 50_000, ""},
		{"1 | ", "0 - ", 25_000, ""},
		{"C", " R", 25_000, ""},
		{"", "doremi", 25_000, "limit of 10000 notes"},
		{"", "1155665", 25_000, "limit of 10000 notes"},
		{"", "C-D-", 25_000, "limit of 10000 notes"},
	} {
		_, err := Read(t.Context(), c.start+strings.Repeat(c.unit, c.times))
		if c.err == "" {
			assert.NoError(t, err, c.unit)
		} else {
			assert.ErrorContains(t, err, c.err, c.unit)
		}
	}
}

// impatient is a context that ends once it has been asked a number of times.
type impatient struct {
	context.Context
	patience int
}

func (c *impatient) Err() error {
	if c.patience--; c.patience < 0 {
		return context.Canceled
	}
	return nil
}

func TestReadersStopMidwayWhenCancelled(t *testing.T) {
	const steps = 1000
	for _, unit := range []string{"K:C ", "^CDE|", `\p c'4 `, "C4 ", "Fis ", "CDE ", "do ", "1 ", "1 - | "} {
		ctx := &impatient{t.Context(), steps / 2}
		_, err := Read(ctx, strings.Repeat(unit, steps))
		assert.ErrorIs(t, err, context.Canceled, unit)
		assert.Greater(t, ctx.patience, -10, unit)
	}
}
