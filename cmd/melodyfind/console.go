package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// console is where a command reads and writes. Errors on stdout stick, and are reported at the final flush.
type console struct {
	stdin     io.Reader
	stdout    *bufio.Writer
	stderr    io.Writer
	anyFailed bool
}

func newConsole(stdin io.Reader, stdout, stderr io.Writer) *console {
	return &console{stdin: stdin, stdout: bufio.NewWriterSize(stdout, 1<<16), stderr: stderr}
}

func (c *console) printf(format string, args ...any) { fmt.Fprintf(c.stdout, format, args...) }

// note writes one line to stderr, after whatever has been printed so far.
func (c *console) note(format string, args ...any) {
	c.stdout.Flush()
	fmt.Fprintln(c.stderr, "melodyfind:", plain(fmt.Sprintf(format, args...)))
}

// report tells of an error. The command may go on to its other inputs, but its status is then failed.
func (c *console) report(err error) {
	c.anyFailed = true
	c.note("%v", err)
}

func printJSON[T any](out *console, value T) error {
	encoder := json.NewEncoder(out.stdout)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// plain spells out whatever in a name or title could steer a terminal.
func plain(text string) string {
	var safe strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			safe.WriteString(strings.Trim(strconv.QuoteToASCII(text[:size]), `"`))
		} else {
			safe.WriteRune(r)
		}
		text = text[size:]
	}
	return safe.String()
}

// clock writes seconds as a player would, such as 1:07.5.
func clock(seconds float64) string {
	tenths := int(math.Round(seconds * 10))
	return fmt.Sprintf("%d:%02d.%d", tenths/600, tenths/10%60, tenths%10)
}

// count writes a number with its noun, such as "1 note" or "12,760 scores".
func count(n int, noun string) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if n == 1 {
		return digits + " " + noun
	}
	return digits + " " + noun + "s"
}

// progress shows how far indexing, or another long job, has come, on a terminal only.
type progress struct {
	terminal    *os.File
	bar         *progressbar.ProgressBar
	doing, then string // what is shown beside the bar, and once it is full
}

func newProgress(out *console) *progress {
	if file, ok := out.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &progress{terminal: file, doing: "Reading scores", then: "Building the index..."}
	}
	return &progress{}
}

// Errors from the bar are ignored: there is nowhere else to report them.
func (p *progress) update(done, total int) {
	if p.terminal == nil {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(p.doing), progressbar.OptionShowCount(),
			progressbar.OptionSetWidth(24), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	// The total grows while an archive is read.
	if total != p.bar.GetMax() {
		p.bar.ChangeMax(total)
	}
	_ = p.bar.Set(done)
	if done == total {
		_, _ = p.terminal.WriteString(p.then)
	}
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Finish()
		_, _ = fmt.Fprintf(p.terminal, "\r%*s\r", len(p.then), "")
	}
}
