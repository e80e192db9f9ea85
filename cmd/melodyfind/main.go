// Melodyfind finds which MIDI files hold a hummed, played or typed tune, and shows the motifs within a score.
// Run it with --help for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// status is the exit status, which follows grep's.
type status int

const (
	found status = iota
	foundNothing
	failed
)

func foundIf(anyFound bool) status {
	if anyFound {
		return found
	}
	return foundNothing
}

// action runs a command once its flags are parsed. With an error, the status does not count.
type action func(ctx context.Context, out *console, args []string) (status, error)

type command struct {
	name     string
	operands string
	summary  string
	examples string
	define   func(flags *pflag.FlagSet) action
}

var commands = []command{
	indexCommand, queryCommand, similarCommand, motifsCommand, inspectCommand, infoCommand, evalCommand, serveCommand, completionCommand,
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first Ctrl-C asks for a tidy end; a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(int(run(ctx, os.Args[1:], interruptible{ctx, os.Stdin}, os.Stdout, os.Stderr)))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) status {
	out := newConsole(stdin, stdout, stderr)
	result, err := dispatch(ctx, out, args)
	if flushErr := out.stdout.Flush(); err == nil {
		err = flushErr
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	if err != nil {
		out.report(err)
	}
	if out.anyFailed {
		return failed
	}
	return result
}

func dispatch(ctx context.Context, out *console, args []string) (status, error) {
	if len(args) == 0 {
		fmt.Fprint(out.stderr, overview())
		return failed, nil
	}
	switch args[0] {
	case "--version", "version":
		out.printf("melodyfind %s\n", version())
		return found, nil
	case cobra.ShellCompRequestCmd, cobra.ShellCompNoDescRequestCmd:
		return complete(ctx, out, args)
	case "--help", "-h", "help":
		if len(args) > 1 && !strings.HasPrefix(args[1], "-") {
			return dispatch(ctx, out, []string{args[1], "--help"})
		}
		out.printf("%s", overview())
		return found, nil
	}
	for _, c := range commands {
		if c.name == args[0] {
			return c.run(ctx, out, args[1:])
		}
	}
	return failed, unknownCommand(args[0])
}

func (c command) run(ctx context.Context, out *console, args []string) (status, error) {
	flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	act := c.define(flags)
	switch err := flags.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		out.printf("%s.\n\nUsage:\n  melodyfind %s %s\n\n", c.summary, c.name, c.operands)
		if flags.HasFlags() {
			out.printf("Flags:\n%s\n", flags.FlagUsagesWrapped(100))
		}
		out.printf("Examples:%s\n", c.examples)
		return found, nil
	case err != nil:
		return failed, flagError(err, flags)
	}
	operands := flags.Args()
	if leavesWildcards {
		operands = expandWildcards(operands)
	}
	return act(ctx, out, operands)
}

func overview() string {
	var text strings.Builder
	text.WriteString("melodyfind finds a hummed, played or typed tune in a folder of MIDI files.\n\nCommands:\n")
	for _, c := range commands {
		fmt.Fprintf(&text, "  %-10s %s\n", c.name, c.summary)
	}
	text.WriteString(`
Examples:
  melodyfind query --demo "E E F G G F E D C C D E"
  melodyfind index ~/Music/midi
  melodyfind query hum.wav
  melodyfind serve

"melodyfind COMMAND --help" gives a command's flags, and "melodyfind --version" the version.
The exit status is 0 with results, 1 with none and 2 after an error.
`)
	return text.String()
}

const release = "0.2.0"

func version() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("%s (%.12s)", release, setting.Value)
			}
		}
	}
	return release
}
