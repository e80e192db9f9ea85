package sheet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"melodyfind/internal/words"
	"melodyfind/midi"
)

const (
	// MaxNotes bounds the notes that are played, and the bars. It is several times what a long symphony has.
	MaxNotes = 500_000
	// MaxStaves is the most that a sheet may have.
	MaxStaves = 1024

	// maxVerses is the most that are kept, each as a bit of a verseSet.
	maxVerses = 64
	// manyEndings is how many numbers on a bracket are as much work as a bar.
	manyEndings = 16

	// slack, in quarter notes, is more than a program's rounding of a tuplet and less than any note.
	slack = 0.01
)

// ErrTooLong is wrapped by the error for a sheet that passes a limit.
var ErrTooLong = errors.New("too long")

// Play returns the score that the sheet gives when it is played. Its title is that of the path if the sheet has none.
// A sheet that passes a limit is refused before any note is made.
func (s *Sheet) Play(ctx context.Context, path string) (*midi.Score, error) {
	main, routes, err := s.routes()
	if err != nil {
		return nil, err
	}
	clock := newClock(append([]*route{main}, routes...))
	score := &midi.Score{Title: cmp.Or(words.Name(s.Title), words.FileTitle(path)), Warnings: s.Warnings}
	var names, text []string
	var singers [][]words.Syllable
	for _, line := range s.Text {
		text = append(text, words.Clean(line))
	}
	for i, staff := range s.Staves {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		written := slices.DeleteFunc(slices.Clone(staff.Notes), func(n Note) bool { return !routes[i].holds(n) })
		slices.SortStableFunc(written, func(a, b Note) int { return cmp.Or(a.Bar-b.Bar, cmp.Compare(a.At, b.At)) })
		part := midi.Part{Program: min(staff.Program, math.MaxInt8), Notes: routes[i].notes(written, clock)}
		if len(part.Notes) == 0 {
			continue
		}
		if slices.ContainsFunc(part.Notes, func(n midi.Note) bool { return !(n.End <= midi.MaxDuration) }) {
			return nil, fmt.Errorf("%w: it lasts more than %d hours", ErrTooLong, midi.MaxDuration/3600)
		}
		part.Name = cmp.Or(words.Name(staff.Name), words.ProgramName(part.Program))
		lyrics, otherVerses := routes[i].lyrics(written, clock)
		score.Parts, names = append(score.Parts, part), append(names, part.Name)
		singers, text = append(singers, lyrics), append(text, otherVerses...)
	}
	lyrics, leftOver := words.Merge(singers)
	for _, syllable := range lyrics {
		score.Lyrics = append(score.Lyrics, midi.Syllable(syllable))
	}
	score.Text = words.OtherText(append(text, leftOver...), score.Title, names)
	main.placeBars(score, clock)
	return score, nil
}

// route is the way that a player takes through some bars.
type route struct {
	bars   []Bar
	order  []int
	starts [][]float64 // of each playing of each bar, in quarter notes from the start of the score
}

// routes returns that of the sheet and that of each staff, which is often the same.
func (s *Sheet) routes() (main *route, routes []*route, _ error) {
	if len(s.Staves) > MaxStaves {
		return nil, nil, fmt.Errorf("%w: it has more than the limit of %d staves", ErrTooLong, MaxStaves)
	}
	limit := min(cmp.Or(s.MaxNotes, MaxNotes), MaxNotes)
	barsLeft, notesLeft := limit, limit
	main = newRoute(s.Bars, s.Order, &barsLeft)
	for _, staff := range s.Staves {
		r := main
		if staff.Bars != nil {
			r = newRoute(staff.Bars, staff.Order, &barsLeft)
		}
		for _, n := range staff.Notes {
			if notesLeft >= 0 && r.holds(n) {
				notesLeft -= len(r.starts[n.Bar])
			}
		}
		routes = append(routes, r)
	}
	if barsLeft < 0 || notesLeft < 0 {
		return nil, nil, fmt.Errorf("%w: with its repeats it has more than the limit of %d notes or bars", ErrTooLong, limit)
	}
	return main, routes, nil
}

func newRoute(bars []Bar, spans []Span, barsLeft *int) *route {
	r, now := &route{bars: bars, starts: make([][]float64, len(bars))}, 0.0
	if spans == nil {
		spans = []Span{{0, len(bars)}}
	}
	for _, span := range spans {
		if *barsLeft < 0 {
			break
		}
		unroll(bars[span.From:span.To], func(bar int, played bool) bool {
			if bar += span.From; played {
				r.order, r.starts[bar] = append(r.order, bar), append(r.starts[bar], now)
				now += bars[bar].Quarters
			}
			*barsLeft -= 1 + len(bars[bar].Tempos) + len(bars[bar].Endings)/manyEndings
			return *barsLeft >= 0
		})
	}
	return r
}

func (r *route) holds(n Note) bool {
	return n.Bar >= 0 && n.Bar < len(r.bars) && n.At >= 0 && n.Quarters > 0 && n.Pitch >= 0 && n.Pitch <= math.MaxInt8
}

// notes plays a staff's notes as often as their bars, and joins those that are tied.
func (r *route) notes(written []Note, clock clock) []midi.Note {
	type playing struct {
		at float64
		*Note
	}
	var all []playing
	for i := range written {
		for _, start := range r.starts[written[i].Bar] {
			all = append(all, playing{start + written[i].At, &written[i]})
		}
	}
	slices.SortStableFunc(all, func(a, b playing) int { return cmp.Or(cmp.Compare(a.at, b.at), b.Pitch-a.Pitch) })
	type tie struct {
		open bool
		note int
		end  float64
	}
	var ties [math.MaxInt8 + 1]tie
	notes := make([]midi.Note, 0, len(all))
	for _, p := range all {
		held, own := &ties[p.Pitch], tie{true, len(notes), p.at + p.Quarters}
		if held.open && math.Abs(held.end-p.at) < slack {
			own.note, held.open = held.note, false
		} else {
			notes = append(notes, midi.Note{Start: clock.seconds(p.at), Pitch: uint8(p.Pitch)})
		}
		if notes[own.note].End = clock.seconds(own.end); p.Tied {
			*held = own
		}
	}
	return notes
}

type verseSet uint64

// on returns the verse for a playing of a bar, both from 0, or -1. A bar that lacks that verse is a refrain or
// an ending and has its first, unless that one's turn is still to come.
func (v verseSet) on(playing, playings int) int {
	switch first := bits.TrailingZeros64(uint64(v)); {
	case v>>playing&1 == 1:
		return playing
	case first > playing && first < playings:
		return -1
	default:
		return first
	}
}

// lyrics returns the syllables that go with a staff's notes, and the lines of any verse that is not reached in full.
func (r *route) lyrics(written []Note, clock clock) (lyrics []words.Syllable, otherVerses []string) {
	inBar := make(map[int]verseSet)
	for i := range written {
		n := &written[i]
		n.Lyrics = slices.DeleteFunc(slices.Clone(n.Lyrics), func(s Syllable) bool { return s.Verse < 1 || s.Verse > maxVerses })
		slices.SortStableFunc(n.Lyrics, func(a, b Syllable) int { return a.Verse - b.Verse })
		n.Lyrics = slices.CompactFunc(n.Lyrics, func(a, b Syllable) bool { return a.Verse == b.Verse })
		for _, s := range n.Lyrics {
			inBar[n.Bar] |= 1 << (s.Verse - 1)
		}
	}
	var verses [maxVerses][]string
	var missed verseSet
	for _, n := range written {
		for _, s := range n.Lyrics {
			verse, text, reached := s.Verse-1, words.Spaced(s.Text, s.Joined), false
			for playing, start := range r.starts[n.Bar] {
				if text != "" && inBar[n.Bar].on(playing, len(r.starts[n.Bar])) == verse {
					lyrics, reached = append(lyrics, words.Syllable{Start: clock.seconds(start + n.At), Text: text}), true
				}
			}
			if verses[verse] = append(verses[verse], text); !reached && text != "" {
				missed |= 1 << verse
			}
		}
	}
	for verse, texts := range verses {
		if missed>>verse&1 == 1 {
			otherVerses = append(otherVerses, words.Clean(strings.Join(texts, "")))
		}
	}
	slices.SortStableFunc(lyrics, func(a, b words.Syllable) int { return cmp.Compare(a.Start, b.Start) })
	// Two voices of a staff may both have a syllable, and only one can be read.
	lyrics = slices.CompactFunc(lyrics, func(a, b words.Syllable) bool { return a.Start == b.Start })
	if last := len(lyrics) - 1; last >= 0 {
		lyrics[last].Text = strings.TrimSpace(lyrics[last].Text) + "\n"
	}
	return lyrics, otherVerses
}
