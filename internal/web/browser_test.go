package web

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/synth"
)

const firstTitle, noticeTitle = ".match h3", "#outcome .notice h2"

func TestPageInBrowser(t *testing.T) {
	chromium := startChromium(t, findChromium(t), humOfGreensleeves(t))
	s, _ := hostileSite(t)
	for _, scenario := range []struct {
		name string
		run  func(*tab)
	}{
		{"hum, play and open the motifs", humAndExplore},
		{"denied microphone", denyMicrophone},
		{"typed notes", typeNotes},
		{"computer and on-screen keyboard", playKeys},
		{"MIDI keyboard", playMIDIKeyboard},
		{"files", chooseFiles},
		{"title like markup", showHostileTitle},
	} {
		t.Run(scenario.name, func(t *testing.T) { scenario.run(openTab(t, chromium, s.url)) })
	}
	t.Run("busy and stopped server", func(t *testing.T) {
		mux := http.NewServeMux()
		mux.Handle("/", s.mux)
		mux.HandleFunc("/api/query", func(w http.ResponseWriter, _ *http.Request) { refuse(w, errBusy) })
		busy := httptest.NewServer(guard(mux, s.access))
		defer busy.Close()
		loseServer(openTab(t, chromium, busy.URL), busy.Close)
	})
}

func humAndExplore(page *tab) {
	page.setMicrophone(browser.PermissionSettingGranted)
	page.press("#record")
	// The page counts samples, so this is eight seconds of sound on any machine.
	page.waitFor(`Number(document.querySelector('#record-time').textContent.match(/^0:(\d+)/)?.[1]) >= 8`)
	page.press("#record")
	page.see(firstTitle, "Greensleeves")
	page.see(".heard .trace", "")
	page.see(".match .trace", "")

	page.evaluate(`window.tones = 0, OscillatorNode.prototype.start = new Proxy(OscillatorNode.prototype.start,
		{ apply: (...call) => (tones++, Reflect.apply(...call)) })`)
	page.press(".match .play")
	// Notes are scheduled only a little ahead, so this many mean that the audio clock runs.
	page.waitFor(`tones >= 7`)

	page.press(".match .open")
	page.see("#score-view h1", "Greensleeves")
	page.see(".motif h3", "notes")
	page.waitFor(`[document.querySelector('.roll canvas')].some((c) => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(Boolean))`)
	page.evaluate(`tones = 0`)
	page.press(".motif .play")
	page.waitFor(`tones > 0 && document.querySelector('.motif.selected')`)

	page.press(".motif .search")
	page.see(".heard h2", "Motif 1 of Greensleeves")
	page.see(firstTitle, "Greensleeves")
	page.evaluate(`history.back()`)
	page.see(".motif.selected", "")
	page.evaluate(`history.back()`)
	page.see(".heard h2", "Your recording")
}

func denyMicrophone(page *tab) {
	page.setMicrophone(browser.PermissionSettingDenied)
	page.press("#record")
	page.see(noticeTitle, "The microphone is blocked")
}

func (p *tab) searchFor(typed string) {
	p.t.Helper()
	p.press("#type-tab")
	p.focus("#typed")
	p.evaluate(`document.activeElement.select()`)
	p.do(chromedp.KeyEvent(typed + "\r"))
}

func typeNotes(page *tab) {
	page.searchFor(odeToJoy)
	page.see(firstTitle, "Ode to Joy")
	page.see(".match .tones", "")
	page.searchFor("rururddrdrdrd")
	page.see(firstTitle, "Twinkle")

	page.press("#options summary")
	page.focus("[name=filter]")
	page.do(chromedp.KeyEvent("sakura\r"))
	page.see(noticeTitle, "No good match")
}

func playKeys(page *tab) {
	page.focus("#hum-tab")
	page.do(chromedp.KeyEvent(kb.ArrowRight + "ddfggfdsaaw" + kb.Backspace))
	page.do(chromedp.Click(chromedp.CSS(`#piano [aria-label="D4"] span`)))
	page.do(chromedp.KeyEvent(kb.ArrowRight + kb.ArrowRight + " "))
	page.see("#played", "E4E4F4G4G4F4E4D4C4C4D4E4")
	page.do(chromedp.KeyEvent("\r"))
	page.see(firstTitle, "Ode to Joy")
}

// playMIDIKeyboard plays in time by a clock of its own, with a bass note under each note of the tune.
func playMIDIKeyboard(page *tab) {
	page.evaluate(`window.keys = { name: 'Test keys' }, navigator.requestMIDIAccess = async () => ({ inputs: new Map([[1, keys]]) })`)
	page.press("#play-tab")
	page.press("#connect-midi")
	page.see("#midi-status", "Test keys")
	page.evaluate(`[60, 60, 67, 67, 69, 69, 67, 0, 65, 65, 64, 64, 62, 62, 60].forEach((pitch, beat) => {
		for (const [delay, velocity] of pitch ? [[0, 90], [400, 0]] : []) {
			performance.now = () => beat * 500 + delay;
			for (const key of [48, pitch]) keys.onmidimessage({ data: [0x90, key, velocity] });
		}
	})`)
	for range 2 { // without the rhythm, and with it
		page.press("#search-played")
		page.see(firstTitle, "Twinkle")
		page.see(".heard h2", "14 notes")
		page.focus("#use-rhythm")
		page.do(chromedp.KeyEvent(" "))
	}
}

func chooseFiles(page *tab) {
	choose := func(name string, data []byte) {
		page.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{tempFile(page.t, name, data)}))
	}
	page.press("#file-tab")
	choose("photo.png", []byte("\x89PNG\r\n\x1a\n\x00\x00\x00\x00\x01\x02"))
	page.see("#outcome .notice", "photo.png: not MIDI")
	page.excuse("422")
	choose("silence.wav", synth.WAV(audio.Clip{Rate: 8000, Samples: make([]float32, 8000)}))
	page.see(noticeTitle, "No melody was heard")
	page.excuse("422")
	choose("memo.wav", humOfGreensleeves(page.t))
	page.see(firstTitle, "Greensleeves")
	page.see(".heard", "Recording") // so the page decoded it

	page.evaluate(`[new DataTransfer()].map((dataTransfer) => {
		dataTransfer.items.add(new File(['` + odeToJoy + `'], 'notes.txt'));
		dispatchEvent(new DragEvent('drop', { dataTransfer }));
	})`)
	page.see(firstTitle, "Ode to Joy")
}

func showHostileTitle(page *tab) {
	page.searchFor("D4 G4:2 B4:.5 G4:.5 B4:2 A4 G4:2 E4 D4:2")
	page.see(firstTitle, hostileTitle)
	page.see(".match p", hostileTitle)
	page.press(`nav [data-view=browse]`)
	page.focus("#title-filter")
	page.do(chromedp.KeyEvent("<script>"))
	page.see("#listing-status", "1 score")
	page.see("#listing a", hostileTitle)
	page.press("#listing a")
	page.see("#score-view h1", hostileTitle)
	page.press(".motif .search")
	page.see(".heard h2", "Motif 1 of "+hostileTitle)
	assert.Equal(page.t, "0", page.evaluate(`document.querySelectorAll('main script, main img').length`))
}

func loseServer(page *tab, stop func()) {
	page.searchFor(odeToJoy)
	page.see(noticeTitle, "The server is busy")
	page.excuse("503")
	stop()
	page.press("#outcome .notice button")
	page.see(noticeTitle, "The server is not answering")
	page.excuse("net::ERR_")
}
