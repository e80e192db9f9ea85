package promises

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/index"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/oracle"
	"melodyfind/pitch"
)

// samples makes good values that belong together, by type. Any other type is good as its zero value.
type samples map[reflect.Type]func() reflect.Value

func addMaker[T any](s samples, make func() T) {
	s[reflect.TypeFor[T]()] = func() reflect.Value { value := make(); return reflect.ValueOf(&value).Elem() }
}

func add[T any](s samples, value T) T {
	addMaker(s, func() T { return value })
	return value
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newSamples saves a score in the current folder.
func newSamples(t *testing.T) samples {
	s, ctx := samples{}, t.Context()
	add(s, ctx)
	add(s, io.Discard)
	add(s, 1)
	add(s, 1.0)

	phrase := testtunes.Random(1, 12)
	notes := add(s, append(phrase, testtunes.Retimed(phrase, phrase[len(phrase)-1].End, 1)...))
	file := add(s, testtunes.File(t, "Air", notes))
	path := add(s, testtunes.Save(t, ".", "air.mid", file))
	add(s, []string{path})
	addMaker(s, func() io.Reader { return bytes.NewReader(file) })
	add(s, add(s, must(midi.Read(file))).Bars)
	add(s, midi.Numbering{{Bar: 9, Printed: 1}})
	add(s, testtunes.Singer{}.Track(phrase))
	add(s, pitch.ContourOf(phrase))
	add(s, pitch.KeyOf(phrase))
	add(s, pitch.Spell(phrase, nil)[0])

	// Each call gets a collection of its own, as one of them is Close.
	addMaker(s, func() *corpus.Corpus {
		built, _, err := corpus.Build(ctx, []string{path}, nil)
		require.NoError(t, err)
		return built
	})
	collection := s.good(reflect.TypeFor[*corpus.Corpus]()).Interface().(*corpus.Corpus)
	query := add(s, must(corpus.ParseQuery(ctx, "query", bytes.NewReader(testtunes.File(t, "", phrase)))))
	match := add(s, add(s, must(collection.Search(ctx, query, corpus.SearchOptions{})))[0])
	add(s, match.Occurrences[0])
	score := add(s, must(corpus.ReadScore(path)))
	add(s, score.Lines[0])
	add(s, must(score.LongestSquares(corpus.MotifOptions{}))[0])
	motif := add(s, score.SquareMotif(must(score.LongestSquares(corpus.MotifOptions{}))[0]))
	add(s, []corpus.Motif{motif})
	add(s, motif.Occurrences[0])
	add(s, must(score.Analyse(ctx, corpus.MotifOptions{})))
	add(s, &corpus.FileError{Path: path, Err: io.EOF})

	values := add(s, []int{3, 1, 4, 1, 5, 9, 2, 6})
	add(s, oracle.New(values))
	tree := add(s, must(index.Build(add(s, [][]int{values, values[2:]}))))
	add(s, tree.Arrays())
	add(s, tree.Find(values[:2]))
	add(s, index.NewSquares(add(s, index.NewLCA(tree))))
	return s
}

func (s samples) good(typ reflect.Type) reflect.Value {
	if make, ok := s[typ]; ok {
		return make()
	}
	return reflect.Zero(typ)
}

// spoiledValue is a bad argument, and how it was made from a good one.
type spoiledValue struct {
	how   string
	value reflect.Value
}

func (s samples) spoiled(typ reflect.Type) []spoiledValue {
	// Package context itself forbids a nil one.
	if typ == reflect.TypeFor[context.Context]() {
		ended, cancel := context.WithCancel(context.Background())
		cancel()
		return []spoiledValue{{" ended", reflect.ValueOf(ended)}}
	}
	return spoil(s.good(typ))
}

// spoil returns copies of a value in which it, or one exported thing inside it, is zero, negative, huge or not a number.
func spoil(good reflect.Value) []spoiledValue {
	typ := good.Type()
	all := []spoiledValue{{" zero", reflect.Zero(typ)}}
	addEach := func(values ...any) {
		for _, value := range values {
			all = append(all, spoiledValue{fmt.Sprintf(" = %#v", value), reflect.ValueOf(value).Convert(typ)})
		}
	}
	switch {
	case good.CanInt():
		addEach(-1, 1000, math.MinInt, math.MaxInt)
	case good.CanUint():
		addEach(uint(math.MaxUint))
	case good.CanFloat():
		addEach(-1.0, 1e-30, 1e30, math.Inf(1), math.NaN())
	case typ.Kind() == reflect.String:
		addEach("\xff\x00")
	case typ.Kind() == reflect.Pointer && !good.IsNil():
		for _, inner := range spoil(good.Elem()) {
			pointer := reflect.New(typ.Elem())
			pointer.Elem().Set(inner.value)
			all = append(all, spoiledValue{" ->" + inner.how, pointer})
		}
	case typ.Kind() == reflect.Slice && good.Len() > 0:
		all = append(all, spoiledValue{"[:1]", good.Slice3(0, 1, 1)})
		for _, inner := range spoil(good.Index(0)) {
			changed := reflect.AppendSlice(reflect.Zero(typ), good)
			changed.Index(0).Set(inner.value)
			all = append(all, spoiledValue{"[0]" + inner.how, changed})
		}
	case typ.Kind() == reflect.Struct:
		for i := range typ.NumField() {
			if field := typ.Field(i); field.IsExported() {
				for _, inner := range spoil(good.Field(i)) {
					changed := reflect.New(typ).Elem()
					changed.Set(good)
					changed.Field(i).Set(inner.value)
					all = append(all, spoiledValue{"." + field.Name + inner.how, changed})
				}
			}
		}
	}
	return all
}
