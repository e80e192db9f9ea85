//go:build !unix

package discover

import "os"

func openPlain(path string) (*os.File, error) { return os.Open(path) }
