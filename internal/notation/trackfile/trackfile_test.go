package trackfile

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
)

// What is read is tested through package pitch.

func TestReadStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, text := range []string{"60.5\n61.5\n", "0,440\n0.01,441\n"} {
		_, _, err := Read(ctx, text)
		assert.ErrorIs(t, err, context.Canceled)
	}
}
