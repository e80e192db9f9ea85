//go:build unix

package catalog

import "golang.org/x/sys/unix"

// release stops the pages of the file that were read from counting as this program's memory. They stay in the system's cache.
func (s *storage) release() {
	if s.mapping != nil {
		unix.Madvise(s.mapping, unix.MADV_DONTNEED)
	}
}
