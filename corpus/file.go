package corpus

import (
	"errors"
	"io/fs"
	"os"
)

// FileError says which file something is wrong with.
type FileError struct {
	Path string
	Err  error
}

func (e *FileError) Error() string { return e.Path + ": " + cause(e.Err).Error() }

func (e *FileError) Unwrap() error { return e.Err }

// cause drops the operation and path that package os puts in front of an error, which users have no use for.
func cause(err error) error {
	if pathError, ok := err.(*fs.PathError); ok {
		return pathError.Err
	}
	return err
}

func readFile(path string, limit int64) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err == nil && int64(len(data)) > limit {
		err = errors.New("too large")
	}
	if err != nil {
		return nil, &FileError{Path: path, Err: err}
	}
	return data, nil
}
