// Melodyfind finds which scores hold a hummed, played or typed tune, and shows the motifs within one.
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

	"github.com/hbollon/go-edlib"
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
	text.WriteString("melodyfind finds a hummed, played or typed tune in MIDI, ABC, MusicXML and MuseScore files.\n\nCommands:\n")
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

const release = "0.3.0"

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

// otherWords are what people try for a command or a flag, when it is not a slip of the fingers.
var otherWords = map[string]string{
	"search": "query", "find": "query", "hum": "query", "add": "index", "build": "index", "update": "index",
	"refresh": "index", "list": "info", "stats": "info", "show": "inspect", "web": "serve", "ui": "serve",
	"limit": "top", "max": "top", "port": "addr", "host": "addr", "listen": "addr", "parsons": "contour",
}

func unknownCommand(word string) error {
	names := []string{"help", "version"}
	for _, c := range commands {
		names = append(names, c.name)
	}
	advice := "see melodyfind --help"
	if name, ok := nearest(strings.TrimLeft(word, "-"), names); ok {
		advice = fmt.Sprintf("did you mean %q?", name)
	} else if strings.HasPrefix(word, "-") {
		advice = "flags come after the command; " + advice
	} else if info, err := os.Stat(word); err == nil && info.IsDir() {
		advice = `to make a folder searchable, put "index" before it`
	} else if err == nil {
		advice = `to search for the tune in a file, put "query" before it`
	}
	return fmt.Errorf("there is no command %q; %s", word, advice)
}

// flagError adds advice to an error from parsing a command's flags.
func flagError(err error, flags *pflag.FlagSet) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		// Behind a single dash, a long name is taken for a string of short ones.
		word, _, _ := strings.Cut(unknown.GetSpecifiedShortnames(), "=")
		if word == "" {
			word = unknown.GetSpecifiedName()
		}
		names := []string{"help"}
		flags.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		if name, ok := nearest(word, names); ok {
			return fmt.Errorf("%w; did you mean --%s?", err, name)
		}
	}
	return fmt.Errorf("%w; see melodyfind %s --help", err, flags.Name())
}

// nearest returns the name that a word was most likely meant to be, if any is close.
func nearest(word string, names []string) (best string, ok bool) {
	word = strings.ToLower(word)
	// A slip is a letter that was added, dropped, changed or swapped with its neighbour.
	slipsTo := func(name string) int { return edlib.OSADamerauLevenshteinDistance(word, name) }
	// One slip is allowed in a short word, and two in a long one.
	least := min(len(word)/3, 2) + 1
	for _, name := range names {
		slips := slipsTo(name)
		if len(word) > 1 && strings.HasPrefix(name, word) {
			slips = min(slips, 1, least-1)
		}
		for other, meant := range otherWords {
			if meant == name && (word == other || len(other) > 4 && slipsTo(other) == 1) {
				slips = min(slips, 1)
			}
		}
		if slips < least {
			best, least = name, slips
		}
	}
	return best, best != ""
}
