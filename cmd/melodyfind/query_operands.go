package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"melodyfind/corpus"
)

// operandQuestions takes each operand of query for a file or, when there is no such file, for typed notes or a contour.
func (c *console) operandQuestions(operands []string) (questions []question) {
	if areLooseNotes(operands) {
		operands = []string{strings.Join(operands, " ")}
	}
	for _, operand := range operands {
		asked := c.fileQuestion(operand)
		if !isPath(operand) {
			asked.read = func(context.Context) (*corpus.Query, error) { return parseOperand(operand) }
		}
		questions = append(questions, asked)
	}
	return questions
}

// pathMarks finds what no melody has: the start of a full or relative path, or an extension, even that of an archive on the way.
var pathMarks = regexp.MustCompile(`^(\.{0,2}|~)/|^([A-Za-z]:|\.{1,2})\\|\S\.[A-Za-z][A-Za-z0-9]{1,4}($|[/\\])`)

func isPath(operand string) bool {
	if operand == stdinName || pathMarks.MatchString(operand) {
		return true
	}
	// Notes may also be too long for a name, or hold signs that a name cannot.
	_, err := os.Lstat(operand)
	return err == nil || errors.Is(err, fs.ErrPermission)
}

// areLooseNotes reports whether the operands are one melody, typed without quotes.
func areLooseNotes(operands []string) bool {
	standsAlone := func(operand string) bool { return isPath(operand) || hasSpace(operand) }
	if len(operands) < 2 || slices.ContainsFunc(operands, standsAlone) {
		return false
	}
	query, err := corpus.NotesQuery(strings.Join(operands, " "))
	return err == nil && len(query.Notes()) <= len(operands)
}

func parseOperand(text string) (*corpus.Query, error) {
	parse, form := corpus.NotesQuery, "notes"
	isContour := strings.HasPrefix(strings.TrimSpace(text), "*")
	if isContour {
		parse, form = corpus.ContourQuery, "a contour"
	}
	query, err := parse(text)
	switch {
	case err == nil && (isContour || len(query.Notes()) > 1):
		return query, nil
	case err != nil && (isContour || hasSpace(text)):
		return nil, fmt.Errorf("%.60s: no such file, and as %s: %w", text, form, err)
	}
	return nil, &corpus.FileError{Path: text, Err: errors.New("no such file or directory")}
}

func hasSpace(text string) bool { return strings.ContainsFunc(text, unicode.IsSpace) }
