package rank

// shortlist rations careful alignment by file, so that a song with many verses cannot crowd out the others.
type shortlist struct {
	files    int
	admitted map[int]int // by file
}

const (
	// The first few files are likely right, and all their occurrences are wanted.
	leadingFiles, placesInLeadingFile = 3, 24
	placesInFile                      = 3
	// allFiles is how many files are aligned when the caller asks for all.
	allFiles = 1000
)

func newShortlist(files, top int) *shortlist {
	if top == 0 || top > allFiles {
		top = allFiles
	}
	return &shortlist{files: max(files, top+top/2), admitted: map[int]int{}}
}

// admit takes the candidates best first.
func (s *shortlist) admit(file int) (admitted, full bool) {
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
