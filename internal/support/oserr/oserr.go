// Package oserr words the errors of package os for users.
package oserr

import (
	"io/fs"
	"os"
)

type FileError struct {
	Path string
	Err  error
}

func (e *FileError) Error() string {
	if e.Err == nil {
		return e.Path
	}
	return e.Path + ": " + Cause(e.Err).Error()
}

func (e *FileError) Unwrap() error { return e.Err }

// Cause drops the operation and path that package os puts in front of an error. The caller names the file itself.
// An error that something else has wrapped keeps its words.
func Cause(err error) error {
	switch err := err.(type) {
	case *fs.PathError:
		return err.Err
	case *os.LinkError:
		return err.Err
	}
	return err
}
