// Package evaldata lets tests and benchmarks use public data sets that the project may not ship.
package evaldata

import (
	"os"
	"path/filepath"
	"testing"
)

const variable = "MELODYFIND_DATA"

// Dir returns the absolute path of a folder or file of the data, and skips the test when there is no data.
func Dir(tb testing.TB, name string) string {
	tb.Helper()
	root := os.Getenv(variable)
	if root == "" {
		tb.Skipf("set %s to the folder of evaluation data to run this", variable)
	}
	if !filepath.IsAbs(root) {
		tb.Fatalf("%s must be an absolute path, since each package runs in its own folder", variable)
	}
	path := filepath.Join(root, name)
	if _, err := os.Stat(path); err != nil {
		tb.Fatal(err)
	}
	return path
}
