//go:build unix

package main

import (
	"cmp"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var updateGuides = flag.Bool("update", false, "write what the commands of the guides print into the guides")

// shownFolder stands in the guides for the folder of the clone.
const shownFolder = "/home/you/melodyfind"

var (
	// A console block has commands after "$ ", each followed by its output. A block of code names its file in its first line.
	codeBlock = regexp.MustCompile("(?ms)^```(console|python|go)\n(.*?)^```$")
	savedAs   = regexp.MustCompile(`^(?:#|//) (\S+\.(?:py|go))\n`)
	// A fitted model's figures move a little with each fit and from one processor to another.
	fittedFigure = regexp.MustCompile(`\b\d+%|\b[01]\.\d+\b`)
)

// TestGuides follows each guide in a new copy of the examples, and compares what its commands print with what it shows.
func TestGuides(t *testing.T) {
	project, err := filepath.Abs("../..")
	require.NoError(t, err)
	guides, err := filepath.Glob(filepath.Join(project, "docs/guides/*.md"))
	require.NoError(t, err)
	require.NotEmpty(t, guides)
	for _, guide := range append(guides, filepath.Join(project, "README.md")) {
		t.Run(filepath.Base(guide), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(guide)
			require.NoError(t, err)
			shown := strings.ReplaceAll(string(text), "\r\n", "\n")
			require.Contains(t, shown, "```console\n$ ")
			printed := codeBlock.ReplaceAllStringFunc(shown, newReader(t, project).follow)
			if *updateGuides {
				require.NoError(t, os.WriteFile(guide, []byte(printed), 0o666))
				return
			}
			assert.Equal(t, fittedFigure.ReplaceAllString(shown, "#"), fittedFigure.ReplaceAllString(printed, "#"), "-update rewrites the guide")
		})
	}
}

// reader types the commands of a guide into a shell.
type reader struct {
	t           *testing.T
	project     string
	clone, here string
	environment []string
}

func newReader(t *testing.T, project string) *reader {
	needShell(t, "bash")
	home, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	clone, programs := filepath.Join(home, "melodyfind"), t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(clone, "examples"), os.DirFS(filepath.Join(project, "examples"))))
	require.NoError(t, os.Symlink(process(t).Path, filepath.Join(programs, "melodyfind")))
	return &reader{t, project, clone, clone, append(os.Environ(), asCommand+"=1", homeVariable+"="+t.TempDir(),
		"PATH="+programs+string(os.PathListSeparator)+os.Getenv("PATH"), "GOPROXY=off", "GONOSUMDB=*", "GOWORK=off")}
}

// follow saves a program or runs some commands, and returns their block as it should read.
func (r *reader) follow(block string) string {
	parts := codeBlock.FindStringSubmatch(block)
	if name := savedAs.FindStringSubmatch(parts[2]); name != nil {
		require.NoError(r.t, os.WriteFile(filepath.Join(r.here, name[1]), []byte(parts[2]), 0o666))
		return block
	}
	require.Equal(r.t, "console", parts[1], "a program must name its file")
	transcript := ""
	for line := range strings.Lines(parts[2]) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			transcript += line + r.run(command)
		}
	}
	return "```console\n" + transcript + "```"
}

func (r *reader) run(command string) string {
	if strings.Contains(command, "python3") {
		needShell(r.t, "python3")
	}
	command = strings.Replace(command, "melodyfind=..", "melodyfind='"+r.project+"'", 1) // the copy has no source
	place := filepath.Join(r.t.TempDir(), "place")
	shell := exec.CommandContext(r.t.Context(), "bash", "-e", "-o", "pipefail", "-c", `trap 'printf %s "$PWD" >"$0"' EXIT; `+command, place)
	shell.Dir, shell.Env = r.here, r.environment
	output, err := shell.CombinedOutput()
	require.NoError(r.t, err, "%s%s", command, output)
	moved, _ := os.ReadFile(place)
	r.here = cmp.Or(string(moved), r.here)
	return strings.ReplaceAll(string(output), r.clone, shownFolder)
}

// TestLinksOfTheDocs keeps the pages from pointing at a file or a heading that is gone.
func TestLinksOfTheDocs(t *testing.T) {
	link, heading, notInAnchor := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile(`(?m)^#+ (.*?)\r?$`), regexp.MustCompile(`[^a-z0-9 -]`)
	pages, err := filepath.Glob("../../docs/*/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	for _, page := range append(pages, "../../README.md", "../../docs/contributing.md", "../../examples/README.md") {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		for _, found := range link.FindAllStringSubmatch(string(text), -1) {
			target, err := os.ReadFile(filepath.Join(filepath.Dir(page), cmp.Or(found[1], filepath.Base(page))))
			if !assert.NoError(t, err, page) || found[2] == "" {
				continue
			}
			var anchors []string
			for _, title := range heading.FindAllStringSubmatch(string(target), -1) {
				anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
			}
			assert.Contains(t, anchors, found[2], "%s links to %s", page, found[1])
		}
	}
}
