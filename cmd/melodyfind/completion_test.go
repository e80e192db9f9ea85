//go:build unix

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testtunes"
)

const bashCompletion = "/usr/share/bash-completion/bash_completion"

// Each driver loads the script, completes each of its arguments as a line, and prints that between <= and =>.
// bash and zsh get real keys: the line, Tab, and then an echo around it.
var shellDrivers = map[string]string{
	"bash": `{
		echo 'source ` + bashCompletion + `; source <(melodyfind completion bash)'
		printf '%s\t\001echo "<"=\005 "="">"\n' "$@"
	} | bash --norc -i`,
	"zsh": `zmodload zsh/zpty
		zpty shell zsh -f -i
		zpty -w shell 'bindkey -e; autoload compinit; compinit -u -D; source <(melodyfind completion zsh); echo "RE"ADY'
		zpty -r shell shown '*READY*'
		for line; do
			zpty -w shell "$line"$'\t\001echo "<"=\005 "="">"'
			zpty -r shell shown '*<=*=>*'
			print -r -- $shown
		done
		zpty -d shell`,
	"fish": `melodyfind completion fish | source
		for line in $argv
			set words (string split ' ' -- $line)
			set offered (complete --do-complete $line | string split -f1 \t)
			test (count $offered) = 1; and set words[-1] $offered
			echo "<=$words =>"
		end`,
}

func TestCompletionInRealShells(t *testing.T) {
	typed, want := []string{}, []string{}
	for _, c := range [][2]string{
		{"qu", "query"},
		{"query --at", "query --at-start"},
		{"info --veri", "info --verify"},
		{"query --demo whi", "query --demo whistle.wav"},
		{"query -i fol", "query -i folk.idx"},
		{"query --top whi", "query --top whi"},
		{"completion z", "completion zsh"},
		{"help mot", "help motifs"},
	} {
		typed, want = append(typed, "melodyfind "+c[0]), append(want, "melodyfind "+c[1])
	}
	self, err := os.Executable()
	require.NoError(t, err)
	for shell, driver := range shellDrivers {
		t.Run(shell, func(t *testing.T) {
			needShell(t, shell)
			folder, home := t.TempDir(), t.TempDir()
			testtunes.Save(t, folder, "whistle.wav", nil)
			testtunes.Save(t, folder, "folk.idx", nil)
			require.NoError(t, os.Symlink(self, filepath.Join(home, "melodyfind")))
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			cmd := exec.CommandContext(ctx, shell, append([]string{testtunes.Save(t, home, "driver", []byte(driver))}, typed...)...)
			cmd.Dir, cmd.WaitDelay = folder, time.Second
			cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // away from the terminal that runs the tests
			cmd.Env = []string{asCommand + "=1", "HOME=" + home, "TERM=xterm", "PATH=" + home + ":" + os.Getenv("PATH")}
			shown, err := cmd.CombinedOutput()
			require.NoError(t, err, "%s", shown)
			var got []string
			for _, line := range regexp.MustCompile(`<=(.*?)=>`).FindAllSubmatch(shown, -1) {
				got = append(got, strings.TrimSpace(string(line[1])))
			}
			assert.Equal(t, want, got, "%q", shown)
		})
	}
}

func needShell(t *testing.T, shell string) {
	_, err := exec.LookPath(shell)
	if err == nil && shell == "bash" {
		_, err = os.Stat(bashCompletion)
	}
	if err != nil && os.Getenv("MELODYFIND_NEED_SHELLS") == "" {
		t.Skip(err)
	}
	require.NoError(t, err)
}

func TestCompletionNeedsAKnownShell(t *testing.T) {
	for _, args := range [][]string{{"completion"}, {"completion", "csh"}} {
		result := melodyfind(t, args...)
		assert.Equal(t, outcome{failed, "", result.stderr}, result)
		assert.Contains(t, result.stderr, "bash, zsh")
	}
}
