package added

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/ingest"
	"melodyfind/internal/ingest/discover"
)

// Prefix starts the path of every added score, which goes on with the name that it was added under.
const Prefix = "added:"

// song is a score of an addition, or a file of it that was skipped.
type song struct {
	addition int
	member   string // its path within the addition's archive, with slashes
	stored   string // its path on disk
}

// Open opens the index of the additions. Its paths are the names that they came with, and not those on disk.
func (s *Store) Open() (*corpus.Corpus, error) {
	index, _, err := s.open()
	return index, err
}

// open also says what each path stands for.
func (s *Store) open() (*corpus.Corpus, map[string]song, error) {
	additions, err := s.List()
	if err != nil {
		return nil, nil, err
	}
	byArchive, songs := map[string]Addition{}, map[string]song{}
	for _, a := range additions {
		byArchive[a.archiveName()] = a
	}
	index, err := corpus.OpenAs(s.IndexPath(), func(stored string) string {
		archive, member := splitStored(stored, byArchive)
		a, listed := byArchive[archive]
		if !listed {
			return stored
		}
		name := member
		if formatOf(a.Name) != "" {
			name = strings.TrimSuffix(a.Name+"/"+member, "/")
		}
		path := Prefix + name
		if other, taken := songs[path]; taken && other.stored != stored {
			path = fmt.Sprintf("%s(%d)/%s", Prefix, a.ID, name)
		}
		songs[path] = song{a.ID, member, stored}
		return path
	})
	return index, songs, err
}

// splitStored goes by names, as the store's folder may have been indexed by another of its paths.
func splitStored(stored string, byArchive map[string]Addition) (archive, member string) {
	for member = filepath.ToSlash(stored); member != ""; {
		archive, member, _ = strings.Cut(member, "/")
		if _, listed := byArchive[archive]; listed {
			return archive, member
		}
	}
	return "", ""
}

func (s *Store) find(path string) (song, error) {
	index, songs, err := s.open()
	if err != nil {
		return song{}, err
	}
	defer index.Close()
	score, err := index.Score(path)
	if err != nil || songs[score.Path].stored == "" {
		return song{}, cmp.Or(err, fs.ErrNotExist)
	}
	return songs[score.Path], nil
}

// Stored returns where on disk the copy of an added score is.
func (s *Store) Stored(path string) (string, error) {
	found, err := s.find(path)
	return found.stored, err
}

// Songs lists the scores of an addition by path, copies too.
func (s *Store) Songs(id int) ([]corpus.Listing, error) {
	index, songs, err := s.open()
	if err != nil {
		return nil, err
	}
	defer index.Close()
	all, err := index.All()
	if all = slices.DeleteFunc(all, func(score corpus.Listing) bool { return songs[score.Path].addition != id }); len(all) == 0 && err == nil {
		return nil, ErrNoAddition
	}
	return all, err
}

// RemoveSong takes one score out of the index. Its file stays in the addition's archive until that goes.
func (s *Store) RemoveSong(ctx context.Context, path string) error {
	return s.change(ctx, func(l *list) error {
		found, err := s.find(path)
		if err != nil {
			return err
		}
		a := &l.Additions[l.find(found.addition)]
		a.Removed, a.Scores = append(a.Removed, found.member), a.Scores-1
		return s.commit(l)
	})
}

// refreshes reports whether an addition is a new state of an older one. Its name does not settle that, as many folders are
// called "midi": it must have half the older one's files, by name or content. A lone file with other tunes may be another song.
func (s *Store) refreshes(ctx context.Context, fresh, old Addition) bool {
	if fresh.Name != old.Name {
		return false
	}
	had, has := s.contentsOf(ctx, old), s.contentsOf(ctx, fresh)
	contents, shared := map[content]bool{}, 0
	for _, file := range has {
		contents[file] = true
	}
	for name, file := range had {
		if _, named := has[name]; contents[file] || named {
			shared++
		}
	}
	return shared > 0 && 2*shared >= len(had)
}

// content tells the files in archives apart.
type content struct{ size, checksum int64 }

func (s *Store) contentsOf(ctx context.Context, a Addition) map[string]content {
	files := map[string]content{}
	discover.Each(ctx, s.archivePath(a), func(file discover.File) {
		if _, member, _ := strings.Cut(file.Path, a.archiveName()); file.Size > 0 {
			files[filepath.ToSlash(member[1:])] = content{file.Size, file.Stamp}
		}
	})
	if _, named := files[a.Name]; named && len(files) == 1 { // a book stands for its tunes, as a folder does
		clear(files)
		ingest.EachScore(ctx, s.archivePath(a), func(path string, read func() (*ingest.Score, error)) {
			if score, err := read(); err == nil {
				files[path] = content{int64(len(score.Notes)), int64(crc32.ChecksumIEEE(fmt.Append(nil, score.Title, score.Notes)))}
			}
		})
	}
	return files
}
