package notation

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// This reads the first voice of the first music in a file. A chord gives its highest note,
// grace notes are left out, and repeats are played.

const maxLilyDepth = 100

var (
	errNotLilyPond = errors.New("is not LilyPond, which the text was taken for")
	errTooDeep     = errors.New("is nested too deeply")
)

var (
	lilyCommand = regexp.MustCompile(`\\([a-z]{2}|[pf<>])`)
	lilyWord    = regexp.MustCompile(`^[{<(\[]*(?:([a-h](?:isis|is|eses|es|ses|s|f)?|[rRs])('*|,*)[!?]?>?((?:1|2|4|8|16|32|64)\.*)?(?:\*[\d/]+)?)?[~()\[\]}]*$`)
)

// isLilyPond recognizes a command, or else bare notes with something that a list of names would not have.
func isLilyPond(lines []Line) bool {
	text := joined(lines)
	if lilyCommand.MatchString(text) {
		return true
	}
	sure := hasOctaveApostrophes(text) || strings.ContainsAny(text, "{<~")
	values := map[string]bool{}
	for word := range strings.FieldsFuncSeq(lilyList(text), func(r rune) bool { return r == ' ' || r == '|' }) {
		m := lilyWord.FindStringSubmatch(word)
		if m == nil {
			return false
		}
		if name, marks, value := m[1], m[2], m[3]; value != "" {
			values[value] = true
			sure = sure || len(value) > 1 || marks != "" || strings.Contains("rRs", name)
		}
	}
	// As octaves, these numbers would make leaps that no melody has.
	return sure || len(values) > 1 && (values["4"] || values["8"])
}

// lilyList drops the commas of "c', d', e'", where they are no octave marks.
func lilyList(text string) string {
	if strings.Contains(text, "',") && !strings.Contains(text, `\`) {
		return strings.ReplaceAll(text, ",", " ")
	}
	return text
}

// readLilyPond takes notes outside \relative as absolute, as LilyPond does. But bars that were
// copied out of a \relative block give themselves away by their sevenths and ninths.
func readLilyPond(ctx context.Context, text string, lines []Line) (*transcript, error) {
	all := allLines(text) // a block comment has lines that start with %
	if bare := joined(lines); lilyList(bare) != bare {
		all = rewritten(all, func(line string) string { return strings.ReplaceAll(line, ",", " ") })
	}
	tokens := lilyTokens(ctx, all)
	absolute, err := parseLilyPond(ctx, tokens, false)
	total, widest := absolute.leaps()
	if err != nil || widest < seventh || hasToken(tokens, `\relative`, `\absolute`, `\fixed`) {
		return absolute, err
	}
	relative, err := parseLilyPond(ctx, tokens, true)
	if less, _ := relative.leaps(); err != nil || less >= total {
		return absolute, nil
	}
	relative.doubt(`the octaves were read as relative, since absolute ones would leap about; to say which, start with \relative or \absolute`)
	return relative, nil
}

func hasToken(tokens []token, texts ...string) bool {
	return slices.ContainsFunc(tokens, func(t token) bool { return slices.Contains(texts, t.text) })
}

// lilyScope is what a command sets for the music that it governs.
type lilyScope struct {
	relative  bool
	octave    int // of \fixed
	transpose int
	stretch   float64
	depth     int
}

type lilyReader struct {
	transcript
	tokenStream
	ctx      context.Context
	names    lilyNames
	previous int // in steps above the C below middle C
	beats    float64
	chord    int // the top of the last one, for q
}

// noPrevious makes the first note of \relative absolute, being the F in the middle of the unmarked octave.
const noPrevious = 3

func parseLilyPond(ctx context.Context, tokens []token, relative bool) (*transcript, error) {
	r := &lilyReader{ctx: ctx, transcript: transcript{notation: "LilyPond"}, tokenStream: tokenStream{tokens: tokens}, names: lilyNamesOf(tokens), previous: noPrevious, beats: 1}
	scope := lilyScope{relative: relative, stretch: 1}
	isFile := hasToken(tokens, "=", `\score`, `\version`)
	for !r.done() {
		kept := len(r.events)
		hadNotes := r.notes > 0
		if r.peek(1) == "=" { // a variable's name
			r.skip(2)
		}
		if err := r.music(scope); err != nil {
			return &r.transcript, err
		}
		if isFile {
			r.keepFirst(kept, hadNotes)
		}
	}
	return &r.transcript, nil
}

// keepFirst drops the voice that starts at the given event if one before it had notes, or if it has none itself.
func (r *lilyReader) keepFirst(from int, hadNotes bool) {
	before := r.notes
	voice := r.cut(from)
	switch hasNotes := r.notes < before; {
	case hasNotes && hadNotes:
		r.doubt("only the first voice was read")
	case hasNotes:
		r.events, r.notes = append(r.events, voice...), before
	}
}

// music reads one expression: a note, a chord, a block, or a command with what it governs.
func (r *lilyReader) music(scope lilyScope) error {
	if r.done() || r.ctx.Err() != nil {
		return r.ctx.Err()
	}
	t := r.next()
	if scope.depth++; scope.depth > maxLilyDepth {
		return t.fault(errTooDeep)
	}
	switch {
	case t.text == "{":
		for r.until("}") {
			if err := r.music(scope); err != nil {
				return err
			}
		}
	case t.text == "<<":
		for before := r.notes; r.until(">>"); {
			from, hadNotes := len(r.events), r.notes > before
			if err := r.music(scope); err != nil {
				return err
			}
			r.keepFirst(from, hadNotes)
		}
	case t.text == "<":
		return r.readChord(t, scope)
	case t.text == "~":
		r.tie()
	case t.text[0] == '\\':
		return r.command(t, scope)
	case t.isWord():
		return r.readNote(t, scope)
	case lilyDuration.MatchString(t.text) && len(r.events) > 0: // repeats the pitch before
		r.skip(-1)
		e := r.events[len(r.events)-1]
		return r.play(t, event{pitch: e.pitch, rest: e.rest}, scope)
	case !t.isDecoration():
		return t.fault(errNotLilyPond)
	}
	return nil
}

func (r *lilyReader) readNote(t token, scope lilyScope) error {
	switch t.text {
	case "r", "R", "s":
		return r.play(t, event{rest: true}, scope)
	case "q":
		return r.play(t, event{pitch: r.chord}, scope)
	}
	pitch, err := r.pitchOf(t, scope)
	if err != nil {
		return err
	}
	return r.play(t, event{pitch: pitch}, scope)
}

// readChord reads up to ">". What follows a chord is relative to its first note.
func (r *lilyReader) readChord(open token, scope lilyScope) error {
	var pitches []int
	first, tied := r.previous, false
	for r.until(">") {
		t := r.next()
		if tied = tied || t.text == "~"; !t.isWord() {
			continue
		}
		pitch, err := r.pitchOf(t, scope)
		if err != nil {
			return err
		}
		if pitches = append(pitches, pitch); len(pitches) == 1 {
			first = r.previous
		}
	}
	if r.previous = first; pitches == nil {
		return nil
	}
	r.chord = slices.Max(pitches)
	return r.play(open, event{pitch: r.chord, tied: tied}, scope)
}

func (r *lilyReader) pitchOf(t token, scope lilyScope) (int, error) {
	p, ok := r.names.read(t.text)
	if !ok {
		return 0, t.fault(errNotLilyPond)
	}
	if scope.relative {
		// The nearest note is the one within a fourth, whatever the accidentals.
		up := ((p.step-r.previous)%7 + 7) % 7
		if up > 3 {
			up -= 7
		}
		r.previous += up + 7*p.octave
		p.octave = (r.previous - p.step) / 7
	} else {
		p.octave += scope.octave
	}
	return p.midi() + scope.transpose, nil
}

var lilyDuration = regexp.MustCompile(`^(\d+|\\breve|\\longa)(\.{0,4})((?:\*\d+(?:/\d+)?)*)$`)

// play adds an event with the duration that follows, or else the one before.
func (r *lilyReader) play(t token, e event, scope lilyScope) error {
	if m := lilyDuration.FindStringSubmatch(r.peek(0)); m != nil {
		r.skip(1)
		value := map[string]float64{`\breve`: 0.5, `\longa`: 0.25}[m[1]] + number(strings.Trim(m[1], `\abeglnorv`), 0)
		r.beats, r.timed = 4/value*dotted(len(m[2])), true
		for factor := range strings.SplitSeq(m[3], "*") {
			r.beats *= fraction(factor)
		}
	}
	if r.peek(0) == `\rest` {
		e.rest = true
	}
	if e.beats = r.beats * scope.stretch; e.rest {
		e.beats, r.timed = min(e.beats, maxBeats), true
	}
	if err := r.add(e); err != nil {
		return t.fault(err)
	}
	return nil
}

// fraction reads "3/2" or "3". Nothing is 1.
func fraction(text string) float64 {
	above, below, _ := strings.Cut(text, "/")
	return number(above, 1) / number(below, 1)
}
