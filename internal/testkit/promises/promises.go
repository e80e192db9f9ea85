// Package promises holds melodyfind to what its releases gave programs to rely on.
//
// A test describes the product as a list of facts, such as the type of a flag. A file holds the facts of the
// releases, one a line, and each must still be true. The package's own tests cover the Go API.
package promises

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// pinVariable, when set for a release, adds today's facts to the files. None is ever taken out.
const pinVariable = "MELODYFIND_PIN"

// Keep fails for each line of a file that is not among the facts. A fact is a subject, a colon and what is true of it.
func Keep(t *testing.T, path string, facts []string) {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	pinned := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' || r == '\r' })
	if os.Getenv(pinVariable) != "" {
		pinned = slices.Compact(slices.Sorted(slices.Values(append(pinned, facts...))))
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(pinned, "\n")+"\n"), 0o666))
	}
	require.NotEmpty(t, pinned, path)
	for _, promise := range pinned {
		if slices.Contains(facts, promise) {
			continue
		}
		subject, _, _ := strings.Cut(promise, ": ")
		today := "gone"
		if i := slices.IndexFunc(facts, func(fact string) bool { return strings.HasPrefix(fact, subject+": ") }); i >= 0 {
			today = facts[i]
		}
		t.Errorf("a promise is broken\nreleased  %s\ntoday     %s", promise, today)
	}
}
