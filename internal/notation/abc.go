package notation

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// This reads the first voice of the first tune, by the ABC 2.1 standard. A chord gives its highest note,
// grace notes and ornaments are left out, and repeats are played.

var errNotABC = errors.New("is not ABC, which the text was taken for")

var (
	abcWitness   = regexp.MustCompile(`^(X: *\d|[KLM]: *[A-Ha-gn\d]|T:)|(^| |\[)K: *[A-G]`)
	abcBareBody  = regexp.MustCompile(`^(?:[_^=]*[A-Ga-gzx]|[\d,'/<>|:()\[\]{}~. -]|"[^"]*"|![a-z]+!)+$`)
	abcBeats     = regexp.MustCompile(`:[\d.]`)
	abcOnlySign  = regexp.MustCompile(`[_^=][A-Ga-g]|[A-Ga-g][<>][A-Ga-g]|\(3[A-Ga-g]|\|:|:\||z|[A-Ga-g]/([^\d]|$)`)
	abcSmall     = regexp.MustCompile(`[ac-g]`)
	abcCapital   = regexp.MustCompile(`[A-G]`)
	abcLength    = regexp.MustCompile(`[A-Ga-g][,']*[23]`)
	abcUnitNote  = regexp.MustCompile(`[A-Ga-g]([A-Gac-g |]|$)`)
	abcLetterRun = regexp.MustCompile(`[A-Ga-g][A-Gac-g]|[A-Ga-g]\d[A-Ga-g]`)
)

func hasABCFields(lines []Line) bool {
	return slices.ContainsFunc(lines, func(line Line) bool { return strings.Contains(line.Text, ":") && abcWitness.MatchString(line.Text) })
}

// isBareABC recognizes bars that were copied without their header: by a sign that only ABC has, or by
// letters that are run together and either mix their case or have a length here and there.
func isBareABC(lines []Line) bool {
	text := joined(lines)
	isOther := func(w word) bool {
		_, err := beatsOf(w.duration)
		return err != nil || nameOrNumber(w.name) == nil && !w.isRest()
	}
	if !abcBareBody.MatchString(text) || abcBeats.MatchString(text) || !slices.ContainsFunc(splitWords(lines), isOther) {
		return false
	}
	if abcOnlySign.MatchString(text) {
		return true
	}
	// A phone makes the first letter of a line a capital.
	rest := joined(rewritten(lines, func(line string) string { return line[1:] }))
	mixedCase := abcSmall.MatchString(text) && abcCapital.MatchString(rest)
	return abcLetterRun.MatchString(text) && (mixedCase || abcLength.MatchString(text) && abcUnitNote.MatchString(text))
}

type abcReader struct {
	transcript
	abcFields
	barAccidentals map[int]int // by step
	tiedOver       *abcPitch   // the note before a tie, whose accidental outlasts the bar
	last           abcPitch
	broken         float64 // what > or < does to the next note
	tupletNotes    int
	tupletScale    float64
	overlay        bool // in a second voice that lasts to the end of the bar
	repeat         abcRepeat
}

type abcPitch struct{ step, octave, alter int }

func readABC(ctx context.Context, lines []Line) (*transcript, error) {
	r := &abcReader{transcript: transcript{notation: "ABC", timed: true}, barAccidentals: map[int]int{}, broken: 1, repeat: abcRepeat{firstEnding: -1}}
	if header := slices.IndexFunc(lines, func(line Line) bool { return strings.HasPrefix(line.Text, "X:") }); header > 0 {
		lines = lines[header:] // free text may come before a score
	}
	for _, line := range lines {
		if strings.HasPrefix(line.Text, "X:") && r.notes > 0 {
			r.doubt("only the first tune was read")
			break
		}
		music, err := r.readFields(ctx, line)
		if err == nil {
			err = r.readMusic(ctx, line, music)
		}
		if err != nil {
			return nil, err
		}
	}
	if !r.hasKey {
		r.doubt("there is no key, so no sharps or flats were added; to give one, start with K:D or the like")
	}
	return &r.transcript, nil
}

const (
	abcPitchPattern  = `(\^\^|__|[_^=])?([A-Ga-g])([,']*)`
	abcLengthPattern = `(\d*)(/*)(\d*)`
)

// Each pattern is anchored as a whole, and gives up at the next sign that could start it, so that no text is scanned twice.
var (
	abcNote        = regexp.MustCompile(`^` + abcPitchPattern + abcLengthPattern)
	abcChordNote   = regexp.MustCompile(abcPitchPattern + abcLengthPattern)
	abcChord       = regexp.MustCompile(`^\[([^\[\]|]+)\]` + abcLengthPattern)
	abcRest        = regexp.MustCompile(`^([zxZX])` + abcLengthPattern)
	abcInlineField = regexp.MustCompile(`^\[([A-Za-z]):([^\[\]]*)\]`)
	abcBar         = regexp.MustCompile(`^(?:(?:(:*\[?\|[|\]]*:*|::+) ?\[?|\[)(\d[\d,-]*)|(:*\[?\|[|\]]*:*|::+))`)
	abcTuplet      = regexp.MustCompile(`^\(([2-9])(?::(\d?)(?::(\d?))?)?`)
	abcBroken      = regexp.MustCompile(`^(>{1,3}|<{1,3})`)
	// Chord symbols, decorations, grace notes, slurs, spacing, comments and quarter tones.
	abcIgnored = regexp.MustCompile("^(?:\"[^\"]*\"|![^! |]*!|\\+[^+ |]*\\+|\\{[^{}]*\\}|%.*|[_^]\\d*/\\d*|[ .~H-Wh-wy()`\\\\$!*])")
)

func (r *abcReader) readMusic(ctx context.Context, line Line, music string) error {
	for music != "" {
		size, err := r.readSymbol(music)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			word, _, _ := strings.Cut(music, " ")
			return line.Fault(word, err)
		}
		music = music[size:]
	}
	return nil
}

// readSymbol reads what music starts with, and returns its size.
func (r *abcReader) readSymbol(music string) (int, error) {
	if m := abcInlineField.FindStringSubmatch(music); m != nil {
		return len(m[0]), r.setField(m[1][0], m[2])
	}
	if m := abcTuplet.FindStringSubmatch(music); m != nil && !r.inOtherVoice() {
		notes := number(m[1], 0)
		r.tupletNotes, r.tupletScale = int(number(m[3], notes)), number(m[2], r.tupletTime(int(notes)))/notes
		return len(m[0]), nil
	}
	if ignored := abcIgnored.FindString(music); ignored != "" {
		return len(ignored), nil
	}
	if r.inOtherVoice() {
		return 1, nil
	}
	if m := abcBar.FindStringSubmatch(music); m != nil {
		clear(r.barAccidentals)
		r.overlay = false
		return len(m[0]), r.repeat.atBar(&r.transcript, m[1]+m[3], m[2])
	}
	if r.overlay = r.overlay || music[0] == '&'; r.overlay {
		return 1, nil
	}
	return r.readSound(music)
}

func (r *abcReader) readSound(music string) (int, error) {
	if m := abcNote.FindStringSubmatch(music); m != nil {
		return len(m[0]), r.play(event{pitch: r.pitchOf(m[1:]), beats: abcUnits(m[4:])})
	}
	if m := abcRest.FindStringSubmatch(music); m != nil {
		if m[1] == "Z" || m[1] == "X" {
			return len(m[0]), r.add(event{rest: true, beats: min(abcUnits(m[2:])*r.barBeats(), maxBeats)})
		}
		return len(m[0]), r.play(event{rest: true, beats: abcUnits(m[2:])})
	}
	if m := abcChord.FindStringSubmatch(music); m != nil {
		return len(m[0]), r.playChord(m[1], abcUnits(m[2:]))
	}
	if signs := abcBroken.FindString(music); signs != "" && len(r.events) > 0 {
		before, after := dotted(len(signs)), 2-dotted(len(signs))
		if signs[0] == '<' {
			before, after = after, before
		}
		e := r.cut(len(r.events) - 1)[0]
		e.beats, r.broken = e.beats*before, after
		return len(signs), r.add(e)
	}
	if music[0] == ':' { // a dotted bar line
		return 1, nil
	}
	if music[0] == '-' {
		r.tie()
		r.tiedOver = new(r.last)
		return 1, nil
	}
	return 0, errNotABC
}

func (r *abcReader) playChord(notes string, units float64) error {
	matches := abcChordNote.FindAllStringSubmatchIndex(notes, -1)
	if matches == nil {
		return errNotABC
	}
	var top event
	for i, at := range matches {
		m := abcNote.FindStringSubmatch(notes[at[0]:])
		if i == 0 {
			top.beats = units * abcUnits(m[4:])
		}
		if pitch := r.pitchOf(m[1:]); i == 0 || pitch > top.pitch {
			top.pitch, top.tied = pitch, strings.HasPrefix(notes[at[1]:], "-")
		}
	}
	return r.play(top)
}

var abcAccidentals = map[string]int{"^^": 2, "^": 1, "=": 0, "_": -1, "__": -2}

// pitchOf takes an accidental, a letter and octave marks. An accidental holds in every octave until the bar ends.
func (r *abcReader) pitchOf(parts []string) int {
	accidental, letter, marks := parts[0], parts[1][0], parts[2]
	p := abcPitch{step: stepOf(letter), octave: strings.Count(marks, "'") - strings.Count(marks, ",")}
	if letter >= 'a' {
		p.octave++
	}
	if accidental != "" {
		r.barAccidentals[p.step] = abcAccidentals[accidental]
	}
	var altered bool
	if p.alter, altered = r.barAccidentals[p.step]; !altered {
		p.alter = r.key[p.step]
		if held := r.tiedOver; held != nil && held.step == p.step && held.octave == p.octave {
			p.alter = held.alter
		}
	}
	r.last = p
	return middleC + 12*p.octave + majorScale[p.step] + p.alter
}

// play adds an event whose length is in units.
func (r *abcReader) play(e event) error {
	e.beats *= r.unitBeats() * r.broken
	if r.tupletNotes > 0 {
		e.beats *= r.tupletScale
		r.tupletNotes--
	}
	r.broken, r.tiedOver = 1, nil
	return r.add(e)
}

// abcUnits reads a length such as "3", "3/2", "/" or "//" from its three parts.
func abcUnits(parts []string) float64 {
	return number(parts[0], 1) / number(parts[2], float64(int(1)<<min(len(parts[1]), 16)))
}
