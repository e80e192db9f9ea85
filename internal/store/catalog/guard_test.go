package catalog

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/store/sections"
)

func TestOurOwnFaultIsNoDamageAndKeepsItsStack(t *testing.T) {
	l := newLibrary(t, 3)
	content, err := os.ReadFile(l.path)
	require.NoError(t, err)
	content[sections.HeadSize-1] ^= 1 // in the spare copy of the pointer, which nothing reads
	require.NoError(t, os.WriteFile(l.path, content, 0o666))
	for _, c := range []*Catalog{l.fresh(), opened(t, l.path)} {
		err := c.Guard(func() error { c.Title(c.Files()); return nil })
		assert.NotErrorIs(t, err, sections.ErrDamaged)
		assert.ErrorContains(t, err, "out of range")
		assert.ErrorContains(t, err, "guard_test.go")
	}
}
