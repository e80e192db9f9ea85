package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

var queryCommand = command{
	name:     "query",
	operands: `[FILE|NOTES...] [-i FILE|FOLDER | --demo] [--notes "C4 E4 G4"] [--contour "*UUDR"]`,
	summary:  "Find a tune from a recording, a score, a pitch track or typed notes",
	examples: `
  melodyfind query hum.wav                          search melodyfind.idx
  melodyfind query -i ~/Music/midi memo.m4a         search a folder without saving an index
  melodyfind query --demo "E E F G G F E D C C D E"
  melodyfind query --notes "G4:1 C5:1.5 C5:.5 C5 E5" --at-start --filter scotland
  melodyfind query --contour "*RURURDDRDRDRD"
  melodyfind query --exact --top 0 theme.mid        every place with exactly this shape
  melodyfind query hum.wav --svg match.svg --midi match.mid`,
	define: defineQuery,
}

type queryRun struct {
	flags          *pflag.FlagSet
	from           *source
	notes, contour string
	options        corpus.SearchOptions
	svg, midi      string
	asJSON         bool
}

func defineQuery(flags *pflag.FlagSet) action {
	q := &queryRun{flags: flags, from: defineSource(flags)}
	flags.StringVar(&q.notes, "notes", "", "typed `NOTES`: names (C4 E G), do re mi, scale degrees, MIDI numbers, ABC or LilyPond")
	flags.StringVar(&q.contour, "contour", "", "Parsons `CODE`: * and then U, D or R for each step up, down or repeated")
	flags.BoolVar(&q.options.Exact, "exact", false, "only places that are order-isomorphic to the whole query")
	flags.IntVar(&q.options.Top, "top", 10, "show `N` pieces, or with --json N scores; 0 for all")
	flags.BoolVar(&q.options.AtStart, "at-start", false, "only where a tune or part begins")
	flags.StringVar(&q.options.Filter, "filter", "", "only scores with each of these `WORDS` in their title, path, text or lyrics")
	flags.StringVar(&q.svg, "svg", "", "draw the query over the best match into `FILE`")
	flags.StringVar(&q.midi, "midi", "", "save the passage of the best match as a MIDI `FILE`")
	flags.BoolVar(&q.asJSON, "json", false, "print a line of JSON for each query")
	return q.run
}

func (q *queryRun) run(ctx context.Context, out *console, files []string) (status, error) {
	questions, err := q.questions(out, files)
	if err != nil {
		return failed, err
	}
	collection, err := q.from.open(ctx, out)
	if err != nil {
		return failed, err
	}
	defer q.from.close()
	// A program gets the number of matches that it asked for, and can fold them by their piece.
	q.options.Pieces = !q.asJSON
	return answerAll(ctx, collection, questions, q.options, func(a answer) (status, error) {
		if err := q.print(out, a, len(questions) > 1); err != nil {
			return failed, err
		}
		return foundIf(len(a.matches) > 0), q.save(out, collection, a, append(slices.Clip(files), q.from.index))
	})
}

func (q *queryRun) questions(out *console, files []string) (questions []question, err error) {
	questions = out.operandQuestions(files)
	typed := func(flag, text string, parse func(string) (*corpus.Query, error)) {
		if q.flags.Changed(flag) {
			questions = append(questions, question{text, func(context.Context) (*corpus.Query, error) {
				query, err := parse(text)
				if err != nil {
					err = fmt.Errorf("--%s: %w", flag, err)
				}
				return query, err
			}})
		}
	}
	typed("notes", q.notes, corpus.NotesQuery)
	typed("contour", q.contour, corpus.ContourQuery)
	switch first := slices.Index(files, stdinName); {
	case len(questions) == 0:
		return nil, errors.New("give a file, --notes or --contour to search for; see melodyfind query --help")
	case q.options.Top < 0:
		return nil, errors.New("--top cannot be negative")
	case len(questions) > 1 && q.svg+q.midi != "":
		return nil, errors.New("--svg and --midi need a single query")
	case oneFile(q.svg, q.midi):
		return nil, errors.New("--svg and --midi need different files")
	case first >= 0 && slices.Contains(files[first+1:], stdinName):
		return nil, errors.New("standard input can be read only once")
	}
	return questions, nil
}

func (q *queryRun) print(out *console, a answer, isOneOfMany bool) error {
	if a.err != nil {
		out.report(a.err)
	}
	switch {
	case q.asJSON && a.err != nil:
		return printJSON(out, wire.Answer{Query: a.name, Matches: []corpus.Match{}, Error: a.err.Error()})
	case q.asJSON:
		return printJSON(out, wire.AnswerOf(a.name, a.query, a.matches))
	case a.err == nil && isOneOfMany:
		out.printf("== %s\n", plain(a.name))
		defer out.printf("\n")
		fallthrough
	case a.err == nil:
		noteReading(out, a.query)
		printMatches(out, a.matches, q.options.Exact || a.query.Kind() == corpus.KindContour, q.options.Top == 0)
		if !q.options.Exact {
			noteMoreWouldHelp(out, a.query, a.matches)
			noteWholeScore(out, a.name, a.query)
		}
	}
	return nil
}

func (q *queryRun) save(out *console, collection *corpus.Corpus, a answer, inputs []string) error {
	if q.svg+q.midi == "" || a.err != nil {
		return nil
	}
	if len(a.matches) == 0 {
		out.note("there is no match to save")
		return nil
	}
	best := a.matches[0]
	score, err := collection.Score(best.Path)
	inputs = append(append(inputs, best.Path), best.Copies...)
	if err == nil && q.svg != "" {
		err = saveFile(q.svg, inputs, func(w io.Writer) error { return a.query.WriteSVG(w, best, score) })
	}
	if err == nil && q.midi != "" {
		err = saveFile(q.midi, inputs, func(w io.Writer) error { return a.query.WriteMatchMIDI(w, best, score) })
	}
	return err
}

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
