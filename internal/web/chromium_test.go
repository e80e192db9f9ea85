package web

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func findChromium(t *testing.T) string {
	return findProgram(t, "chromium", "chromium-browser", "google-chrome")
}

// startChromium starts a browser whose microphone hears a WAV file over and over. It gets a new, empty profile.
func startChromium(t *testing.T, program string, wav []byte) context.Context {
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(program), chromedp.WindowSize(1200, 900), chromedp.StartTimeout(patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("use-file-for-fake-audio-capture", tempFile(t, "microphone.wav", wav)),
	}
	for _, flag := range []string{
		"headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
		"disable-component-update", "disable-sync", "use-fake-device-for-media-stream", "mute-audio",
	} {
		options = append(options, chromedp.Flag(flag, true))
	}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopAllocator)
	ctx, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	require.NoError(t, chromedp.Do(ctx))
	return ctx
}

// tab is the page in a browser. Its test fails on any console error, and on any request that leaves the site.
type tab struct {
	user
	ctx context.Context
	url string

	mu     sync.Mutex
	faults []string
}

func openTab(t *testing.T, chromium context.Context, url string) *tab {
	ctx, closeTab := chromedp.NewContext(chromium)
	t.Cleanup(closeTab)
	page := &tab{ctx: ctx, url: url}
	page.user = user{page, t}
	require.NoError(t, chromedp.Listen(ctx, page.notice))
	t.Cleanup(func() {
		page.mu.Lock()
		defer page.mu.Unlock()
		assert.Empty(t, page.faults)
	})
	page.do(chromedp.Navigate(url))
	page.waitFor(`document.querySelector('#collection-size').textContent`)
	return page
}

func (p *tab) notice(event any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		p.faults = append(p.faults, fmt.Sprintf("%s %+v", e.ExceptionDetails.Text, e.ExceptionDetails.Exception))
	case *runtime.EventConsoleAPICalled:
		p.faults = append(p.faults, fmt.Sprintf("console.%s was called", e.Type))
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" {
			p.faults = append(p.faults, e.Entry.Text)
		}
	case *network.EventRequestWillBeSent:
		if !strings.HasPrefix(strings.TrimPrefix(e.Request.URL, "blob:"), p.url+"/") {
			p.faults = append(p.faults, "outside request: "+e.Request.URL)
		}
	}
}

// excuse takes back one console error that was to be expected: a browser logs every request that fails.
func (p *tab) excuse(words string) {
	p.t.Helper()
	eventually(p.t, func() bool {
		p.mu.Lock()
		defer p.mu.Unlock()
		at := slices.IndexFunc(p.faults, func(fault string) bool { return strings.Contains(fault, words) })
		if at >= 0 {
			p.faults = slices.Delete(p.faults, at, at+1)
		}
		return at >= 0
	})
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	require.NoError(p.t, chromedp.Do(ctx, steps...))
}

func (p *tab) value(expression string) string {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	require.NoError(p.t, err, expression)
	return value
}

func (p *tab) keys(text string) { p.do(chromedp.KeyEvent(text)) }

func (p *tab) choose(selector, path string) {
	p.do(chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

func (p *tab) reload() { p.do(chromedp.Reload()) }

func (p *tab) setMicrophone(setting browser.PermissionSetting) {
	p.t.Helper()
	_, err := chromedp.CallBrowser(p.ctx, browser.SetPermission, browser.SetPermissionParams{
		Permission: &browser.PermissionDescriptor{Name: "microphone"}, Setting: setting, Origin: p.url,
	})
	require.NoError(p.t, err)
}
