package motif

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"

	"melodyfind/index"
	"melodyfind/internal/hook"
	"melodyfind/internal/support/num"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// surface is all that is heard in a score, and the tree over it. Its voices are the lines of the score and then
// those separated from its chords. They lie end to end, and a position is an index into their notes.
type surface struct {
	Score
	sounds      []sound // by start, and highest first
	moments     int
	notes       []note
	voiceStarts []int // and then the number of notes
	tree        *index.Tree[uint8]
	lca         *index.LCA[uint8]
}

// sound is a note of the score, however many voices pass through it.
type sound struct {
	start, end          float64
	bars                float64 // its start, in bars
	tune                float32 // from 0 to 1
	accent              float32 // of its place in the bar, from 0 to 1
	moment              int32   // shared by all that are struck together
	part                int32
	position            int32 // of its first note, or none
	section             *Span // that it lies in, if that is repeated
	returned, opensSpan bool  // it has been heard before, much as it is; a part of the form starts with it
	pitch               uint8
	cue                 cue
	above, below        bool // whether another sounds there
}

// note is a sound as one voice has it.
type note struct {
	start  float64
	wait   float32 // until the next note of the voice
	opens  float32 // how surely a phrase starts here, from 0 to 1
	voice  int32
	sound  int32
	twin   int32 // the position of the same sound in a later voice, or none
	pitch  uint8
	period uint8 // of the op-squares in which it is played three times running, if a figure can be that long
	turns  bool  // that figure starts again
	looped bool  // part of the third or a later turn of a literal loop
}

const none = -1

// together is how many seconds apart two notes may start and still be heard as struck at once.
const together = 0.03

func newSurface(score Score) (*surface, error) {
	s := &surface{Score: score}
	s.collectSounds()
	voices := make([][]int32, len(score.Lines))
	for i, line := range score.Lines {
		voices[i] = s.soundsOf(line)
	}
	s.promoteUnaccompanying()
	voices = append(voices, s.separateVoices()...)
	if len(s.Lines) > 0 {
		// The outline is the notes of the melody that fall on a beat. A theme keeps those however it is ornamented.
		voices = append(voices, slices.DeleteFunc(slices.Clone(voices[s.melody()]), func(id int32) bool { return s.sounds[id].accent < onBeat }))
	}
	tree, err := index.Build(s.layOut(voices))
	if err != nil {
		return nil, err
	}
	s.tree, s.lca = tree, index.NewLCA(tree)
	return s, nil
}

func bySound(a, b sound) int {
	if a.start != b.start {
		return cmp.Compare(a.start, b.start)
	}
	return int(b.pitch) - int(a.pitch)
}

func (s *surface) collectSounds() {
	add := func(notes []midi.Note, part int) {
		for _, n := range notes {
			s.sounds = append(s.sounds, sound{start: n.Start, end: n.End, pitch: n.Pitch, part: int32(part), position: none})
		}
	}
	for i, part := range s.Parts {
		add(part.Notes, i)
	}
	for _, line := range s.Lines {
		add(line.Notes, len(s.Parts))
	}
	slices.SortFunc(s.sounds, func(a, b sound) int { return cmp.Or(bySound(a, b), int(a.part-b.part), cmp.Compare(b.end, a.end)) })
	s.sounds = slices.CompactFunc(s.sounds, func(a, b sound) bool { return bySound(a, b) == 0 })

	var soundsUntil [math.MaxUint8 + 1]float64
	for rest := s.sounds; len(rest) > 0; s.moments++ {
		now, struck := rest[0].start, 0
		for ; struck < len(rest) && (struck == 0 || rest[struck].start < now+together); struck++ {
			n := rest[struck]
			// However quickly a part repeats a note, the second comes after the first.
			if struck > 0 && n.pitch == rest[struck-1].pitch && n.part == rest[struck-1].part {
				break
			}
			soundsUntil[n.pitch] = max(soundsUntil[n.pitch], n.end, now+2*together)
		}
		lowest, highest := 0, 127
		for highest > 0 && soundsUntil[highest] <= now+together {
			highest--
		}
		for lowest < highest && soundsUntil[lowest] <= now+together {
			lowest++
		}
		accent, bars := metricAccent(s.Bars, now), s.barsAt(now)
		for i := range struck {
			n := &rest[i]
			n.moment, n.accent, n.bars = int32(s.moments), accent, bars
			n.above, n.below = int(n.pitch) < highest, int(n.pitch) > lowest
		}
		rest = rest[struck:]
	}
}

// soundsOf finds the notes of a line among the sounds, and tells those how much they are the tune.
func (s *surface) soundsOf(line pitch.Line) []int32 {
	sounds := make([]int32, len(line.Notes))
	for i, n := range line.Notes {
		at, _ := slices.BinarySearchFunc(s.sounds, sound{start: n.Start, pitch: n.Pitch}, bySound)
		tune := float32(1)
		if i < len(line.Tune) {
			tune = float32(line.Tune[i]) / pitch.MaxTune
		}
		sounds[i], s.sounds[at].tune = int32(at), max(s.sounds[at].tune, tune)
	}
	return sounds
}

// promoteUnaccompanying gives the benefit of the doubt to what sounds far from any likely melody, such as a unison
// of the whole orchestra or a fugato: there is nothing that it could accompany.
func (s *surface) promoteUnaccompanying() {
	const likely, doubtful, far = 0.6, 0.45, 3 // the last is seconds
	melody := slices.DeleteFunc(slices.Clone(s.sounds), func(n sound) bool { return n.tune < likely })
	for id, n := range s.sounds {
		for len(melody) > 0 && melody[0].end < n.start-far {
			melody = melody[1:]
		}
		if len(melody) == 0 || melody[0].start > n.start+far {
			s.sounds[id].tune = max(n.tune, doubtful)
		}
	}
}

// layOut makes the notes of the voices, and returns their pitches.
func (s *surface) layOut(voices [][]int32) [][]uint8 {
	s.voiceStarts = make([]int, len(voices)+1)
	for v, voice := range voices {
		s.voiceStarts[v+1] = s.voiceStarts[v] + len(voice)
	}
	s.notes = make([]note, s.voiceStarts[len(voices)])
	pitches := make([][]uint8, len(voices))
	for v, voice := range slices.Backward(voices) {
		pitches[v] = make([]uint8, len(voice))
		for i, id := range voice {
			struck, at := &s.sounds[id], s.voiceStarts[v]+i
			next := struck.end
			if i+1 < len(voice) {
				next = s.sounds[voice[i+1]].start
			}
			s.notes[at] = note{
				start: struck.start, pitch: struck.pitch, voice: int32(v), sound: id, twin: struck.position,
				wait: float32(max(next-struck.start, together)), // anything quicker has no rhythm to hear
			}
			struck.position, pitches[v][i] = int32(at), struck.pitch
		}
		t := &timing{s.voice(v), s.sounds}
		for i := range t.notes {
			t.notes[i].opens = hook.OpeningAt(t, i).Phrase
		}
	}
	return pitches
}

func (s *surface) voice(v int) []note { return s.notes[s.voiceStarts[v]:s.voiceStarts[v+1]] }

func (s *surface) position(p index.Place) int { return s.voiceStarts[p.Sequence] + p.Offset }

func (s *surface) place(position int) index.Place {
	voice := int(s.notes[position].voice)
	return index.Place{Sequence: voice, Offset: position - s.voiceStarts[voice]}
}

func (s *surface) soundAt(position int) *sound { return &s.sounds[s.notes[position].sound] }

// positionsOf yields the position of a sound in each voice that has it, lines first, but for the outline.
func (s *surface) positionsOf(sound int32) iter.Seq[int] {
	return func(yield func(int) bool) {
		for at := int(s.sounds[sound].position); at != none && !s.inOutline(at) && yield(at); {
			at = int(s.notes[at].twin)
		}
	}
}

// inOneVoice reports whether there are notes at two positions, and the same voice has both.
func (s *surface) inOneVoice(a, b int) bool {
	return min(a, b) >= 0 && max(a, b) < len(s.notes) && s.notes[a].voice == s.notes[b].voice
}

func (s *surface) firstSoundFrom(seconds float64) int {
	return sort.Search(len(s.sounds), func(i int) bool { return s.sounds[i].start >= seconds })
}

func (s *surface) melody() int {
	return max(slices.IndexFunc(s.Lines, func(line pitch.Line) bool { return line.Melody }), 0)
}

// interval returns the semitones from the note at a position to the next.
func (s *surface) interval(position int) int {
	return int(s.notes[position+1].pitch) - int(s.notes[position].pitch)
}

// sameInterval allows a semitone, by which an interval changes when a figure moves within its key.
func (s *surface) sameInterval(a, b int) bool { return abs(s.interval(a)-s.interval(b)) <= 1 }

func abs(n int) int { return max(n, -n) }

func oneIf(condition bool) float64 { return float64(num.Bit(condition)) }

func count(condition bool) int { return int(num.Bit(condition)) }
