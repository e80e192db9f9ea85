// Package hear decides how to listen to a recording: as one voice (tracker), as a mix of several notes at once
// (chords and lead), or both ways, and which stretches of it to search.
package hear

import (
	"context"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/hear/lead"
	"melodyfind/internal/hear/tracker"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Recording is the ways in which a recording is worth searching. Times are from its start.
type Recording struct {
	Track pitch.Track // empty unless it is best taken for one voice
	Notes []midi.Note // of the track
	Mix   *Mix        // nil if it cannot be an instrument
}

// OneVoice returns the recording that a track was made of.
func OneVoice(track pitch.Track) Recording { return Recording{Track: track, Notes: track.Notes()} }

// Listen hears a clip. Most hums are plainly one voice, and cost no more than their track.
func Listen(ctx context.Context, clip audio.Clip) (r Recording, err error) {
	clip = clip.At(dsp.Rate)
	voice := tracker.Follow(clip)
	if isPlainlyOneVoice(voice) {
		return OneVoice(voice.Track), nil
	}
	if err := ctx.Err(); err != nil {
		return Recording{}, err
	}
	sound := chords.Hear(clip)
	asVoice, asMix := waysToHear(voice, sound)
	if asVoice {
		r = OneVoice(voice.Track)
	}
	if asMix {
		r.Mix = &Mix{Sound: sound}
		r.Mix.Voice, r.Mix.Instrument, err = lead.Hear(ctx, clip)
	}
	return r, err
}

// waysToHear judges by the few seconds that keep best to a tuning, since talk around them is one voice whatever is played.
func waysToHear(voice tracker.Voice, sound *chords.Sound) (asVoice, asMix bool) {
	const (
		seconds = 6
		// Shares of the loud frames that are one pure note.
		mixed  = 0.4  // below this even a sound that keeps badly to a tuning may be several, as a choir is
		single = 0.62 // above this an instrument is playing one line, whatever rings on
		// Instruments have a temperament of 0.4 or more, most singers less than 0.3, and talk and noise about 0.
		tempered, untuned = 0.3, 0.12
	)
	from, temperament := bestWindow(max(int(sound.Seconds())-seconds, 0)+1, func(from int) float64 {
		return float64(sound.Cut(float64(from), float64(from+seconds)).Temperament())
	})
	pure := textureOf(voice, Stretch{float64(from), float64(from + seconds)}).pure
	asMix = len(sound.Parts(nil)) > 0 && (temperament >= tempered || temperament >= untuned && pure < mixed)
	return !asMix || pure >= single, asMix
}
