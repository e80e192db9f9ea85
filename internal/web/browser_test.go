package web

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/synth"
)

const firstTitle, noticeTitle = ".match h3", "#outcome .notice h2"

func TestPageInChromium(t *testing.T) {
	chromium := startChromium(t, findChromium(t), humOfGreensleeves(t), "--ignore-certificate-errors")
	s, _ := hostileSite(t)
	s.addFiles("songs", map[string][]byte{"1.mid": songWithWords(t), "2.mid": midiOf(t, "Evening Song", songNotes+" R:2 "+secondStrain)})
	for _, scenario := range []struct {
		name string
		run  func(*tab)
	}{
		{"hum, play and open the motifs", func(page *tab) {
			page.setMicrophone("granted")
			humAndExplore(page.user)
		}},
		{"add, find and remove music", func(page *tab) { addAndRemove(page.user) }},
		{"dropped book", addDroppedBook},
		{"long recording", func(page *tab) {
			chooseLongRecording(page.user)
			page.excuse("422")
			page.excuse("422")
		}},
		{"damaged MP4", cutDamagedMP4s},
		{"versions", showVersions},
		{"lyrics, pause and another key", singAlong},
		{"more results", showMoreResults},
		{"parts of a dropped file", openDroppedFile},
		{"denied microphone", denyMicrophone},
		{"typed notes", typeNotes},
		{"computer and on-screen keyboard", playKeys},
		{"MIDI keyboard", playMIDIKeyboard},
		{"files", chooseFiles},
		{"title like markup", showHostileTitle},
	} {
		t.Run(scenario.name, func(t *testing.T) { scenario.run(openTab(t, chromium, s.url)) })
	}
	t.Run("groups", func(t *testing.T) { hearGroups(openTab(t, chromium, groupsSite(t).url)) })
	t.Run("paired phone", func(t *testing.T) { humIntoPhone(t, chromium) })
	t.Run("busy and stopped server", func(t *testing.T) {
		mux := http.NewServeMux()
		mux.Handle("/", s.mux)
		mux.HandleFunc("/api/query", func(w http.ResponseWriter, _ *http.Request) { refuse(w, errBusy) })
		busy := httptest.NewServer(guard(mux, s.access))
		defer busy.Close()
		loseServer(openTab(t, chromium, busy.URL), busy.Close)
	})
}

func TestPageInFirefox(t *testing.T) {
	browser := startFirefox(t, findProgram(t, "firefox", "firefox-esr"), startSilentSpeaker(t, findProgram(t, "pulseaudio")))
	page := user{browser, t}
	browser.navigate(addingSite(t, newStore(t)).url)
	page.see("#collection-size", "built-in tunes")
	browser.hear(humOfGreensleeves(t))
	humAndExplore(page)
	addAndRemove(page)
	chooseLongRecording(page)
}

func humAndExplore(page user) {
	page.value(`window.guesses = '', new MutationObserver(() => guesses += guess.textContent).observe(guess, { childList: true })`)
	page.press("#record")
	page.see(firstTitle, "Greensleeves")
	assert.Contains(page.t, page.value("guesses"), "Sounds like Greensleeves")
	assert.Equal(page.t, "true", page.value(`document.querySelector('#meter :last-child').className === ''`), "it stops before the time is up")
	page.see(".match .staff .vf-stavenote", "")
	page.see(".heard .trace", "")
	page.see(".match .trace", "")

	page.value(`window.tones = 0, OscillatorNode.prototype.start = new Proxy(OscillatorNode.prototype.start,
		{ apply: (...call) => (tones++, Reflect.apply(...call)) })`)
	page.press(".match .play")
	// Notes are scheduled only a little ahead, so this many mean that the audio clock runs.
	page.waitFor(`tones >= 7`)

	page.press(".match .open")
	page.see("#score-view h1", "Greensleeves")
	page.see(".motif h3", "notes")
	page.see(".motif .staff .vf-stavenote", "")
	page.waitFor(`[document.querySelector('.roll canvas')].some((c) => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(Boolean))`)
	page.value(`tones = 0`)
	page.press(".motif .play")
	page.waitFor(`tones > 0 && document.querySelector('.motif.selected')`)

	page.press(".motif .search")
	page.see(".heard h2", "Motif 1 of Greensleeves")
	page.see(firstTitle, "Greensleeves")
	page.value(`history.back()`)
	page.see(".motif.selected", "")
	page.value(`history.back()`)
	page.see(".heard h2", "Your recording")
}

func addAndRemove(page user) {
	page.press(`nav [data-view=music]`)
	page.choose("#add-files", tempFile(page.t, "odd.mid", midiOf(page.t, "Odd Reel", newTune)))
	page.see("#jobs h2", "Added 1 score from odd.mid")
	page.press("#jobs .primary")
	page.searchFor(newTune)
	page.see(firstTitle, "Odd Reel")
	page.reload()
	page.see(firstTitle, "Odd Reel")
	assert.Equal(page.t, newTune, page.value("typed.value"))

	page.press(`nav [data-view=music]`)
	page.see("#addition-list", "odd.mid")
	page.press("#addition-list .remove")
	page.press("#addition-list .primary")
	page.waitFor("!additions.textContent.includes('odd.mid')")

	songs := map[string][]byte{"a.mid": midiOf(page.t, "First Jig", newTune), "b.mid": midiOf(page.t, "Second Jig", songNotes)}
	page.choose("#add-files", tempFile(page.t, "jigs.zip", zipped(page.t, songs)))
	page.see("#jobs h2", "Added 2 scores from jigs.zip")
	page.choose("#add-files", tempFile(page.t, "jigs.zip", zipped(page.t, songs)))
	page.see("#jobs h2", "Refreshed jigs.zip: 2 scores")
	page.press("#addition-list summary")
	page.press(".songs .remove")
	page.press(".songs .primary")
	page.see("#addition-list .holdings", "1 score")
	page.press(".songs a")
	page.see("#score-view header", "jigs.zip/b.mid")
	page.see("#score-view .original", "Original file")
	page.press(`nav [data-view=music]`)
	page.press("#addition-list .remove")
	page.press("#addition-list .primary")
	page.waitFor("!additions.textContent.includes('jigs.zip')")
}

func addDroppedBook(page *tab) {
	page.drop("reels.abc", tunebook(1, 2, 3, 4, 5, 6, 7, 8, 9, 10))
	page.see(".heard .doubt", "first tune")
	page.press(".heard .add")
	page.see("#jobs h2", "Added 10 scores from reels.abc")
	page.press("#addition-list summary")
	page.see(".songs li:last-child", "Reel 10")
	page.press("#addition-list .remove")
	page.press("#addition-list .primary")
	page.waitFor("!additions.textContent.includes('reels.abc')")
}

// chooseLongRecording gives the page an hour of silence, and counts the seconds that it has the browser decode.
func chooseLongRecording(page user) {
	page.value(`BaseAudioContext.prototype.decodeAudioData = new Proxy(BaseAudioContext.prototype.decodeAudioData,
		{ apply: (...call) => Reflect.apply(...call).then((sound) => (seconds.push(sound.duration), sound)) })`)
	page.press(`nav [data-view=search]`)
	page.press("#file-tab")
	for name, hour := range map[string][]byte{"hour.mp3": silentMP3(), "hour.m4a": silentM4A()} {
		page.value(`window.seconds = [], outcome.replaceChildren()`)
		page.choose("#file", tempFile(page.t, name, hour))
		page.see(noticeTitle, "No melody was heard")
		assert.Equal(page.t, "5", page.value(`Math.round(seconds.reduce((a, b) => a + b, 0) / 60)`), name)
		assert.Equal(page.t, "true", page.value(`Math.max(...seconds) < 60`), name)
	}
}

// cutDamagedMP4s fuzzes the page's own parser, which may give up on a file but must end, and never make more than it was given.
func cutDamagedMP4s(page *tab) {
	page.value(`document.body.append(Object.assign(document.createElement('input'), { type: 'file', id: 'sample' }))`)
	page.choose("#sample", tempFile(page.t, "hour.m4a", silentM4A()))
	page.value(`import('./js/recording.js').then(async ({ piecesOfMP4 }) => {
		const sound = new Uint8Array(await sample.files[0].arrayBuffer()), sizes = [];
		const tables = new TextDecoder('latin1').decode(sound).indexOf('moov') - 4;
		let seed = 1;
		const random = (n) => (seed = seed * 48271 % 2147483647) % n;
		for (let i = 0; i < 100; i++) {
			const at = tables + random(400), file = new Blob([sound.subarray(0, at), Uint8Array.of([0, 255, random(256)][i % 3]), sound.subarray(at + 1)]);
			sizes.push(new Blob(await piecesOfMP4(file, 2, 1).catch(() => []) ?? []).size);
		}
		window.verdict = [sizes.includes(0), sizes.some(Boolean), Math.max(...sizes) <= sound.length];
	})`)
	page.waitFor(`window.verdict`)
	assert.Equal(page.t, "true,true,true", page.value(`verdict`))
}

func showVersions(page *tab) {
	page.searchFor(songNotes)
	page.see(firstTitle, "Evening Song")
	page.see(".match .vf-words", "Lan-")
	page.see(".match .versions", "1 other version")
	page.press(".match .open")
	page.see(".relatives h3", "Evening Song")
}

func singAlong(page *tab) {
	page.value(`window.tones = [], OscillatorNode.prototype.start = new Proxy(OscillatorNode.prototype.start,
		{ apply: (start, tone, [when]) => (tones.push({ key: Math.round(69 + 12 * Math.log2(tone.frequency.value / 440)), when }), start.call(tone, when)) })`)
	page.press(`nav [data-view=browse]`)
	page.focus("#title-filter")
	page.keys("glimmer")
	page.see("#listing-status", "1 score")
	page.press("#listing a")
	page.see(".lyrics .found", "glim")
	page.see("#score-view header", "E major · 4/4 · ♩ = 120")

	page.keys(" ")
	page.see(".roll-card .primary", "Pause")
	page.keys(" ")
	page.see(".roll-card .primary", "Play")
	assert.Equal(page.t, "73", page.value(`tones.find(({ key }) => key > 60).key`), "it starts with the words that were found")

	page.value(`[['speed', 0.5], ['semitones', -2]].map(([name, value]) =>
		Object.assign(document.getElementsByName(name)[0], { value }).dispatchEvent(new Event('change')))`)
	page.see("[name=semitones]", "D major (−2)")
	page.value(`tones = []`)
	page.click(".lyrics span")
	page.waitFor(`document.querySelector('.lyrics .sounding') && (window.voice = tones.filter(({ key }) => key > 60)).length > 1`)
	assert.Equal(page.t, "62,66,1.00", page.value(`[voice[0].key, voice[1].key, (voice[1].when - voice[0].when).toFixed(2)]`))
}

func humIntoPhone(t *testing.T, chromium *remote) {
	computer := openTab(t, chromium, pairingSite(t).url)
	computer.press(`nav [data-view=phone]`)
	computer.press("#pair")
	computer.waitFor(`document.querySelector('#invitation-code img')?.naturalWidth`)
	invitation := computer.value(`document.querySelector('#invitation-address').textContent`)
	address, _, _ := strings.Cut(invitation, "/?")

	page := blankTab(t, chromium, address)
	page.resize(390, 844, 1, true)
	page.navigate(invitation)
	page.see("#collection-size", "score")
	assert.Equal(t, address+"/", page.value(`location`))
	page.setMicrophone("granted")
	page.click("#record")
	page.see(firstTitle, "Greensleeves")
	page.see(".match .staff .vf-stavenote", "")
	assert.Equal(t, "390,false", page.value(`[document.documentElement.scrollWidth, document.querySelector('[data-view=music]').checkVisibility()]`))

	computer.value(`unpair.click()`)
	computer.see("#pair", "")
	page.searchFor(odeToJoy)
	page.see("#outcome .notice", "still paired")
	page.excuse("net::ERR_")
}

func showMoreResults(page *tab) {
	page.searchFor("*UDD")
	page.waitFor(`document.querySelectorAll('.match').length === 10`)
	page.press(".more button")
	page.waitFor(`new Set([...document.querySelectorAll('.match > p .source')].map((e) => e.title)).size === 20`)
}

func (p *tab) drop(name string, content []byte) {
	p.value(fmt.Sprintf(`[new DataTransfer()].map((dataTransfer) => {
		dataTransfer.items.add(new File([Uint8Array.from(atob(%q), (c) => c.charCodeAt(0))], %q));
		dispatchEvent(new DragEvent('drop', { dataTransfer }));
	})`, base64.StdEncoding.EncodeToString(content), name))
}

func openDroppedFile(page *tab) {
	page.drop("duet.mid", midiOf(page.t, "Duet", newTune+" "+newTune, "C2:8 G2:8 C2:12"))
	page.press(".heard .open")
	page.see("#score-view h1", "Duet")
	page.see(".motif h3", "twice")
	page.see(".relatives", "No other score")

	// Each part has a volume of its own, made after that of the whole.
	page.value(`window.volumes = [], GainNode = class extends GainNode {
		constructor(context, options) { super(context, options); if (options?.gain !== 0 || volumes.length < 3) volumes.push(this.gain); } }`)
	page.press(".parts li:not(.melody) .solo")
	page.see(".parts li.melody.silent", "")
	page.press(".roll-card .play")
	page.waitFor(`volumes[1].value === 0 && volumes[2].value === 1`)
	page.press(".parts li:not(.melody) .mute")
	page.waitFor(`volumes[1].value > 0.4 && volumes[2].value < 0.01`)
}

func denyMicrophone(page *tab) {
	page.setMicrophone("denied")
	page.press("#record")
	page.see(noticeTitle, "The microphone is blocked")
}

func typeNotes(page *tab) {
	page.searchFor(odeToJoy)
	page.see(firstTitle, "Ode to Joy")
	page.see(".match .tones", "")
	page.see(".match .around ~ .bar", "") // so that no other part hides a bar's number
	page.see(".match .tag", "% likely")
	page.searchFor("C D E C")
	page.see(noticeTitle, "Give more of it")
	assert.Equal(page.t, "true", page.value(`[...document.querySelectorAll('.match')].filter((card) => card.checkVisibility()).length >= 3`))
	page.searchFor("rururddrdrdrd")
	page.see(firstTitle, "Twinkle")

	page.press("#options summary")
	page.focus("[name=filter]")
	page.keys("sakura\r")
	page.see(noticeTitle, "Nothing comes near")
}

func playKeys(page *tab) {
	page.focus("#hum-tab")
	page.keys(arrowRight + "ddfggfdsaaw" + backspace)
	page.click(`#piano [aria-label="D4"] span`)
	page.keys(arrowRight + arrowRight + " ")
	page.see("#played", "E4E4F4G4G4F4E4D4C4C4D4E4")
	page.keys("\r")
	page.see(firstTitle, "Ode to Joy")
}

// playMIDIKeyboard plays in time by a clock of its own, with a bass note under each note of the tune.
func playMIDIKeyboard(page *tab) {
	page.value(`window.keys = { name: 'Test keys' }, navigator.requestMIDIAccess = async () => ({ inputs: new Map([[1, keys]]) })`)
	page.press("#play-tab")
	page.press("#connect-midi")
	page.see("#midi-status", "Test keys")
	page.value(`[60, 60, 67, 67, 69, 69, 67, 0, 65, 65, 64, 64, 62, 62, 60].forEach((pitch, beat) => {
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
		page.keys(" ")
	}
}

func chooseFiles(page *tab) {
	choose := func(name string, data []byte) {
		page.choose("#file", tempFile(page.t, name, data))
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

	page.drop("notes.txt", []byte(odeToJoy))
	page.see(firstTitle, "Ode to Joy")
	page.drop("joy.ABC", []byte("X:1\nT:Freude\nK:C\nEEFG GFED|CCDE E2D2|"))
	page.press(".heard .open")
	page.see("#score-view h1", "Freude")
	assert.Contains(page.t, page.value(`document.querySelector('#add-files').accept`), ".mscz")
}

func showHostileTitle(page *tab) {
	page.searchFor("D4 G4:2 B4:.5 G4:.5 B4:2 A4 G4:2 E4 D4:2")
	page.see(firstTitle, hostileTitle)
	page.see(".match p", hostileTitle)
	page.press(`nav [data-view=browse]`)
	page.focus("#title-filter")
	page.keys("<script>")
	page.see("#listing-status", "1 score")
	page.see("#listing a", hostileTitle)
	page.press("#listing a")
	page.see("#score-view h1", hostileTitle)
	page.press(".motif .search")
	page.see(".heard h2", "Motif 1 of "+hostileTitle)
	assert.Equal(page.t, "0", page.value(`document.querySelectorAll('main script, main img').length`))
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
