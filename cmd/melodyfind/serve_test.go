package main

import (
	"bufio"
	"context"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// startServing runs serve on a free port. Stop ends it, and returns what it wrote to stderr.
func startServing(t *testing.T, args ...string) (page string, stop func() string) {
	t.Helper()
	ctx, interrupt := context.WithCancel(t.Context())
	t.Cleanup(interrupt)
	stdout, printed := io.Pipe()
	var stderr strings.Builder
	ended := make(chan status, 1)
	go func() {
		defer printed.Close()
		ended <- run(ctx, append([]string{"serve", "--addr", anyFreeAddress}, args...), nil, printed, &stderr)
	}()
	line, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err)
	go io.Copy(io.Discard, stdout)
	require.Regexp(t, `^http://127\.0\.0\.1:\d+\n$`, line)
	return strings.TrimSpace(line), func() string {
		interrupt()
		assert.Equal(t, found, <-ended)
		return stderr.String()
	}
}

func askServer(t *testing.T, method, address, body string) string {
	t.Helper()
	request, err := http.NewRequest(method, address, strings.NewReader(body))
	require.NoError(t, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return string(answer)
}

func TestServeAnswersAsQueryDoesAndEndsCleanly(t *testing.T) {
	const notes = "E E F G G F E D C C D E"
	page, stop := startServing(t, "--demo")
	assert.JSONEq(t, melodyfindWithInput(t, notes, "query", "--demo", "--json", "--top", "3", "-").stdout,
		askServer(t, http.MethodPost, page+"/api/query?top=3", notes))
	assert.NotContains(t, stop(), "warning")
}

func TestServeKeepsAddedMusicWhateverItServes(t *testing.T) {
	carol, err := os.ReadFile("../../examples/ding-dong-merrily-on-high.mid")
	require.NoError(t, err)
	own, err := os.ReadFile("../../examples/greensleeves.mid")
	require.NoError(t, err)
	t.Setenv(homeVariable, t.TempDir())
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("own", 0o700))
	require.NoError(t, os.WriteFile("own/own.mid", own, 0o600))
	require.Equal(t, found, melodyfind(t, "index", "-i", "own.idx", "own").status)
	index, err := os.ReadFile("own.idx")
	require.NoError(t, err)

	page, stop := startServing(t)
	assert.Contains(t, askServer(t, http.MethodGet, page+"/api/additions", ""), `"built_in":true`)
	assert.Contains(t, askServer(t, http.MethodPost, page+"/api/additions?name=first.mid", string(carol)), `"scores":1`)
	assert.Contains(t, stop(), "built-in tunes")

	for _, source := range []string{"own.idx", "own"} {
		page, stop = startServing(t, "-i", source)
		askServer(t, http.MethodPost, page+"/api/additions?name=own.mid", string(carol))
		listed := askServer(t, http.MethodGet, page+"/api/scores", "")
		assert.Contains(t, listed, "first.mid")
		assert.Contains(t, listed, "Greensleeves")
		stop()
	}
	for path, before := range map[string][]byte{"own.idx": index, "own/own.mid": own} {
		after, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, before, after, path)
	}

	for _, flag := range []string{"--read-only", "--public-url=https://tunes.example"} {
		page, stop = startServing(t, flag)
		assert.NotContains(t, askServer(t, http.MethodGet, page+"/api/scores", ""), "first.mid", flag)
		assert.Contains(t, askServer(t, http.MethodDelete, page+"/api/additions?id=1", ""), `"read-only"`, flag)
		stop()
	}
}

func TestServeInvitesAPhoneOnlyWhenAsked(t *testing.T) {
	t.Setenv(homeVariable, t.TempDir())
	page, stop := startServing(t, "--demo", "--phone-addr", anyFreeAddress)
	assert.JSONEq(t, `{"possible":true}`, askServer(t, http.MethodGet, page+"/api/phone", ""))
	stop()
	page, stop = startServing(t, "--demo", "--phone", "--phone-addr", anyFreeAddress)
	assert.Contains(t, askServer(t, http.MethodGet, page+"/api/phone", ""), `"url":"https://127.0.0.1:`)
	assert.Contains(t, stop(), "█▀")

	for flag, why := range map[string]string{"--phone-addr=nowhere": "nowhere", "--public-url=https://tunes.example": "--public-url"} {
		result := melodyfind(t, "serve", "--demo", "--addr", anyFreeAddress, "--phone", "--phone-addr", anyFreeAddress, flag)
		assert.Equal(t, failed, result.status)
		assert.Contains(t, result.stderr, why)
	}
}

func TestServeOpensTheBrowser(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only here can a script stand in for the browser")
	}
	folder := t.TempDir()
	opener := filepath.Join(folder, "xdg-open")
	require.NoError(t, os.WriteFile(opener, []byte("#!/bin/sh\nprintf %s \"$1\" >\"$0.opened\"\n"), 0o700))
	t.Setenv("PATH", folder)
	page, stop := startServing(t, "--demo", "--open")
	assert.Eventually(t, func() bool {
		opened, _ := os.ReadFile(opener + ".opened")
		return string(opened) == page
	}, time.Minute, 10*time.Millisecond)
	stop()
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
		"not an address":   {"serve", "--demo", "--public-url", "tunes.example"},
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
		announce(newConsole(nil, &stdout, &stderr), &net.TCPAddr{IP: net.ParseIP(c.ip), Port: 7440}, nil)
		assert.Equal(t, c.url, stdout.String())
		assert.Equal(t, c.warns, strings.Contains(stderr.String(), "warning"), c.ip)
	}
}
