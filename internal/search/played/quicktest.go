package played

import (
	"sort"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

// The quick test follows a guess: it walks outwards from it, note by note, and counts the notes that are
// where they should be. It never goes back on a choice, and gives up after a few misses in a row.

const maxMissesInARow = 4

// indexAt returns the first note of a query that is not before a time, or else its last.
func indexAt(query []struck, time float32) int {
	return sort.Search(len(query)-1, func(i int) bool { return query[i].time >= time })
}

// followInTime looks for each note among all those of a score, at the time that the last one found predicts.
func followInTime(query []struck, all *catalog.Reader, onset uint32, g guess) (found float32) {
	anchor := indexAt(query, g.time)
	start := all.Search(onset)
	toScore := 1000 / g.pace
	for _, step := range [...]int{1, -1} {
		last, lastOnset, cursor, misses := struck{time: g.time, cut: query[anchor].cut}, float32(onset), start, 0
		for i := anchor + min(step, 0); i >= 0 && i < len(query) && misses < maxMissesInARow; i += step {
			wait, cut := query[i].time-last.time, query[i].cut-last.cut
			expected, allowed := lastOnset+wait*toScore, (0.06+search.TempoSlack*num.Abs(wait)+num.Abs(cut))*toScore
			for cursor > 0 && float32(all.Onset(cursor-1)) >= expected-allowed {
				cursor--
			}
			for cursor < all.Len() && float32(all.Onset(cursor)) < expected-allowed {
				cursor++
			}
			nearest, off := -1, allowed
			for j := cursor; j < min(all.Len(), cursor+maxFollowed) && float32(all.Onset(j)) <= expected+off; j++ {
				if query[i].offFrom(int(all.Pitch(j))-g.shift) == 0 && num.Abs(float32(all.Onset(j))-expected) <= off {
					nearest, off = j, num.Abs(float32(all.Onset(j))-expected)
				}
			}
			if misses++; nearest >= 0 {
				found += 1 - 0.5*off/allowed
				last, lastOnset, misses = query[i], float32(all.Onset(nearest)), 0
			}
		}
	}
	return found
}

// maxFollowed bounds the notes looked at for each of the query's, in scores that are solid with them.
const maxFollowed = 64

// opensLine is what it is worth, in notes, that a query without rhythm starts where its line does.
const opensLine = 2

// followInOrder looks for each note, in any octave, in one line, just after the last one found.
func followInOrder(query []struck, line *catalog.Reader, start int, g guess) (found float32) {
	anchor := indexAt(query, g.time)
	for _, step := range [...]int{1, -1} {
		misses, at := 0, start+min(step, 0)
		has := func(i, j int) bool {
			return i >= 0 && i < len(query) && j >= 0 && j < line.Len() && (int(line.Pitch(j))-query[i].pitch-g.shift)%12 == 0
		}
		for i := anchor + min(step, 0); i >= 0 && i < len(query) && misses < maxMissesInARow; i, at = i+step, at+step {
			switch {
			case has(i, at):
				found, misses = found+1, 0
			case has(i+step, at+step): // a wrong note
			case has(i, at+step): // a note left out
				found, at = found+0.5, at+step
			case has(i, at+2*step) && has(i+step, at+3*step): // an ornament left out
				found, at = found+0.4, at+2*step
			case has(i+step, at): // a note too many
				at -= step
			default:
				misses++
			}
		}
		if step < 0 && at < 1 {
			found += opensLine
		}
	}
	return found
}
