package main

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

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
