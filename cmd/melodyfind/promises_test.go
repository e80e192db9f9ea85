package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"mime"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/promises"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func TestPromisedCommandsAndFlags(t *testing.T) {
	var facts []string
	for _, word := range []string{"help", "--help", "-h", "version", "--version"} {
		facts = append(facts, fmt.Sprintf("%s: status %d", word, melodyfind(t, word).status))
	}
	for _, c := range commands {
		facts = append(facts, c.name+": command")
		flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
		c.define(flags)
		flags.VisitAll(func(flag *pflag.Flag) {
			facts = append(facts, fmt.Sprintf("%s --%s: %s", c.name, flag.Name, flag.Value.Type()))
			if flag.Shorthand != "" {
				facts = append(facts, fmt.Sprintf("%s -%s: --%s", c.name, flag.Shorthand, flag.Name))
			}
		})
	}
	promises.Keep(t, "testdata/promises/flags.txt", facts)
}

func TestPromisedJSON(t *testing.T) {
	var facts []string
	t.Run("commands", func(t *testing.T) {
		enterPromisesFolder(t)
		fields := jsonFields{}
		see := func(subject, args string) {
			result := melodyfind(t, append(strings.Fields(args), "--json")...)
			require.NotEmpty(t, result.stdout, result.stderr)
			for _, value := range jsonLines[any](t, result) {
				fields.add(subject+" ", value)
			}
		}
		see("index", "index -i all.idx scores away")
		require.NoError(t, os.Rename("away", "gone"))
		see("index", "index -i all.idx")
		see("info", "info -i all.idx --verify --list")
		see("query", "query -i all.idx scores/air.mid missing.wav")
		see("query", "query -i all.idx notes.txt")
		see("similar", "similar -i all.idx scores/air.mid missing.mid")
		see("similar --groups", "similar --groups -i all.idx")
		see("inspect", "inspect scores/air.mid scores/cut.mid hum.pv notes.txt missing.mid")
		see("motifs", "motifs scores/sequence.mid missing.mid")
		see("motifs --squares", "motifs --squares scores/sequence.mid")
		see("eval", "eval -i all.idx list.tsv")
		facts = fields.facts()
	})
	promises.Keep(t, "testdata/promises/json.txt", facts)
}

func TestPromisedRoutes(t *testing.T) {
	var facts []string
	t.Run("requests", func(t *testing.T) {
		enterPromisesFolder(t)
		require.Equal(t, found, melodyfind(t, "index", "-i", "all.idx", "scores").status)
		address, fields := servePromises(t), jsonFields{}
		listed := jsonLines[struct{ List []struct{ Path string } }](t, melodyfind(t, "info", "-i", "all.idx", "--list", "--json"))[0].List
		sequence := listed[len(listed)-1].Path
		// A parameter is known to be read when a bad value for it is refused.
		for _, call := range []string{
			"GET /", "GET /api/info", "GET /api/nothing", "GET /api/query",
			"POST /api/query?details&name=hum hum.pv", "POST /api/query?details scores/air.mid", "POST /api/query list.tsv",
			"POST /api/query?top=x hum.pv", "POST /api/query?exact=x hum.pv", "POST /api/query?at_start=x hum.pv",
			"GET /api/scores?filter=air&top=1", "GET /api/scores?top=x",
			"GET /api/score?path=SCORE", "GET /api/score?path=missing", "GET /api/score",
			"GET /api/motifs?path=SCORE", "GET /api/motifs?path=SCORE&top=x", "GET /api/motifs?path=SCORE&min_notes=x",
			"GET /api/midi?path=SCORE&line=0&note=1&notes=4", "GET /api/midi?path=SCORE&notes=x",
			"GET /api/midi?path=SCORE&notes=4&line=x", "GET /api/midi?path=SCORE&notes=4&note=x",
			"POST /api/query?fold&top=1 hum.pv", "POST /api/query?fold=x hum.pv", "POST /api/query?skip=x hum.pv", "POST /api/guess hum.pv",
			"GET /api/motifs?path=SCORE&details", "GET /api/midi?path=SCORE", "GET /api/svg?path=SCORE", "GET /api/similar?path=SCORE&top=x",
			"POST /api/score scores/air.mid", "POST /api/motifs scores/sequence.mid", "POST /api/similar scores/air.mid",
			"GET /api/file?path=SCORE", "GET /api/file?path=missing", "GET /api/groups", "GET /api/formats",
			"POST /api/additions?name=other.mid away/other.mid", "GET /api/additions", "GET /api/additions/songs?id=1",
			"DELETE /api/additions?id=1", "DELETE /api/additions?id=9",
		} {
			response, body := callRoute(t, address, call, sequence)
			mediaType, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
			facts = append(facts, fmt.Sprintf("%s: %d %s", call, response.StatusCode, mediaType))
			if mediaType != "application/json" {
				continue
			}
			var value map[string]any
			require.NoError(t, json.Unmarshal(body, &value), call)
			if response.StatusCode == http.StatusOK {
				fields.add(response.Request.URL.Path+" ", value)
			} else {
				fields.add("refusal ", value)
				facts = append(facts, fmt.Sprintf("%s code: %v", call, value["code"]))
			}
		}
		facts = append(facts, fields.facts()...)
	})
	promises.Keep(t, "testdata/promises/routes.txt", facts)
}

// enterPromisesFolder moves to a folder whose files bring out every field that may be left out.
func enterPromisesFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	air := testtunes.Random(1, 30)
	var sequence []midi.Note
	for i := range 6 {
		figure := testtunes.Transposed(testtunes.Random(3, 8), -2*i)
		sequence = append(sequence, testtunes.Retimed(figure, float64(i)*figure[len(figure)-1].End, 1)...)
	}
	var hum []byte
	for _, sung := range (testtunes.Singer{Error: 0.1}).Track(air[:16]).Pitch {
		hum = fmt.Appendf(hum, "%.2f\n", sung)
	}
	cut := testtunes.File(t, "", testtunes.Random(2, 30))
	for name, content := range map[string][]byte{
		"scores/air.mid": testtunes.File(t, "Air", air), "scores/copy.mid": testtunes.File(t, "Air", air),
		"scores/cut.mid": cut[:len(cut)-20], "scores/page.mid": []byte("<html></html>"),
		"scores/lower.mid":    testtunes.File(t, "Air", testtunes.Transposed(air, -3)),
		"scores/sequence.mid": testtunes.File(t, "Sequence", sequence), "away/other.mid": testtunes.File(t, "", testtunes.Random(4, 30)),
		"notes.txt": []byte("E E F G G F E D"), "hum.pv": hum, "list.tsv": []byte("hum.pv\tsequence.mid\nmissing.pv\tair.mid\n"),
	} {
		testtunes.Save(t, ".", name, content)
	}
}

func servePromises(t *testing.T) (address string) {
	stdout, printed := io.Pipe()
	ended := make(chan status, 1)
	go func(ctx context.Context) {
		defer printed.Close()
		ended <- run(ctx, []string{"serve", "-i", "all.idx", "--addr", "127.0.0.1:0"}, nil, printed, io.Discard)
	}(t.Context())
	t.Cleanup(func() { <-ended })
	line, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err)
	return strings.TrimSpace(line)
}

// callRoute takes a method, a route and perhaps a file to send, with spaces between them.
func callRoute(t *testing.T, address, call, score string) (*http.Response, []byte) {
	words, sent := strings.Fields(call), []byte{}
	if len(words) > 2 {
		var err error
		sent, err = os.ReadFile(words[2])
		require.NoError(t, err)
	}
	route := strings.Replace(words[1], "SCORE", url.QueryEscape(score), 1)
	request, err := http.NewRequestWithContext(t.Context(), words[0], address+route, bytes.NewReader(sent))
	require.NoError(t, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response, body
}

// jsonFields holds the types that were seen at each place in some JSON.
type jsonFields map[string]map[string]bool

// measures are the fields that are whole numbers only by chance.
var measures = regexp.MustCompile(`\.(start|end|length|score|top1|top10|mrr|ms|strong|strong_right|tones\[\]\.pitch|shared|shared_of_match|chance|tune|tune\[\]|tempo|seconds|shared_chords)$`)

func (f jsonFields) add(place string, value any) {
	kind := "null"
	switch value := value.(type) {
	case map[string]any:
		kind = "object"
		for key, inner := range value {
			f.add(place+"."+key, inner)
		}
	case []any:
		kind = "list"
		for _, inner := range value {
			f.add(place+"[]", inner)
		}
	case float64:
		kind = "integer"
		if value != math.Trunc(value) || measures.MatchString(place) {
			kind = "number"
		}
	case string, bool:
		kind = fmt.Sprintf("%T", value)
	}
	if f[place] == nil {
		f[place] = map[string]bool{}
	}
	f[place][kind] = true
}

func (f jsonFields) facts() (facts []string) {
	for place, kinds := range f {
		if kinds["number"] {
			delete(kinds, "integer")
		}
		facts = append(facts, strings.TrimSpace(place)+": "+strings.Join(slices.Sorted(maps.Keys(kinds)), " or "))
	}
	return facts
}
