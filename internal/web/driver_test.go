package web

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const needBrowserVariable = "MELODYFIND_NEED_BROWSER"

func findProgram(t *testing.T, names ...string) string {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	missing := fmt.Sprintf("the page is not tested: none of %s is on PATH", strings.Join(names, ", "))
	if os.Getenv(needBrowserVariable) != "" {
		t.Fatalf("%s, and %s is set", missing, needBrowserVariable)
	}
	t.Skip(missing)
	return ""
}

func tempFile(t *testing.T, name string, data []byte) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

// driver is what differs between browsers.
type driver interface {
	value(expression string) string // as a string
	keys(text string)
	choose(selector, path string) // a file
	reload()
}

// user works the page in any browser.
type user struct {
	driver
	t *testing.T
}

func (u user) waitFor(condition string) {
	u.t.Helper()
	for deadline := time.Now().Add(patience); u.value("Boolean("+condition+")") != "true"; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			u.t.Fatalf("waited in vain for %s; the page says:\n%s", condition, u.value("document.body.innerText"))
		}
	}
}

// see waits for the first element of a selector to be visible and to hold some words.
func (u user) see(selector, words string) {
	u.t.Helper()
	u.waitFor(fmt.Sprintf(`[document.querySelector(%q)].some((e) => e?.checkVisibility() && e.textContent.includes(%q))`, selector, words))
}

// press works a control from the keyboard, which, unlike a click, cannot miss while the page scrolls.
func (u user) press(selector string) {
	u.t.Helper()
	u.focus(selector)
	u.keys("\r")
}

func (u user) focus(selector string) {
	u.t.Helper()
	u.see(selector, "")
	u.value(fmt.Sprintf(`document.querySelector(%q).focus()`, selector))
}

func (u user) searchFor(typed string) {
	u.t.Helper()
	u.press("#type-tab")
	u.focus("#typed")
	u.value(`document.activeElement.select()`)
	u.keys(typed + "\r")
}
