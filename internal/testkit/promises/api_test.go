package promises

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	_ "melodyfind/corpus" // It imports the others, so a change to any of them outdates a cached result.
)

var publicPackages = []string{"melodyfind/corpus", "melodyfind/midi", "melodyfind/pitch", "melodyfind/index", "melodyfind/oracle"}

// writtenWithoutKeys are the structs that programs fill by position, so that even a new field would break them.
var writtenWithoutKeys = []string{"midi.Note", "midi.BarRun", "pitch.Tone", "corpus.TracePoint", "index.Place", "oracle.Char"}

func TestTheGoAPI(t *testing.T) {
	var facts []string
	for _, object := range exports(t) {
		facts = append(facts, describe(object)...)
	}
	Keep(t, "testdata/api.txt", facts)
}

// exports returns what the public packages export, as the compiler sees it.
func exports(t *testing.T) (objects []types.Object) {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", append([]string{"list", "-export", "-f", "{{.Export}}"}, publicPackages...)...)
	list.Stderr = os.Stderr
	listed, err := list.Output()
	require.NoError(t, err)
	files := strings.Split(strings.TrimSpace(string(listed)), "\n")
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(files[slices.Index(publicPackages, path)])
	})
	for _, path := range publicPackages {
		imported, err := compiled.Import(path)
		require.NoError(t, err)
		for _, name := range imported.Scope().Names() {
			if token.IsExported(name) {
				objects = append(objects, imported.Scope().Lookup(name))
			}
		}
	}
	return objects
}

func nameOf(object types.Object) string { return object.Pkg().Name() + "." + object.Name() }

func describe(object types.Object) []string {
	name, typ := nameOf(object), object.Type()
	switch object := object.(type) {
	case *types.Const:
		// The untyped constants are limits and defaults, which may move.
		if _, isNamed := typ.(*types.Named); isNamed {
			return []string{fmt.Sprintf("%s: const %s = %s", name, spell(typ), object.Val())}
		}
		return []string{name + ": const " + spell(typ)}
	case *types.Var:
		return []string{name + ": var " + spell(typ)}
	case *types.TypeName:
		return describeType(name, typ)
	}
	return []string{name + ": " + spell(typ)}
}

func describeType(name string, typ types.Type) (facts []string) {
	add := func(subject, fact string) { facts = append(facts, subject+": "+fact) }
	parameters := ""
	if named, ok := typ.(*types.Named); ok {
		parameters = spellTypeParameters(named.TypeParams())
	}
	structure, isStruct := typ.Underlying().(*types.Struct)
	if !isStruct {
		add(name, "type"+parameters+" "+spell(typ.Underlying()))
	} else {
		add(name, "type"+parameters+" struct")
		var fields []string
		for i := range structure.NumFields() {
			field := structure.Field(i)
			if fields = append(fields, field.Name()); !field.Exported() {
				continue
			}
			add(name+"."+field.Name(), "field "+spell(field.Type()))
			if field.Embedded() {
				add(name+"."+field.Name(), "embedded")
			}
			if key, ok := reflect.StructTag(structure.Tag(i)).Lookup("json"); ok {
				add(name+"."+field.Name()+" in JSON", key)
			}
		}
		if slices.Contains(writtenWithoutKeys, name) {
			add(name+"{}", strings.Join(fields, ", "))
		}
		// Handles are used through pointers, and so never compared.
		if types.Comparable(typ) && types.NewMethodSet(types.NewPointer(typ)).Len() == types.NewMethodSet(typ).Len() {
			add(name+" ==", "comparable")
		}
	}
	for receiver, methods := range map[string]*types.MethodSet{
		"(" + name + ")": types.NewMethodSet(typ), "(*" + name + ")": types.NewMethodSet(types.NewPointer(typ)),
	} {
		for method := range methods.Methods() {
			if method.Obj().Exported() {
				add(receiver+"."+method.Obj().Name(), spell(method.Type()))
			}
		}
	}
	return facts
}

// spell writes a type without the names of a function's parameters, which are no promise.
func spell(typ types.Type) string {
	signature, ok := typ.(*types.Signature)
	if !ok {
		return types.TypeString(typ, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple, isVariadic bool) string {
		var spelled []string
		for variable := range tuple.Variables() {
			spelled = append(spelled, spell(variable.Type()))
		}
		if last := len(spelled) - 1; isVariadic {
			spelled[last] = "..." + strings.TrimPrefix(spelled[last], "[]")
		}
		return "(" + strings.Join(spelled, ", ") + ")"
	}
	return "func" + spellTypeParameters(signature.TypeParams()) + list(signature.Params(), signature.Variadic()) +
		strings.TrimSuffix(" "+list(signature.Results(), false), " ()")
}

func spellTypeParameters(parameters *types.TypeParamList) string {
	var spelled []string
	for parameter := range parameters.TypeParams() {
		spelled = append(spelled, parameter.String()+" "+spell(parameter.Constraint()))
	}
	return strings.TrimSuffix("["+strings.Join(spelled, ", ")+"]", "[]")
}
