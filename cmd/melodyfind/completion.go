package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var completionCommand = command{
	name:     "completion",
	operands: "bash|zsh|fish",
	summary:  "Print a script that lets your shell complete commands and flags",
	examples: `
  melodyfind completion bash > ~/.local/share/bash-completion/completions/melodyfind
  melodyfind completion zsh > "${fpath[1]}/_melodyfind"
  melodyfind completion fish > ~/.config/fish/completions/melodyfind.fish

Then start a new shell. bash needs its package bash-completion, and zsh needs compinit.`,
	define: func(*pflag.FlagSet) action { return printCompletionScript },
}

func printCompletionScript(_ context.Context, out *console, args []string) (status, error) {
	if len(args) != 1 {
		return failed, errors.New("name one shell: bash, zsh or fish")
	}
	// A script knows only the program's name. It asks the program for the rest, and so never grows stale.
	program := &cobra.Command{Use: "melodyfind"}
	switch args[0] {
	case "bash":
		return found, program.GenBashCompletionV2(out.stdout, true)
	case "zsh":
		return found, program.GenZshCompletion(out.stdout)
	case "fish":
		return found, program.GenFishCompletion(out.stdout, true)
	}
	return failed, fmt.Errorf("there is no completion for %q, only for bash, zsh and fish", args[0])
}

// complete answers a script's request for the words that may come next.
func complete(ctx context.Context, out *console, request []string) (status, error) {
	program := &cobra.Command{Use: "melodyfind", Version: release}
	program.Flags().Bool("version", false, "print the version")
	for _, c := range commands {
		program.AddCommand(c.forCompletion())
	}
	program.SetArgs(request)
	program.SetOut(out.stdout)
	program.SetErr(out.stderr)
	return found, program.ExecuteContext(ctx)
}

func (c command) forCompletion() *cobra.Command {
	// cobra offers only commands that can run.
	described := &cobra.Command{Use: c.name, Short: c.summary, Run: func(*cobra.Command, []string) {}}
	if c.name == "completion" {
		described.ValidArgs = []string{"bash", "zsh", "fish"}
	}
	c.define(described.Flags())
	described.Flags().VisitAll(func(flag *pflag.Flag) {
		var value string
		value, flag.Usage = pflag.UnquoteUsage(flag)
		if value != "FILE" && value != "FOLDER" && value != "PATH" {
			_ = described.RegisterFlagCompletionFunc(flag.Name, cobra.NoFileCompletions) // It fails only for an unknown flag.
		}
	})
	return described
}
