package web

import (
	"flag"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/web/phone"
)

var screenshot = flag.String("screenshot", "", "write the picture of the docs to this `file`")

// TestScreenshot is a tool more than a test: it hums the whole of examples/hum.wav into the page.
func TestScreenshot(t *testing.T) {
	if *screenshot == "" {
		t.Skip("only with -screenshot")
	}
	hum, err := os.ReadFile("../../examples/hum.wav")
	require.NoError(t, err)
	s := newSite(t, demo(t), defaultLimits(), Options{Logger: silentLog, BuiltIn: true, Added: newStore(t), Pairing: &phone.Pairing{}})
	page := openTab(t, startChromium(t, findChromium(t), hum), s.url)
	page.resize(1200, 720, 1.25, false)
	page.setMicrophone("granted")
	const stopsItself = `document.querySelector('#stop-when-sure').checked`
	page.value(stopsItself + ` = false`)
	page.press("#record")
	page.waitFor(`Number(document.querySelector('#record-time').textContent.match(/^0:(\d+)/)?.[1]) >= 9`)
	page.press("#record")
	page.see(firstTitle, "Greensleeves")
	page.see(".match .staff .vf-stavenote", "")
	page.value(stopsItself + ` = true, document.activeElement.blur(), document.documentElement.style.overflow = "hidden"`)
	require.NoError(t, os.WriteFile(*screenshot, page.screenshot(), 0o644))
}
