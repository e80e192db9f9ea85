package hear

import (
	"math"

	"melodyfind/internal/hear/chords"
)

// SoundStretches returns the parts of a sound that are worth a search, the most melodic first.
// If only the opening is wanted, it is the one in which the playing starts.
func SoundStretches(sound *chords.Sound, opening bool) (stretches []Stretch) {
	const (
		length     = 16   // seconds; more adds time but no certainty
		leastShare = 0.3  // of the best stretch's worth, that another needs
		faintShare = 0.25 // of a stretch's mean worth, below which a second holds nothing
	)
	worths := melodicSeconds(sound)
	var most float64
	for len(stretches) < maxStretches {
		from, worth := bestWindow(len(worths), func(from int) (sum float64) {
			for _, w := range worths[from:min(from+length, len(worths))] {
				sum += w
			}
			return sum
		})
		if most = max(most, worth); worth <= leastShare*most {
			break
		}
		faint := faintShare * worth / length
		for opening && from > 0 && worths[from-1] >= faint {
			from--
		}
		// Talk or silence at either end would only blur what is measured over the stretch.
		to := min(from+length, len(worths))
		for from+1 < to && max(worths[from], worths[from+1]) < faint {
			from++
		}
		for from+1 < to && max(worths[to-1], worths[to-2]) < faint {
			to--
		}
		stretches = append(stretches, Stretch{From: float64(from), To: float64(to)})
		if opening {
			break
		}
		clear(worths[from:to])
	}
	return stretches
}

// melodicSeconds says how much melody each second holds. Talk keeps to no tuning, and a player who is tuning or
// counting in strikes the same few notes again and again. A flurry counts less than its notes.
func melodicSeconds(sound *chords.Sound) []float64 {
	const (
		memory   = 3.0  // seconds in which a note that comes again is no news
		repeated = 0.1  // what it then counts for
		flurry   = 0.75 // the power of the number of notes
	)
	seconds := int(math.Ceil(sound.Seconds()))
	worths := make([]float64, seconds)
	var lastStart [128]float64
	for _, note := range sound.ClearNotes() {
		news := 1.0
		if last := lastStart[note.Pitch]; last > 0 && note.Start-last < memory {
			news = repeated
		}
		worths[int(note.Start)] += news
		lastStart[note.Pitch] = note.Start
	}
	for i := range worths {
		const untuned = 0.01 // so that there is a best stretch even if nothing is in tune
		inTune := max(float64(sound.Cut(float64(i), float64(i+1)).Temperament()), 0)
		worths[i] = math.Pow(worths[i], flurry) * (inTune*inTune + untuned)
	}
	return worths
}
