package motif

import (
	"cmp"
	"math"
	"slices"
)

// theme is the passage of which a family is gathered.
type theme struct {
	notes   []note
	stated  []int32 // the positions at which it is known to start
	tune    float64 // how much it is the tune; a variant that is less so is easily missed
	leeway  float64 // the cost that a variant may have
	subject bool
}

// variant is a passage that is heard as a theme.
type variant struct {
	sounds     []int32 // one for each note of the theme that it has
	ornamented []int32 // those and its ornaments
	doubling   []int32 // the sounds of those that only double it
	cost       float64 // of its differences
	stretch    float64 // how many times as long it takes
	inverted   bool
	stated     bool
}

func (v variant) first() int32 { return v.sounds[0] }
func (v variant) last() int32  { return v.sounds[len(v.sounds)-1] }

// leewayFor grows with the notes of a theme: the longer it is, the more may change before a likeness is chance.
func leewayFor(notes int) float64 { return float64(notes-2) / 3 }

// themeOf takes the first occurrence of a figure that is as clear as most.
func (s *search) themeOf(f figure) theme {
	tune := func(start int32) float64 {
		return (s.sums[int(start)+f.length].tune - s.sums[start].tune) / float64(f.length)
	}
	clarity := func(start int32) float64 {
		return 2*tune(start) + s.boundary(int(start)) + s.boundary(int(start)+f.length)
	}
	mean := 0.0
	for _, start := range f.starts {
		mean += clarity(start) / float64(len(f.starts))
	}
	at := f.starts[max(slices.IndexFunc(f.starts, func(start int32) bool { return clarity(start) >= 0.8*mean }), 0)]
	return theme{notes: s.notes[at:][:f.length], stated: f.starts, tune: tune(at), leeway: leewayFor(f.length) + 0.15}
}

// fewestTransformed is the fewest notes that are recognized upside down, or at another speed.
const fewestTransformed = 6

// family returns the variants of a theme by time. Whatever is altered in one, some fragment keeps its shape:
// so the tree finds the fragments, upright and inverted, and the rest is followed from each.
func (s *search) family(t theme) []variant {
	f := follower{search: s, theme: t, settled: make([]bool, len(s.sounds))}
	s.work += len(s.sounds) / 16
	for _, start := range t.stated {
		f.takeStated(int(start))
	}
	for _, fragment := range s.fragments(t) {
		for _, inverted := range []bool{false, true} {
			if inverted && len(t.notes) < fewestTransformed {
				continue
			}
			pitches := make([]uint8, len(fragment))
			for i, n := range fragment {
				if pitches[i] = t.notes[n].pitch; inverted {
					pitches[i] = math.MaxUint8 - pitches[i]
				}
			}
			for place := range s.tree.Places(s.tree.Find(pitches)) {
				if s.work += len(fragment); s.work > workLimit {
					break
				}
				start := s.position(place)
				if stretch, ok := s.stretchAt(t, fragment, start); ok {
					f.follow(anchor{fragment[0], s.notes[start].sound, inverted}, stretch)
				}
			}
		}
	}
	return s.distinct(f.found, t)
}

// fragments returns short runs of the notes of a theme, and of those that fall on a beat, as indexes into it.
func (s *search) fragments(t theme) (fragments [][]int) {
	var all, outline []int
	for i, n := range t.notes {
		if all = append(all, i); s.sounds[n.sound].accent >= onBeat {
			outline = append(outline, i)
		}
	}
	length := min(len(all), 3+len(all)/7, 5)
	for end := len(all); end > length; end -= max(length-2, len(all)/12, 1) {
		fragments = append(fragments, all[end-length:end])
	}
	fragments = append(fragments, all[:length])
	if len(outline) >= 4 {
		fragments = append(fragments, outline[:4], outline[len(outline)-4:])
	}
	return fragments
}

// stretchAt reports whether the notes from a position have the rhythm of a fragment, and at what speed.
func (s *search) stretchAt(t theme, fragment []int, start int) (stretch float64, ok bool) {
	last := len(fragment) - 1
	stretch = (s.notes[start+last].start - s.notes[start].start) / (t.notes[fragment[last]].start - t.notes[fragment[0]].start)
	if !(stretch > 0.4 && stretch < 2.5) || !sameSpeed(stretch) && len(t.notes) < fewestTransformed {
		return 0, false
	}
	for i := range last {
		if !sameWait(s.notes[start+i].wait, float32(stretch*(t.notes[fragment[i+1]].start-t.notes[fragment[i]].start))) {
			return 0, false
		}
	}
	return stretch, true
}

func sameSpeed(stretch float64) bool { return stretch > 0.72 && stretch < 1.4 }

// distinct keeps the closest variants that neither share their notes nor double one another, and orders them by time.
func (s *search) distinct(found []variant, t theme) []variant {
	slices.SortFunc(found, func(a, b variant) int {
		return cmp.Or(cmp.Compare(a.cost-0.3*oneIf(a.stated), b.cost-0.3*oneIf(b.stated)), int(a.first()-b.first()), slices.Compare(a.sounds, b.sounds))
	})
	taken, busy := make([]bool, len(s.sounds)), make([]bool, s.moments) // the sounds of the kept, and the moments during them
	entered := make([]int32, len(s.sounds))                             // the kept variant that starts with each, from 1
	kept := found[:0]
	for _, v := range found {
		var shared, during int
		v.ornamented = s.withOrnaments(v.sounds)
		for _, id := range v.ornamented {
			shared += count(taken[id])
			during += count(busy[s.sounds[id].moment])
		}
		if doubled := s.doubled(v, entered); doubled != none && during > 1 && shared == 0 {
			kept[doubled].doubling = append(kept[doubled].doubling, v.sounds...)
			continue
		}
		// Voices in stretto may meet on a note, but a loose likeness is not heard through a close one.
		stretto := t.subject || v.cost <= 0.3*t.leeway
		if shared > len(v.sounds)/8 || shared > 0 && !t.subject || during > 1 && !stretto {
			continue
		}
		for _, id := range v.ornamented {
			taken[id] = true
		}
		for moment := s.sounds[v.first()].moment; moment <= s.sounds[v.last()].moment; moment++ {
			busy[moment] = true
		}
		kept = append(kept, v)
		entered[v.first()] = int32(len(kept))
	}
	slices.SortFunc(kept, func(a, b variant) int { return int(a.first() - b.first()) })
	// A variant is heard as one only once the theme has been stated.
	states := func(v variant) bool {
		return v.cost <= t.leeway/2 && !v.inverted && sameSpeed(v.stretch) && len(v.sounds) == len(t.notes)
	}
	for len(kept) > 0 && kept[0].first() < t.notes[0].sound && !states(kept[0]) {
		kept = kept[1:]
	}
	return kept
}

// doubled returns the variant with which another sets in, as a part does that plays in unison, in thirds or
// as a studio echo. It returns none if there is none.
func (s *search) doubled(v variant, entered []int32) int {
	const longestEcho = 0.4 // seconds; any later, and it is a canon
	start := s.sounds[v.first()].start
	reach := min(s.sounds[v.sounds[min(len(v.sounds)/4, 2)]].start-start, longestEcho) + together
	return int(slices.Max(entered[s.firstSoundFrom(start-reach):s.firstSoundFrom(start+reach)])) - 1
}
