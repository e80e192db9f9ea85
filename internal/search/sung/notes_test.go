package sung

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOctaveSlipsAreMendedAndLeapsAreNot(t *testing.T) {
	pitches := []float32{60, 60, 72, 72, 60, 0, 62, 50, 0, 62, 62, 86, 86, 86, 86, 86, 60, 72, 72, 72, 72, 72, 60, 60, 60, 60, 60, 60, 60, 60}
	mendOctaves(pitches)
	assert.Equal(t, []float32{60, 60, 60, 60, 60, 0, 62, 62, 0, 62, 62, 62, 62, 62, 62, 62, 60, 72, 72, 72, 72, 72, 60, 60, 60, 60, 60, 60, 60, 60}, pitches)
}
