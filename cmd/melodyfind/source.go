package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/spf13/pflag"

	"melodyfind/corpus"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/store/safefile"
	"melodyfind/internal/web/added"
)

const defaultIndex, indexVariable = "melodyfind.idx", "MELODYFIND_INDEX"

// source is the collection that a command works on, and the flags that say which.
type source struct {
	flags *pflag.FlagSet
	index string
	demo  bool

	once   sync.Once
	opened *corpus.Corpus
	err    error
}

func defineSource(flags *pflag.FlagSet) *source {
	s := &source{flags: flags}
	flags.StringVarP(&s.index, "index", "i", defaultIndex, "the index `FILE`, or a folder or archive to index in memory\n"+
		"(default: "+defaultIndex+" here, else $"+indexVariable+", else the last one written)")
	flags.Lookup("index").DefValue = "" // so that help does not name only the first of the defaults
	flags.BoolVar(&s.demo, "demo", false, "use the built-in traditional tunes")
	return s
}

// named reports whether the user chose a collection with a flag.
func (s *source) named() bool { return s.demo || s.flags.Changed("index") }

// open opens the collection on its first call, and keeps it until close.
func (s *source) open(ctx context.Context, out *console) (*corpus.Corpus, error) {
	s.once.Do(func() { s.opened, s.err = s.openAny(ctx, out) })
	return s.opened, s.err
}

func (s *source) close() {
	if s.opened != nil {
		s.opened.Close()
	}
}

// openAny returns what openIndex does, or failing any index the music that was added on the page.
func (s *source) openAny(ctx context.Context, out *console) (*corpus.Corpus, error) {
	opened, err := s.openIndex(ctx, out)
	if !errors.Is(err, errNoIndex) {
		return opened, err
	}
	store, homeErr := addedStore()
	if homeErr != nil || isMissing(store.IndexPath()) {
		return nil, err
	}
	opened, addedErr := store.Open()
	if addedErr != nil {
		return nil, fmt.Errorf("the music that was added on the page: %w", addedErr)
	} else if opened.Len() == 0 {
		opened.Close()
		return nil, err
	}
	out.note("using the music that was added on the page")
	return opened, nil
}

// openIndex returns the collection that was named, or else the index that locate finds.
func (s *source) openIndex(ctx context.Context, out *console) (*corpus.Corpus, error) {
	if s.demo {
		if s.flags.Changed("index") {
			return nil, errors.New("give either --demo or -i, not both")
		}
		return corpus.Demo()
	}
	if !s.named() {
		if err := s.locate(out); err != nil {
			return nil, err
		}
	}
	if catalog.NeedsMigrating(s.index) {
		out.note("%s has an older format, and is converted each time it is opened until you run \"melodyfind index -i %[1]s\"", s.index)
	}
	opened, err := corpus.Open(s.index)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, noIndex(s.index)
	case errors.Is(err, corpus.ErrNotIndex) && isCollection(s.index):
		return buildInMemory(ctx, out, s.index)
	}
	return opened, err
}

// errNoIndex means that the user named no index, and that none was found.
var errNoIndex = errors.New("no such index")

// locate looks for an index here, then in the environment, and then where one was last written.
func (s *source) locate(out *console) error {
	if !isMissing(defaultIndex) {
		return nil
	}
	if path := os.Getenv(indexVariable); path != "" {
		if isMissing(path) {
			return fmt.Errorf("%s: no such index, though %s names it", path, indexVariable)
		}
		s.index = path
		out.note("using %s, from %s", path, indexVariable)
		return nil
	}
	path := rememberedIndex()
	switch {
	case path == "":
		return fmt.Errorf("%s: %w; %s, or try --demo", defaultIndex, errNoIndex, makeOne)
	case isMissing(path):
		return fmt.Errorf("%s: %w here, and the last one written, %s, is gone; %s", defaultIndex, errNoIndex, path, makeOne)
	}
	s.index = path
	out.note("using %s, the last index written", path)
	return nil
}

func isMissing(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

const makeOne = `make one with "melodyfind index FOLDER"`

func noIndex(path string) error { return fmt.Errorf("%s: no such index; %s", path, makeOne) }

// noIndexToRefresh points to the index that other commands would read, which index never writes unless it is named.
func noIndexToRefresh() error {
	if path := cmp.Or(os.Getenv(indexVariable), rememberedIndex()); path != "" && !isMissing(path) {
		return fmt.Errorf("%s: no such index here; to refresh %s, name it with -i", defaultIndex, path)
	}
	return noIndex(defaultIndex)
}

func isCollection(path string) bool {
	info, err := os.Stat(path)
	return err == nil && (info.IsDir() || discover.IsArchive(path))
}

func buildInMemory(ctx context.Context, out *console, path string) (*corpus.Corpus, error) {
	progress := newProgress(out)
	built, report, err := corpus.Build(ctx, []string{path}, progress.update)
	progress.clear()
	if errors.Is(err, corpus.ErrNothingToIndex) {
		return nil, nothingToIndex(report, path)
	}
	if err == nil && len(report.Skipped) > 0 {
		out.note("skipped %s in %s; \"melodyfind index\" says why", count(len(report.Skipped), "file"), path)
	}
	return built, err
}

// homeVariable moves all that melodyfind keeps for a user.
const homeVariable = "MELODYFIND_HOME"

// configFolder is where melodyfind keeps what belongs to the user. It may not exist yet.
func configFolder() (string, error) {
	if folder := os.Getenv(homeVariable); folder != "" {
		return folder, nil
	}
	folder, err := os.UserConfigDir()
	if err != nil {
		return "", err
	}
	return filepath.Join(folder, "melodyfind"), nil
}

func addedStore() (*added.Store, error) {
	home, err := configFolder()
	return &added.Store{Folder: filepath.Join(home, "added"), Limits: added.DefaultLimits}, err
}

// onDisk returns the path of the copy that is kept of a score added on the page. Any other path comes back as it is.
func onDisk(path string) string {
	if store, err := addedStore(); err == nil && strings.HasPrefix(path, added.Prefix) && isMissing(path) {
		if stored, err := store.Stored(path); err == nil {
			return stored
		}
	}
	return path
}

// lastIndexFile holds the absolute path of an index, on a line.
const lastIndexFile = "last-index"

// rememberedIndex returns the path of the index that was last written under the default name, or "".
func rememberedIndex() string {
	folder, err := configFolder()
	if err != nil {
		return ""
	}
	saved, _ := os.ReadFile(filepath.Join(folder, lastIndexFile)) // What cannot be read is not remembered.
	if path := strings.TrimSpace(string(saved)); filepath.IsAbs(path) {
		return path
	}
	return ""
}

// rememberIndex lets commands in other folders find the default index of this one.
func rememberIndex(ctx context.Context) error {
	path, err := filepath.Abs(defaultIndex)
	if err != nil || path == rememberedIndex() {
		return err
	}
	folder, err := configFolder()
	if err != nil {
		return err
	}
	if err = os.MkdirAll(folder, 0o700); err == nil {
		err = safefile.WriteFile(ctx, filepath.Join(folder, lastIndexFile), []byte(path+"\n"))
	}
	if err != nil {
		return &corpus.FileError{Path: folder, Err: err}
	}
	return nil
}
