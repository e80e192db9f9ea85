package web

import (
	"bytes"
	"encoding/json"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
)

// groupsSite has two versions of a piece, a copy of one, and another piece.
func groupsSite(t *testing.T) *site {
	folder, melody := t.TempDir(), testtunes.Random(1, 150)
	testtunes.Save(t, folder, "a.mid", testtunes.File(t, hostileTitle, melody))
	testtunes.Save(t, folder, "b.mid", testtunes.File(t, "", testtunes.Transposed(melody[:100], 3)))
	testtunes.Save(t, folder, "c.mid", testtunes.File(t, "", melody))
	testtunes.Save(t, folder, "d.mid", testtunes.File(t, "", testtunes.Random(2, 150)))
	collection, _, err := corpus.Build(t.Context(), []string{folder}, nil)
	require.NoError(t, err)
	return newSite(t, collection, defaultLimits(), Options{Logger: silentLog})
}

func TestGroupsComeAfterTheirProgressAndAreKept(t *testing.T) {
	s := groupsSite(t)
	ask := func(s *site, params string) (lines int, groups []corpus.Group) {
		all := bytes.Split(bytes.TrimSpace(s.get("/api/groups?"+params).body), []byte("\n"))
		var last struct{ Groups []corpus.Group }
		require.NoError(t, json.Unmarshal(all[len(all)-1], &last))
		require.NotNil(t, last.Groups)
		return len(all), last.Groups
	}
	lines, groups := ask(s, "")
	require.Len(t, groups, 1)
	assert.Greater(t, lines, 1)
	assert.Len(t, groups[0].Members, 3)
	lines, again := ask(s, "")
	assert.Equal(t, 1, lines)
	assert.Equal(t, groups, again)
	_, copies := ask(s, "copies=true")
	assert.Len(t, copies[0].Members, 2)
	_, none := ask(demoSite(t, defaultLimits()), "")
	assert.Empty(t, none)

	table := s.get("/api/groups?csv=true")
	assert.Equal(t, 4, bytes.Count(table.body, []byte("\r\n")))
	assert.Equal(t, "attachment; filename=versions.csv", table.header.Get("Content-Disposition"))
	assert.Equal(t, http.StatusBadRequest, s.get("/api/groups?copies=some").status)
}

func hearGroups(page *tab) {
	page.press(`nav [data-view=groups]`)
	page.see(".group h2", hostileTitle)
	page.see("#groups-status", "3 files in 1 group")
	page.see(".member .keep", "One to keep")
	page.resize(320, 640, 1, true)
	assert.Equal(page.t, "true", page.value(`[...document.querySelectorAll('.member .row')].every((row) => row.scrollWidth <= row.clientWidth)`))
	assert.Equal(page.t, "true", page.value(`document.querySelector('nav').offsetLeft > document.querySelector('.brand').offsetLeft`), "the logo takes no row")
	page.press(".member:last-child .play")
	page.see(".member.sounding", "a.mid")
	page.see(".member.sounding", "b.mid")
	page.click("#groups-copies")
	page.see("#groups-status", "2 files in 1 group")
	page.press(".member a")
	page.see("#score-view h1", hostileTitle)
	page.value(`history.back()`)
	page.see("#groups-status", "2 files in 1 group")
}
