package web

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
	"github.com/stretchr/testify/require"
)

// remote is the socket by which a browser is controlled. Chromium's DevTools protocol and Firefox's WebDriver BiDi frame
// their messages alike. The few commands that the tests need are spelled out, as generated bindings for all of them
// take longer to compile and vet than the whole project.
type remote struct {
	socket *websocket.Conn
	lastID int
	// listeners take the events of each of Chromium's sessions. Firefox's events name none.
	listeners map[string]func(message)
}

// message is an answer to a command or, without an ID, an event.
type message struct {
	ID                    int
	Method, SessionID     string
	Params, Result, Error json.RawMessage
}

// startBrowser connects to the address that a browser prints after some words. The command that quits it is sent when the test ends.
func startBrowser(t *testing.T, process *exec.Cmd, announcement, path, quit string) *remote {
	said, err := process.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, process.Start())
	r := &remote{listeners: map[string]func(message){}}
	t.Cleanup(func() {
		// A browser that closes by itself also ends the processes that write to its profile.
		impatience := time.AfterFunc(patience/4, func() { process.Process.Kill() })
		defer impatience.Stop()
		if r.socket != nil {
			defer r.socket.CloseNow()
			_ = wsjson.Write(context.Background(), r.socket, json.RawMessage(fmt.Sprintf(`{"id":0,"method":%q,"params":{}}`, quit)))
		}
		_ = process.Wait()
	})

	addresses := make(chan string, 1)
	go func() {
		defer close(addresses)
		for lines := bufio.NewScanner(said); lines.Scan(); {
			if address, ok := strings.CutPrefix(lines.Text(), announcement); ok {
				addresses <- address
			}
		}
	}()
	select {
	case address := <-addresses:
		require.NotEmpty(t, address, "the browser ended at once")
		r.socket, _, err = websocket.Dial(t.Context(), address+path, nil)
		require.NoError(t, err)
	case <-time.After(3 * patience):
		t.Fatal("the browser did not start")
	}
	r.socket.SetReadLimit(64 << 20)
	return r
}

// filled puts a JSON string in place of each %s.
func filled(t *testing.T, params string, texts []string) string {
	pieces := strings.SplitN(params, "%s", len(texts)+1)
	for i, text := range texts {
		quoted, err := json.Marshal(text)
		require.NoError(t, err)
		pieces[i] += string(quoted)
	}
	return strings.Join(pieces, "")
}

// ask sends a command, given as the fields that follow its ID, and passes on the events that come before its answer.
func (r *remote) ask(t *testing.T, command string) json.RawMessage {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), 3*patience)
	defer cancel()
	r.lastID++
	require.NoError(t, wsjson.Write(ctx, r.socket, json.RawMessage(fmt.Sprintf(`{"id":%d,%s}`, r.lastID, command))))
	for {
		var raw json.RawMessage
		require.NoError(t, wsjson.Read(ctx, r.socket, &raw))
		got := unpacked[message](t, raw)
		if got.ID == r.lastID {
			require.Nil(t, got.Error, "%.200s: %s", command, raw)
			return got.Result
		}
		if notice := r.listeners[got.SessionID]; notice != nil {
			notice(got)
		}
	}
}

func unpacked[T any](t *testing.T, raw json.RawMessage) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal(raw, &value))
	return value
}
