package added

import (
	"archive/zip"
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/ingest"
)

// Format is the kind of archive in which an addition is kept, and how its name ends.
type Format string

const zipFormat Format = "zip"

var formats = []Format{zipFormat, "tar", "tar.gz", "tgz", "tar.bz2", "tbz2", "tbz"}

// formatOf returns the format that a name ends in, or "".
func formatOf(name string) Format {
	for _, format := range formats {
		if strings.HasSuffix(strings.ToLower(name), "."+string(format)) {
			return format
		}
	}
	return ""
}

type Upload struct {
	Name   string // for people
	format Format
	write  func(w io.Writer, maxFiles int) error
}

// Files is an upload of many files. Next gives each in turn, and then io.EOF.
func Files(name string, next func() (name string, content io.Reader, err error)) Upload {
	return Upload{name, zipFormat, func(w io.Writer, maxFiles int) error {
		archive := zip.NewWriter(w)
		for files := 0; ; files++ {
			name, content, err := next()
			switch {
			case err == io.EOF:
				return archive.Close()
			case err != nil:
				return err
			case files == maxFiles:
				return LimitError(fmt.Sprintf("more than %d files, the limit for one addition", maxFiles))
			}
			member, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
			if err == nil {
				_, err = io.Copy(member, content)
			}
			if err != nil {
				return err
			}
		}
	}}
}

// File is an upload of one file. An archive, known by its name, is kept as it is.
func File(name string, content io.Reader) Upload {
	if format := formatOf(name); format != "" {
		return Upload{name, format, func(w io.Writer, _ int) error {
			_, err := io.Copy(w, content)
			return err
		}}
	}
	var end error
	return Files(name, func() (string, io.Reader, error) {
		defer func() { end = io.EOF }()
		return name, content, end
	})
}

type LimitError string

func (e LimitError) Error() string { return string(e) }

// TooLarge is the error for more than Bytes in one addition.
func (l Limits) TooLarge() error {
	return LimitError(fmt.Sprintf("larger than %d MB, the limit for one addition", l.Bytes>>20))
}

func (l Limits) full() error {
	return LimitError(fmt.Sprintf("all added music may take %d MB; remove some first", l.Total>>20))
}

// receive writes an upload to a new file, if there is room, and returns its size.
func (s *Store) receive(path string, upload Upload, room int64) (int64, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return 0, err
	}
	capped := &cappedWriter{w: file, most: s.Limits.Bytes, beyond: s.Limits.TooLarge()}
	if room < capped.most {
		capped.most, capped.beyond = room, s.Limits.full()
	}
	buffered := bufio.NewWriterSize(capped, 64<<10)
	if err = upload.write(buffered, s.Limits.Files); err == nil {
		err = cmp.Or(buffered.Flush(), file.Sync())
	}
	return capped.written, cmp.Or(err, file.Close())
}

type cappedWriter struct {
	w             io.Writer
	written, most int64
	beyond        error
}

func (c *cappedWriter) Write(p []byte) (int, error) {
	if c.written += int64(len(p)); c.written > c.most {
		return 0, c.beyond
	}
	return c.w.Write(p)
}

// remarksOn keeps the remarks on one archive, under the names that its sender knows.
func remarksOn(a Addition, all []ingest.Remark) []corpus.Remark {
	remarks := []corpus.Remark{}
	for _, remark := range all {
		if archive, member := splitStored(remark.Path, map[string]Addition{a.archiveName(): a}); archive != "" {
			remarks = append(remarks, corpus.Remark{Path: cmp.Or(member, a.Name), Reason: remark.Reason})
		}
	}
	return remarks
}
