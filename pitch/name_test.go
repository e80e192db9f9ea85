package pitch

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestName(t *testing.T) {
	for pitch, want := range map[uint8]string{0: "C-1", 58: "Bb3", 59: "B3", 60: "C4", 63: "Eb4", 66: "F#4", 127: "G9"} {
		assert.Equal(t, want, Name(pitch))
	}
}
