package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

type outcome struct {
	status         status
	stdout, stderr string
}

// melodyfind runs the command as a shell would, with nothing on standard input.
func melodyfind(t *testing.T, args ...string) outcome {
	t.Helper()
	return melodyfindWithInput(t, "", args...)
}

func melodyfindWithInput(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	result := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{result, stdout.String(), stderr.String()}
}

// jsonLines decodes the output of --json.
func jsonLines[T any](t *testing.T, o outcome) (values []T) {
	t.Helper()
	for line := range strings.Lines(o.stdout) {
		var value T
		require.NoError(t, json.Unmarshal([]byte(line), &value), line)
		values = append(values, value)
	}
	return values
}
