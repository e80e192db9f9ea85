package search

import (
	"iter"
	"math"
)

// Shortlist rations careful alignment by file, so that a song with many verses cannot crowd out the others.
type Shortlist struct {
	files    int
	admitted map[int]int // by file
}

const (
	// The first few files are likely right, and all their occurrences are wanted.
	leadingFiles, placesInLeadingFile = 3, 24
	placesInFile                      = 3
)

func NewShortlist(files int) *Shortlist { return &Shortlist{files: files, admitted: map[int]int{}} }

// Admit takes the candidates best first.
func (s *Shortlist) Admit(file int) (admitted, full bool) {
	places, known := s.admitted[file]
	if !known {
		if len(s.admitted) == s.files {
			return false, true
		}
		if places = placesInFile; len(s.admitted) < leadingFiles {
			places = placesInLeadingFile
		}
	}
	s.admitted[file] = max(places-1, 0)
	return places > 0, false
}

// RecentKeys is a set that may forget. That only costs some work done twice, and it is far quicker than a map.
type RecentKeys [1 << recentBits]uint32

const recentBits = 16

// Add reports whether the key is new.
func (r *RecentKeys) Add(key uint64) bool {
	hash := (key ^ key>>29) * 0x9e3779b97f4a7c15
	cell, mark := &r[hash>>(64-recentBits)], uint32(hash>>16)|1
	isNew := *cell != mark
	*cell = mark
	return isNew
}

// CheapestFirst yields items in order of cost, sorting no further than is asked for. Costs must not be negative.
func CheapestFirst[T any](items []T, cost func(*T) float32) iter.Seq[*T] {
	return func(yield func(*T) bool) {
		// Floats that are not negative compare as their bits do.
		heap := make([]uint64, len(items))
		for i := range items {
			heap[i] = uint64(math.Float32bits(cost(&items[i])))<<32 | uint64(i)
		}
		for i := len(heap)/2 - 1; i >= 0; i-- {
			siftDown(heap, i)
		}
		for last := len(heap) - 1; last >= 0 && yield(&items[uint32(heap[0])]); last-- {
			heap[0] = heap[last]
			siftDown(heap[:last], 0)
		}
	}
}

func siftDown(heap []uint64, at int) {
	for child := 2*at + 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1] < heap[child] {
			child++
		}
		if heap[at] <= heap[child] {
			return
		}
		heap[at], heap[child] = heap[child], heap[at]
	}
}
