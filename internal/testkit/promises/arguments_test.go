package promises

import (
	"fmt"
	"go/types"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"melodyfind/corpus"
	"melodyfind/index"
	"melodyfind/midi"
	"melodyfind/oracle"
	"melodyfind/pitch"
)

// functions lists what reflection cannot find. The methods are those of the samples.
var functions = map[string]any{
	"corpus.Build": corpus.Build, "corpus.ContourQuery": corpus.ContourQuery, "corpus.Demo": corpus.Demo,
	"corpus.NotesQuery": corpus.NotesQuery, "corpus.Open": corpus.Open, "corpus.ParseQuery": corpus.ParseQuery,
	"corpus.ParseScore": corpus.ParseScore, "corpus.ReadQuery": corpus.ReadQuery, "corpus.ReadScore": corpus.ReadScore,
	"corpus.OpenAs": corpus.OpenAs, "corpus.Update": corpus.Update, "corpus.ByPiece": corpus.ByPiece,
	"corpus.Merge": corpus.Merge[corpus.Match],

	"midi.DecodeText": midi.DecodeText, "midi.Read": midi.Read, "midi.ReadNamed": midi.ReadNamed,
	"midi.Sniff": midi.Sniff, "midi.Write": midi.Write,

	"pitch.AllNotes": pitch.AllNotes, "pitch.ContourOf": pitch.ContourOf, "pitch.IsTrack": pitch.IsTrack,
	"pitch.Lines": pitch.Lines, "pitch.Name": pitch.Name, "pitch.ParseContour": pitch.ParseContour,
	"pitch.ParseNotes": pitch.ParseNotes, "pitch.ParseTrack": pitch.ParseTrack, "pitch.ReadNotes": pitch.ReadNotes,
	"pitch.KeyOf": pitch.KeyOf, "pitch.Spell": pitch.Spell, "pitch.TopLine": pitch.TopLine, "pitch.HomeKey": pitch.HomeKey,

	"index.Build": index.Build[int], "index.FromArrays": index.FromArrays[int],
	"index.NewLCA": index.NewLCA[int], "index.NewSquares": index.NewSquares[int],

	"oracle.Code": oracle.Code[int], "oracle.Isomorphic": oracle.Isomorphic[int, int],
	"oracle.New": oracle.New[int], "oracle.Shape": oracle.Shape[int], "oracle.Last": oracle.Last[int],
}

// TestBadArguments calls every public function and method with one argument spoiled at a time, the receiver too.
func TestBadArguments(t *testing.T) {
	exported := exports(t)
	t.Chdir(t.TempDir())
	samples := newSamples(t)
	callable := map[string]reflect.Value{}
	for name, function := range functions {
		callable[name] = reflect.ValueOf(function)
	}
	for typ := range samples {
		if name, ok := publicName(typ); ok {
			for method := range typ.Methods() {
				callable[name+"."+method.Name] = method.Func
			}
		}
	}
	for _, name := range functionNames(exported) {
		t.Run(name, func(t *testing.T) {
			function, ok := callable[name]
			if assert.True(t, ok, "add it to the functions, or its receiver to the samples") {
				misuse(t, function, strings.Count(name, ".") == 2, samples)
			}
		})
	}
}

func publicName(typ reflect.Type) (string, bool) {
	if typ.Kind() == reflect.Pointer {
		typ = typ.Elem()
	}
	name, _, _ := strings.Cut(typ.String(), "[")
	return name, slices.Contains(publicPackages, typ.PkgPath())
}

func functionNames(exported []types.Object) (names []string) {
	for _, object := range exported {
		switch object.(type) {
		case *types.Func:
			names = append(names, nameOf(object))
		case *types.TypeName:
			for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
				if method.Obj().Exported() {
					names = append(names, nameOf(object)+"."+method.Obj().Name())
				}
			}
		}
	}
	return names
}

func misuse(t *testing.T, function reflect.Value, isMethod bool, samples samples) {
	parameters := slices.Collect(function.Type().Ins())
	for i, typ := range parameters {
		for _, bad := range samples.spoiled(typ) {
			// As in the standard library, a method needs a receiver.
			if isMethod && i == 0 && typ.Kind() == reflect.Pointer && bad.value.IsNil() {
				continue
			}
			arguments := make([]reflect.Value, len(parameters))
			for j, other := range parameters {
				arguments[j] = samples.good(other)
			}
			arguments[i] = bad.value
			call := fmt.Sprintf("%s with argument %d, %v%s", t.Name(), i, typ, bad.how)
			if problem := watch(call, func() string { return panicOf(function, arguments) }); problem != "" {
				t.Errorf("%s: %s", call, problem)
			}
		}
	}
}

// watch ends the process if a call runs away, as nothing else can stop it.
func watch(call string, run func() string) string {
	const patience, mostMemory = 30 * time.Second, 256 << 20
	ended := make(chan string, 1)
	go func() { ended <- run() }()
	for began := time.Now(); ; {
		select {
		case result := <-ended:
			return result
		case <-time.After(20 * time.Millisecond):
			var memory runtime.MemStats
			if runtime.ReadMemStats(&memory); memory.HeapAlloc > mostMemory || time.Since(began) > patience {
				panic(fmt.Sprintf("%s: still running after %v, with %d MB", call, time.Since(began), memory.HeapAlloc>>20))
			}
		}
	}
}

// panicOf makes a call and runs any iterator that it returns. If that panics, it says how and where.
func panicOf(function reflect.Value, arguments []reflect.Value) (problem string) {
	defer func() {
		if cause := recover(); cause != nil {
			_, stack, _ := strings.Cut(string(debug.Stack()), "\npanic(")
			_, place, _ := strings.Cut(stack, "\nmelodyfind/")
			problem = fmt.Sprintf("%v at %s", cause, strings.Fields(strings.Split(place, "\n")[1])[0])
		}
	}()
	call := function.Call
	if function.Type().IsVariadic() {
		call = function.CallSlice
	}
	for _, result := range call(arguments) {
		if result.Kind() == reflect.Func && !result.IsNil() && result.Type().CanSeq() {
			for range result.Seq() {
			}
		}
	}
	return ""
}
