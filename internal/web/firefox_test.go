package web

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// firefoxSettings keep Firefox off the network, and let sound start without a click.
const firefoxSettings = `
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("network.trr.mode", 5);
user_pref("app.update.enabled", false);
user_pref("app.normandy.enabled", false);
user_pref("toolkit.telemetry.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("dom.push.connection.enabled", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
user_pref("media.autoplay.default", 0);
user_pref("media.volume_scale", "0.0");
`

// firefox drives one tab through WebDriver BiDi, which Firefox speaks without a driver.
type firefox struct {
	*remote
	t      *testing.T
	tab    string
	faults []string
}

// startSilentSpeaker returns the address of a sound server of the test's own. Without a speaker, Firefox's audio clock stands still.
func startSilentSpeaker(t *testing.T, pulseaudio string) string {
	home := t.TempDir()
	socket := filepath.Join(home, "sound")
	process := exec.Command(pulseaudio, "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm", "--realtime=no",
		"--load=module-null-sink", "--load=module-native-protocol-unix auth-anonymous=1 socket="+socket)
	process.Env = []string{"HOME=" + home, "XDG_RUNTIME_DIR=" + home}
	require.NoError(t, process.Start())
	t.Cleanup(func() {
		_ = process.Process.Kill()
		_ = process.Wait()
	})
	eventually(t, func() bool {
		_, err := os.Stat(socket)
		return err == nil
	})
	return "unix:" + socket
}

func startFirefox(t *testing.T, program, speaker string) *firefox {
	profile := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxSettings), 0o600))
	process := exec.Command(program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0", "about:blank")
	process.Env = append(os.Environ(), "HOME="+profile, "PULSE_SERVER="+speaker)
	f := &firefox{t: t, remote: startBrowser(t, process, "WebDriver BiDi listening on ", "/session", "browser.close")}
	f.listeners[""] = func(event message) { f.faults = append(f.faults, string(event.Params)) }
	t.Cleanup(func() { assert.Empty(t, f.faults) })
	f.call("session.new", `{"capabilities":{}}`)
	f.call("session.subscribe", `{"events":["log.entryAdded"]}`)
	f.tab = f.call("browsingContext.create", `{"type":"tab"}`).Context // in the first, the address bar has the keys
	return f
}

// bidiResult has the fields that are read of any result.
type bidiResult struct {
	Context string
	Result  struct {
		SharedID string
		Value    json.RawMessage
	}
	ExceptionDetails *struct{ Text string }
}

// call fills each %s of the parameters with a JSON string.
func (f *firefox) call(method, params string, texts ...string) bidiResult {
	f.t.Helper()
	command := fmt.Sprintf(`"method":%q,"params":%s`, method, filled(f.t, params, texts))
	result := unpacked[bidiResult](f.t, f.ask(f.t, command))
	require.Nil(f.t, result.ExceptionDetails)
	return result
}

func (f *firefox) run(expression string) bidiResult {
	f.t.Helper()
	return f.call("script.evaluate", `{"target":{"context":%s},"awaitPromise":true,"userActivation":true,"expression":%s}`, f.tab, expression)
}

func (f *firefox) value(expression string) (value string) {
	f.t.Helper()
	require.NoError(f.t, json.Unmarshal(f.run("String("+expression+")").Result.Value, &value))
	return value
}

func (f *firefox) navigate(url string) {
	f.call("browsingContext.navigate", `{"context":%s,"wait":"complete","url":%s}`, f.tab, url)
}

func (f *firefox) reload() {
	f.call("browsingContext.reload", `{"context":%s,"wait":"complete"}`, f.tab)
}

func (f *firefox) keys(text string) {
	var strokes []string
	for _, key := range strings.ReplaceAll(text, "\r", "\ue006") {
		strokes = append(strokes, fmt.Sprintf(`{"type":"keyDown","value":"\u%04x"},{"type":"keyUp","value":"\u%04x"}`, key, key))
	}
	f.call("input.performActions", `{"context":%s,"actions":[{"type":"key","id":"keys","actions":[`+strings.Join(strokes, ",")+`]}]}`, f.tab)
}

func (f *firefox) choose(selector, path string) {
	input := f.run(fmt.Sprintf("document.querySelector(%q)", selector)).Result.SharedID
	f.call("input.setFiles", `{"context":%s,"element":{"sharedId":%s},"files":[%s]}`, f.tab, input, path)
}

// hear stands in for the microphone, since Firefox's own fake one is a beep.
func (f *firefox) hear(wav []byte) {
	f.run(`navigator.mediaDevices.getUserMedia = async () => {
		const context = new AudioContext();
		const bytes = Uint8Array.from(atob("` + base64.StdEncoding.EncodeToString(wav) + `"), (c) => c.charCodeAt(0));
		const source = new AudioBufferSourceNode(context, { buffer: await context.decodeAudioData(bytes.buffer), loop: true });
		source.start();
		return source.connect(context.createMediaStreamDestination()).stream;
	}`)
}
