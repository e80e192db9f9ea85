package corpus

import "io/fs"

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
