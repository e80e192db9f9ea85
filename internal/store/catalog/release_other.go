//go:build !unix

package catalog

func (s *storage) release() {}
