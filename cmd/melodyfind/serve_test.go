package main

import (
	"bufio"
	"context"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestServeAnswersAsQueryDoesAndEndsCleanly(t *testing.T) {
	const notes = "E E F G G F E D C C D E"
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	stdout, printed := io.Pipe()
	var stderr strings.Builder
	ended := make(chan status, 1)
	go func() {
		defer printed.Close()
		ended <- run(ctx, []string{"serve", "--demo", "--addr", "127.0.0.1:0"}, nil, printed, &stderr)
	}()
	line, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err)
	require.Regexp(t, `^http://127\.0\.0\.1:\d+\n$`, line)

	response, err := http.Post(strings.TrimSpace(line)+"/api/query?top=3", "", strings.NewReader(notes))
	require.NoError(t, err)
	defer response.Body.Close()
	served, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	assert.JSONEq(t, melodyfindWithInput(t, notes, "query", "--demo", "--json", "--top", "3", "-").stdout, string(served))

	interrupt()
	assert.Equal(t, found, <-ended)
	assert.NotContains(t, stderr.String(), "warning")
}

func TestServeFallsBackFromATakenPortOnlyWhenNoneWasGiven(t *testing.T) {
	taken, err := net.Listen("tcp", anyFreeAddress)
	require.NoError(t, err)
	defer taken.Close()
	other, err := listenOnFirst([]string{taken.Addr().String(), anyFreeAddress})
	require.NoError(t, err)
	defer other.Close()
	assert.NotEqual(t, taken.Addr(), other.Addr())

	got := melodyfind(t, "serve", "--demo", "--addr", taken.Addr().String())
	assert.Equal(t, failed, got.status)
	assert.Contains(t, got.stderr, taken.Addr().String())
}

func TestServeRefusesBadArguments(t *testing.T) {
	for cause, args := range map[string][]string{
		"put -i before it": {"serve", "tunes"},
		"no such index":    {"serve", "-i", "missing.idx"},
		"HOST:PORT":        {"serve", "--demo", "--addr", "8080"},
	} {
		got := melodyfind(t, args...)
		assert.Equal(t, outcome{failed, "", got.stderr}, got)
		assert.Contains(t, got.stderr, cause)
	}
}

func TestServeWarnsOffLoopback(t *testing.T) {
	for _, c := range []struct {
		ip, url string
		warns   bool
	}{
		{"::1", "http://[::1]:7440\n", false},
		{"::", "http://127.0.0.1:7440\n", true},
		{"192.0.2.1", "http://192.0.2.1:7440\n", true},
	} {
		var stdout, stderr strings.Builder
		announce(newConsole(nil, &stdout, &stderr), &net.TCPAddr{IP: net.ParseIP(c.ip), Port: 7440})
		assert.Equal(t, c.url, stdout.String())
		assert.Equal(t, c.warns, strings.Contains(stderr.String(), "warning"), c.ip)
	}
}
