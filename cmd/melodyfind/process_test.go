package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

// With asCommand set, the test binary is melodyfind itself, for tests that need a process of their own.
// With statusFile set too, it saves the kernel's account of its memory there before it ends.
const asCommand, statusFile = "MELODYFIND_TEST_AS_COMMAND", "MELODYFIND_TEST_STATUS_FILE"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) == "" {
		os.Exit(runAwayFromHome(m))
	}
	if os.Getenv(statusFile) == "" {
		main()
	}
	result := run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	if account, err := os.ReadFile("/proc/self/status"); err != nil || os.WriteFile(os.Getenv(statusFile), account, 0o666) != nil {
		result = failed
	}
	os.Exit(int(result))
}

// runAwayFromHome keeps the tests, and the processes that they start, from the user's own configuration and index.
func runAwayFromHome(m *testing.M) int {
	home, err := os.MkdirTemp("", "melodyfind-home")
	if err = errors.Join(err, os.Setenv(homeVariable, home), os.Unsetenv(indexVariable)); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer os.RemoveAll(home)
	return m.Run()
}

func process(tb testing.TB, args ...string) *exec.Cmd {
	tb.Helper()
	self, err := os.Executable()
	require.NoError(tb, err)
	cmd := exec.CommandContext(tb.Context(), self, args...)
	cmd.Env = append(os.Environ(), asCommand+"=1")
	return cmd
}
