package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/hbollon/go-edlib"
	"github.com/spf13/pflag"
)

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
