// Package midi turns Standard MIDI Files into scores of timed notes, and scores back into files.
//
// It reads what players play: wrapped, sloppy and damaged files give the notes that can be
// recovered, with a warning for each kind of damage.
//
// Files are written through gomidi, but chunks and events are walked here. gomidi's reader is over
// ten times slower, allocates whatever length a file claims, panics on SMPTE time with a tempo
// event, and silently loses notes after a wrong track length or running status that follows text.
package midi

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"melodyfind/internal/words"
)

// Limits on what Read accepts.
const (
	// MaxFileSize is the size in bytes of the largest file.
	MaxFileSize = 32 << 20
	// MaxNotes is the most notes that a file may hold, drums included.
	MaxNotes = 2_000_000
	// MaxDuration is the latest time in a Score, in seconds. As milliseconds it fits a uint32.
	MaxDuration = 1000 * 60 * 60

	maxParts   = 4096
	maxChanges = 1_000_000 // of tempo, metre and channel settings together

	// Texts beyond these limits are not looked at.
	maxTextEvents, maxAllText = 60_000, 512 << 10
)

// ErrNotMIDI is wrapped by the error for content of another kind.
var ErrNotMIDI = errors.New("not a MIDI file")

var (
	errTooLarge       = fmt.Errorf("larger than the limit of %d MiB", MaxFileSize>>20)
	errTooManyNotes   = fmt.Errorf("more than the limit of %d notes", MaxNotes)
	errTooManyParts   = fmt.Errorf("more than the limit of %d parts", maxParts)
	errTooManyChanges = fmt.Errorf("more than the limit of %d changes of tempo, metre and instrument", maxChanges)
)

// Read parses a MIDI file of format 0, 1 or 2, bare or in a RIFF, ID3 or MacBinary wrapper, in time
// near-linear in its size. A valid file without pitched notes gives a Score with no Parts.
// The Score keeps no reference to data. Read may be called from several goroutines.
func Read(data []byte) (*Score, error) { return ReadNamed("", data) }

// ReadNamed is Read for a file whose name or path is known. The name helps to pick the title out of the file's
// text, and is the title if that holds no better.
func ReadNamed(name string, data []byte) (*Score, error) {
	if len(data) > MaxFileSize {
		return nil, errTooLarge
	}
	if findHeader(data) < 0 {
		return nil, notMIDI(data)
	}
	r := readers.Get().(*reader)
	defer r.release()
	if err := r.readChunks(r.unwrap(data)); err != nil {
		return nil, err
	}
	return r.score(name)
}

// reader gathers a file's events in ticks. They become seconds and parts only after the last
// track, since any track may change the tempo or set up a channel.
type reader struct {
	header   header
	tracks   []track // those with notes
	notes    []tickNote
	drums    []drumHit
	bends    []bend
	tempos   []tempoChange
	metres   []signature
	settings []setting
	texts    []words.Event
	held     heldKeys
	clock    clock
	voices   voices
	holds    []Note // working space

	damage         damage
	textBytes      int
	lastTick       int64
	drumKeys       [pitchCount]bool
	drumsSorted    bool
	channelChanges int // a setting counts once for each channel that it affects
	zoneChanges    int // further ones, if the file uses MPE
	mayUseMPE      bool
	lookedAhead    int // events tried while recovering from damage
	bendVisits     int
	bentNotes      int // that bends have added
}

// readers lets a run over many files reuse the working memory.
var readers = sync.Pool{New: func() any { return new(reader) }}

func (r *reader) release() {
	const worthKeeping = 1 << 17
	if cap(r.notes)+cap(r.drums)+cap(r.bends)+cap(r.settings)+cap(r.tempos)+cap(r.texts) <= worthKeeping {
		r.endHeldNotes() // an error may have left some
		clear(r.tracks)  // these point into the file
		clear(r.texts)
		*r = reader{
			tracks: r.tracks[:0], notes: r.notes[:0], drums: r.drums[:0], bends: r.bends[:0],
			tempos: r.tempos[:0], settings: r.settings[:0], texts: r.texts[:0], held: r.held, clock: clock{spans: r.clock.spans},
		}
		readers.Put(r)
	}
}

func (r *reader) checkLimits() error {
	switch {
	case len(r.notes) > MaxNotes:
		return errTooManyNotes
	case len(r.tracks) > maxParts:
		return errTooManyParts
	case len(r.tempos)+len(r.metres)+r.channelChanges+one(r.mayUseMPE)*r.zoneChanges > maxChanges:
		return errTooManyChanges
	}
	return nil
}

func (r *reader) score(path string) (*Score, error) {
	r.clock.set(r.header, r.tempos)
	r.voices.set(r.settings)
	strands, err := r.strands()
	if err != nil {
		return nil, err
	}
	if len(r.notes) == 0 && r.damage&lossy != 0 {
		return nil, fmt.Errorf("no notes could be recovered: %s", (r.damage & lossy).warnings()[0])
	}
	score := r.worded(path, strands)
	score.Bars, score.Metres = r.placeBars()
	score.Warnings = r.damage.warnings()
	return score, nil
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// DecodeText turns text of unknown encoding into one line that is safe to print. It tells UTF-8, UTF-16
// and the common code pages of Europe and Asia apart, drops control codes and direction overrides,
// and squeezes white space. It reads at most 1024 bytes.
func DecodeText(raw []byte) string { return words.Decode(raw) }

// keepText takes a text that points into the file's bytes.
func (r *reader) keepText(e words.Event) {
	if len(e.Body) > 0 && len(r.texts) < maxTextEvents && r.textBytes < maxAllText {
		e.Body = e.Body[:min(len(e.Body), words.MaxText)]
		r.texts, r.textBytes = append(r.texts, e), r.textBytes+len(e.Body)
	}
}

// readXF takes the texts of a chunk of Yamaha's XF, which is a track of song information or of lyrics.
func (r *reader) readXF(chunk []byte) {
	const afterAllTracks = math.MaxInt32
	for s, tick := (scanner{data: chunk}), int64(0); s.next() == sound && !s.endsTrack(); {
		if tick += int64(s.delta); s.status == statusMeta && s.first >= metaText && s.first <= metaCue {
			r.keepText(words.Event{Kind: words.Kind(s.first), Track: afterAllTracks, Tick: tick, Body: s.body})
		}
	}
}

// worded returns a score of the strands, with all that the file's text and name say.
func (r *reader) worded(path string, strands []strand) *Score {
	file := words.File{Path: path, Events: r.texts, Seconds: r.clock.seconds}
	for _, t := range r.tracks {
		file.Players = append(file.Players, t.number)
	}
	for _, s := range strands {
		file.Parts = append(file.Parts, words.Part{Track: s.track.number, Program: s.Program})
	}
	guessed := file.Guess()
	score := &Score{Title: guessed.Title, Text: guessed.Text}
	for i, s := range strands {
		s.Name = guessed.PartNames[i]
		score.Parts = append(score.Parts, s.Part)
	}
	for _, syllable := range guessed.Lyrics {
		if syllable.Start <= MaxDuration {
			score.Lyrics = append(score.Lyrics, Syllable(syllable))
		}
	}
	return score
}
