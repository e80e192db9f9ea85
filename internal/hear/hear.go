// Package hear decides how to listen to a recording: as one voice (tracker), as several notes at once (chords),
// or both ways, and which stretches of it hold the melody.
package hear

import (
	"context"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/hear/tracker"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Recording is the ways in which a recording is worth searching. Times are from its start.
type Recording struct {
	Track   pitch.Track   // empty if it cannot be one voice
	Notes   []midi.Note   // of the track
	Sound   *chords.Sound // nil if it cannot be an instrument
	Several bool          // Sound is the better account of it, and has a clear note
}

// OneVoice returns the recording that a track was made of.
func OneVoice(track pitch.Track) Recording { return Recording{Track: track, Notes: track.Notes()} }

// Listen hears a clip. Most hums are plainly one voice, and cost no more than their track.
func Listen(ctx context.Context, clip audio.Clip) (Recording, error) {
	clip = clip.At(dsp.Rate)
	voice := tracker.Follow(clip)
	if isPlainlyOneVoice(voice) {
		return OneVoice(voice.Track), nil
	}
	if err := ctx.Err(); err != nil {
		return Recording{}, err
	}
	return choose(voice, chords.Hear(clip)), ctx.Err()
}

// choose judges by the most melodic stretch alone, since talk around it is one voice whatever is played.
func choose(voice tracker.Voice, sound *chords.Sound) Recording {
	const (
		// Shares of the loud frames that are one pure note.
		crowded = 0.2  // below this the tracker has followed nothing that was played
		mixed   = 0.4  // below this even a sound that keeps badly to a tuning may be several, as a choir is
		single  = 0.62 // above this an instrument is playing one line, whatever rings on

		// Instruments have a temperament of 0.4 or more, most singers less than 0.3, and talk and noise about 0.
		tempered, untuned = 0.3, 0.12
	)
	stretches := SoundStretches(sound, false)
	if len(stretches) == 0 {
		return OneVoice(voice.Track)
	}
	best := stretches[0]
	pure, temperament := textureOf(voice, best).pure, sound.Cut(best.From, best.To).Temperament()
	if temperament < untuned || temperament < tempered && pure >= mixed {
		return OneVoice(voice.Track)
	}
	if temperament >= tempered && pure < crowded {
		return Recording{Sound: sound, Several: true}
	}
	both := OneVoice(voice.Track)
	both.Sound, both.Several = sound, pure < crowded || temperament >= tempered && pure < single
	return both
}
