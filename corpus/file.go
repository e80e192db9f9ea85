package corpus

import (
	"errors"
	"fmt"

	"melodyfind/internal/support/oserr"
)

// FileError says which file something is wrong with.
type FileError struct {
	Path string
	Err  error
}

func (e *FileError) Error() string { return (*oserr.FileError)(e).Error() }

func (e *FileError) Unwrap() error { return e.Err }

// publicError gives an error from the internal packages the type that callers can test for.
func publicError(err error) error {
	file, named := err.(*oserr.FileError)
	switch {
	case !named:
		return err
	case errors.Is(err, ErrDamaged):
		return &FileError{Path: file.Path, Err: fmt.Errorf("%w; delete it and index the scores again", file.Err)}
	}
	return (*FileError)(file)
}
