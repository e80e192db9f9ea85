package main

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"melodyfind/internal/wire"
)

var infoCommand = command{
	name:     "info",
	operands: "[-i FILE] [--verify]",
	summary:  "Show what an index holds, and check it for damage",
	examples: `
  melodyfind info
  melodyfind info -i folk.idx --verify
  melodyfind info --demo --list          name the built-in tunes`,
	define: defineInfo,
}

func defineInfo(flags *pflag.FlagSet) action {
	from := defineSource(flags)
	verify := flags.Bool("verify", false, "read the whole file and check it against its checksums")
	list := flags.Bool("list", false, "list the scores")
	asJSON := flags.Bool("json", false, "print JSON")
	return func(ctx context.Context, out *console, args []string) (status, error) {
		if len(args) > 0 {
			return failed, fmt.Errorf("info takes its index with a flag: melodyfind info -i %s", args[0])
		}
		collection, err := from.open(ctx, out)
		if err != nil {
			return failed, err
		}
		defer from.close()
		info := wire.Info{Verified: *verify}
		if *verify {
			err = collection.Verify()
		}
		if err == nil && *list {
			info.List, err = collection.List("", 0)
		}
		if err == nil {
			info.Info, err = collection.Info()
		}
		if err != nil {
			return failed, err
		}
		if *asJSON {
			return found, printJSON(out, info)
		}
		printInfo(out, info)
		return found, nil
	}
}

func printInfo(out *console, info wire.Info) {
	if info.Path != "" {
		out.printf("Index    %s (%.1f MB, format %d)\n", plain(info.Path), float64(info.Bytes)/1e6, info.Format)
	}
	out.printf("Holds    %s", count(info.Scores, "score"))
	if copies := info.Scores - info.Distinct; copies > 0 {
		out.printf(" (%s)", count(copies, "duplicate"))
	}
	out.printf(", %s, %s\n", count(info.Lines, "line"), count(info.Notes, "note"))
	out.printf("Tree     %s", count(info.Nodes, "node"))
	if info.Trees > 1 {
		out.printf(" in %s", count(info.Trees, "segment"))
	}
	out.printf("\n")
	for _, root := range info.Roots {
		out.printf("From     %s\n", plain(root))
	}
	if len(info.Skipped) > 0 {
		out.printf("Skipped  %s; --json says why\n", count(len(info.Skipped), "file"))
	}
	if info.Verified {
		out.printf("Checked  every checksum is right\n")
	}
	for _, score := range info.List {
		out.printf("%s\t%s\n", plain(score.Title), plain(score.Path))
	}
}
