package web

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func findChromium(t *testing.T) string {
	return findProgram(t, "chromium", "chromium-browser", "google-chrome")
}

// startChromium starts a browser whose microphone hears a WAV file over and over. It gets a new, empty profile.
func startChromium(t *testing.T, program string, wav []byte, flags ...string) *remote {
	profile, err := os.MkdirTemp("", "melodyfind-chromium")
	require.NoError(t, err)
	t.Cleanup(func() { os.RemoveAll(profile) }) // unlike t.TempDir, this does not mind a process that is slow to end
	flags = append(flags, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--mute-audio", "--window-size=1200,900", "--remote-debugging-port=0",
		"--user-data-dir="+profile, "--use-fake-device-for-media-stream", "--use-file-for-fake-audio-capture="+tempFile(t, "microphone.wav", wav))
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox")
	}
	return startBrowser(t, exec.Command(program, append(flags, "about:blank")...), "DevTools listening on ", "", "Browser.close")
}

// tab is the page in Chromium. Its test fails on any console error, and on any request that leaves the site.
type tab struct {
	user
	chromium *remote
	session  string
	site     string // scheme, host and port
	loaded   bool
	faults   []string
}

// devToolsResult has the fields that are read of any result.
type devToolsResult struct {
	TargetID, SessionID string
	Data                []byte
	Result              struct{ ObjectID, Value string }
	ExceptionDetails    json.RawMessage
}

func openTab(t *testing.T, chromium *remote, url string) *tab {
	page := blankTab(t, chromium, url)
	page.navigate(url)
	page.waitFor(`document.querySelector('#collection-size').textContent`)
	return page
}

func blankTab(t *testing.T, chromium *remote, site string) *tab {
	page := &tab{chromium: chromium, site: site}
	page.user = user{page, t}
	target := page.call("Target.createTarget", `{"url":"about:blank"}`).TargetID
	page.session = page.call("Target.attachToTarget", `{"targetId":%s,"flatten":true}`, target).SessionID
	chromium.listeners[page.session] = page.notice
	t.Cleanup(func() {
		defer delete(chromium.listeners, page.session)
		page.session = ""
		page.call("Target.closeTarget", `{"targetId":%s}`, target)
		assert.Empty(t, page.faults)
	})
	for _, domain := range []string{"Page", "Runtime", "Log", "Network"} {
		page.call(domain+".enable", `{}`)
	}
	return page
}

// call sends a DevTools command, with a JSON string in place of each %s of its parameters.
func (p *tab) call(method, params string, texts ...string) devToolsResult {
	p.t.Helper()
	command := fmt.Sprintf(`"method":%q,"params":%s`, method, filled(p.t, params, texts))
	if p.session != "" && !strings.HasPrefix(method, "Browser.") {
		command += fmt.Sprintf(`,"sessionId":%q`, p.session)
	}
	result := unpacked[devToolsResult](p.t, p.chromium.ask(p.t, command))
	require.Nil(p.t, result.ExceptionDetails, "%.200s: %s", command, result.ExceptionDetails)
	return result
}

func (p *tab) notice(event message) {
	switch event.Method {
	case "Page.loadEventFired":
		p.loaded = true
	case "Runtime.exceptionThrown", "Runtime.consoleAPICalled":
		p.faults = append(p.faults, string(event.Params))
	case "Log.entryAdded":
		if entry := unpacked[struct{ Entry struct{ Level, Text string } }](p.t, event.Params).Entry; entry.Level == "error" {
			p.faults = append(p.faults, entry.Text)
		}
	case "Network.requestWillBeSent":
		url := unpacked[struct{ Request struct{ URL string } }](p.t, event.Params).Request.URL
		if !strings.HasPrefix(strings.TrimPrefix(url, "blob:"), p.site+"/") {
			p.faults = append(p.faults, "outside request: "+url)
		}
	}
}

// await takes in events until a condition holds.
func (p *tab) await(what string, holds func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		require.True(p.t, time.Now().Before(deadline), "waited in vain for %s", what)
		p.call("Browser.getVersion", `{}`)
	}
}

// excuse takes back one console error that was to be expected: a browser logs every request that fails.
func (p *tab) excuse(words string) {
	p.t.Helper()
	p.await(words, func() bool {
		at := slices.IndexFunc(p.faults, func(fault string) bool { return strings.Contains(fault, words) })
		if at >= 0 {
			p.faults = slices.Delete(p.faults, at, at+1)
		}
		return at >= 0
	})
}

func (p *tab) load(method, params string, texts ...string) {
	p.t.Helper()
	p.value("0") // so that no earlier load is still to be reported
	p.loaded = false
	p.call(method, params, texts...)
	p.await("the page to load", func() bool { return p.loaded })
}

func (p *tab) navigate(url string) { p.load("Page.navigate", `{"url":%s}`, url) }

func (p *tab) reload() { p.load("Page.reload", `{}`) }

func (p *tab) value(expression string) string {
	p.t.Helper()
	return p.call("Runtime.evaluate", `{"expression":%s}`, "String("+expression+")").Result.Value
}

// These stand for their keys in the text given to keys, as they do in WebDriver.
const backspace, arrowRight = "\ue003", "\ue014"

// keyOf describes the key that types a character.
func keyOf(character rune) (name, code, text string, number rune) {
	switch text, upper := string(character), unicode.ToUpper(character); {
	case text == backspace:
		return "Backspace", "Backspace", "", 8
	case text == arrowRight:
		return "ArrowRight", "ArrowRight", "", 39
	case text == "\r":
		return "Enter", "Enter", text, character
	case text == " ":
		return text, "Space", text, character
	case 'A' <= upper && upper <= 'Z':
		return text, "Key" + string(upper), text, upper
	default:
		return text, "", text, 0
	}
}

func (p *tab) keys(typed string) {
	for _, character := range typed {
		name, code, text, number := keyOf(character)
		params := fmt.Sprintf(`{"type":%%s,"key":%%s,"code":%%s,"text":%%s,"windowsVirtualKeyCode":%d}`, number)
		p.call("Input.dispatchKeyEvent", params, "keyDown", name, code, text)
		p.call("Input.dispatchKeyEvent", params, "keyUp", name, code, "")
	}
}

func (p *tab) click(selector string) {
	p.t.Helper()
	p.see(selector, "")
	place := p.value(fmt.Sprintf(`[document.querySelector(%q)]
		.map((e) => (e.scrollIntoView({ block: 'center', behavior: 'instant' }), e.getBoundingClientRect()))
		.map((box) => '"x":' + (box.x + box.width / 2) + ',"y":' + (box.y + box.height / 2))`, selector))
	for _, step := range []string{"mousePressed", "mouseReleased"} {
		p.call("Input.dispatchMouseEvent", `{"type":%s,"button":"left","clickCount":1,`+place+`}`, step)
	}
}

func (p *tab) choose(selector, path string) {
	input := p.call("Runtime.evaluate", `{"expression":%s}`, fmt.Sprintf("document.querySelector(%q)", selector)).Result.ObjectID
	p.call("DOM.setFileInputFiles", `{"objectId":%s,"files":[%s]}`, input, path)
}

// setMicrophone takes "granted" or "denied".
func (p *tab) setMicrophone(setting string) {
	p.call("Browser.setPermission", `{"permission":{"name":"microphone"},"setting":%s,"origin":%s}`, setting, p.site)
}

func (p *tab) resize(width, height int, scale float64, mobile bool) {
	p.call("Emulation.setDeviceMetricsOverride", fmt.Sprintf(`{"width":%d,"height":%d,"deviceScaleFactor":%g,"mobile":%t}`, width, height, scale, mobile))
}

// screenshot returns a PNG file.
func (p *tab) screenshot() []byte { return p.call("Page.captureScreenshot", `{}`).Data }
