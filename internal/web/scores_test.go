package web

import (
	"fmt"
	"mime"
	"net/http"
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

func TestScoresAreListedAndDescribed(t *testing.T) {
	s := demoSite(t, defaultLimits())
	assert.Len(t, decoded[listJSON](t, s.get("/api/scores")).Scores, decoded[corpus.Info](t, s.get("/api/info")).Distinct)
	assert.Len(t, decoded[listJSON](t, s.get("/api/scores?top=3")).Scores, 3)
	listed := decoded[listJSON](t, s.get("/api/scores?filter=frere")).Scores
	require.Equal(t, []listingJSON{{Listing: corpus.Listing{Path: "demo:frere-jacques.mid", Title: "Frère Jacques"}}}, listed)

	score := decoded[scoreJSON](t, s.get("/api/score?path="+listed[0].Path))
	written := sampleTune(t, "frere-jacques.mid").Score
	assert.Equal(t, notesJSON(written.Parts[0].Notes), score.Lines[0].Notes)
	assert.Equal(t, score.Lines[0].Notes, score.Notes)
	assert.InDelta(t, written.Bars.Start(2), score.Bars[0].Length, 0.001)
}

func TestAMotifSavedAsMIDIFindsItsScore(t *testing.T) {
	s := demoSite(t, defaultLimits())
	const path = "demo:greensleeves.mid"
	motifs := decoded[wire.Motifs](t, s.get("/api/motifs?top=1&min_notes=8&path="+path)).Motifs
	require.Len(t, motifs, 1)
	place := motifs[0].Occurrences[0]
	file := s.get(fmt.Sprintf("/api/midi?path=%s&line=%d&note=%d&notes=%d", path, place.Line, place.Note, place.Notes))
	assert.Equal(t, "audio/midi", file.header.Get("Content-Type"))
	assert.Equal(t, path, decoded[queryJSON](t, s.query("exact", string(file.body))).Matches[0].Path)

	for _, passage := range []string{"&line=0", "&notes=0", "&notes=999", "&notes=4&line=1", "&notes=4&note=9223372036854775807"} {
		requireRefusal(t, s.get("/api/midi?path="+path+passage), http.StatusBadRequest, "bad-request")
	}
}

func TestOnlyWhatIsInTheIndexIsServed(t *testing.T) {
	s, indexed := hostileSite(t)
	folder, outside := filepath.Dir(indexed), sampleTune(t, "sakura.mid")
	outside.Name = "added-later.mid"
	writeTune(t, folder, outside)
	for _, route := range []string{"/api/score?", "/api/motifs?", "/api/midi?notes=4&", "/api/midi?", "/api/svg?"} {
		assert.Equal(t, http.StatusOK, s.get(route+"path="+url.QueryEscape(indexed)).status)
		requireRefusal(t, s.get(route), http.StatusBadRequest, "bad-request")
		for _, path := range []string{filepath.Join(folder, outside.Name), folder, folder + "/x/../" + filepath.Base(indexed), "server.go"} {
			requireRefusal(t, s.get(route+"path="+url.QueryEscape(path)), http.StatusNotFound, "not-found")
		}
	}
	for _, path := range []string{"/server.go", "/js", "/js/", "/js/%2e%2e/%2e%2e/server.go", "/api/nothing"} {
		requireRefusal(t, s.get(path), http.StatusNotFound, "not-found")
	}
}

func TestATitleLikeMarkupStaysText(t *testing.T) {
	s, path := hostileSite(t)
	path = url.QueryEscape(path)
	for _, r := range []response{
		s.get("/api/scores"), s.get("/api/score?path=" + path), s.get("/api/motifs?path=" + path), s.query("filter=script", "D G B G B A G E D"),
	} {
		assert.Equal(t, "application/json", r.header.Get("Content-Type"))
		assert.Equal(t, "nosniff", r.header.Get("X-Content-Type-Options"))
		assert.Contains(t, string(r.body), `\u003cscript\u003e`)
		assert.NotContains(t, string(r.body), "<")
	}
	kind, params, err := mime.ParseMediaType(s.get("/api/midi?notes=8&path=" + path).header.Get("Content-Disposition"))
	require.NoError(t, err)
	assert.Equal(t, "attachment", kind)
	assert.Regexp(t, `^Grace-script-alert-1-script-[\w-]+\.mid$`, params["filename"])
}

func TestFilename(t *testing.T) {
	for title, want := range map[string]string{
		"Frère Jacques":          "Frère-Jacques-bar-3.mid",
		"../\"a\"\r\nCookie: b;": "a-Cookie-b-bar-3.mid",
		"???":                    "bar-3.mid",
		strings.Repeat("歌", 99):  strings.Repeat("歌", 60) + "-bar-3.mid",
	} {
		assert.Equal(t, want, filename(title, "bar-3", ".mid"))
	}
}
