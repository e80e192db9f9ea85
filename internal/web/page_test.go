package web

import (
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// In a circle of imports, the order in which modules start depends on which is loaded first.
func TestNoModuleOfThePageImportsItselfThroughOthers(t *testing.T) {
	imports, checked := regexp.MustCompile(`(?:from |import |import\()'\./([^']+)'`), map[string]bool{}
	var follow func(chain []string, module string)
	follow = func(chain []string, module string) {
		require.False(t, slices.Contains(chain, module), "%v leads back to %s", chain, module)
		if checked[module] {
			return
		}
		source, err := static.ReadFile("static/js/" + module)
		require.NoError(t, err)
		for _, imported := range imports.FindAllSubmatch(source, -1) {
			follow(append(chain, module), string(imported[1]))
		}
		checked[module] = true
	}
	follow(nil, "main.js")
	require.True(t, checked["dom.js"], "the imports were followed")
}

func TestThePageIsToldOfEveryFormat(t *testing.T) {
	told := decoded[struct{ Extensions []string }](t, demoSite(t, defaultLimits()).get("/api/formats")).Extensions
	require.Subset(t, told, []string{".mid", ".kar", ".abc", ".musicxml", ".mxl", ".mscz"})
}
