package notation

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"melodyfind/internal/support/textfile"
)

// This reads the first voice of the first score that has notes. A variable or a repeat is read again each time that
// it is played. A chord gives its highest note, and grace notes are left out.

const maxLilyDepth = 100

var (
	errNotLilyPond = errors.New("is not LilyPond, which the text was taken for")
	errTooDeep     = errors.New("is nested too deeply")
	errScheme      = errors.New("needs Scheme, which is not evaluated")
	errIncluded    = errors.New("is not read, and may hold notes; put its text in place of the line, or take the line out")
	errNotApplied  = errors.New("changes notes in a way that is not followed")
)

var (
	lilyCommand = regexp.MustCompile(`\\([A-Za-z]{2}|[pf<>])`)
	lilyWord    = regexp.MustCompile(`^[{<(\[]*(?:([a-h](?:isis|is|eses|es|ses|s|f)?|[rRs])('*|,*)[!?]?>?((?:1|2|4|8|16|32|64)\.*)?(?:\*[\d/]+)?)?[~()\[\]}]*$`)
	// curlyQuotes stand inside the strings of a real file, but for straight ones in text from a word processor.
	curlyQuotes = strings.NewReplacer("“", " ", "”", " ", "„", " ", "″", " ")
)

// isBareLilyPond recognizes notes without a command by something that a list of names would not have.
func isBareLilyPond(lines []line) bool {
	text := joined(lines)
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
func readLilyPond(ctx context.Context, text string) (Reading, error) {
	if strings.Contains(text, `"`) {
		text = curlyQuotes.Replace(text)
	}
	tokens := lilyTokens(ctx, lilyList(textfile.Plain(textfile.WithLineFeeds(text))))
	r := playLilyPond(ctx, tokens, false)
	if total, widest := r.leaps(); r.err == nil && widest >= seventh && !r.has(`\relative`, `\absolute`, `\fixed`, `\version`, `\score`) {
		relative := playLilyPond(ctx, tokens, true)
		if less, _ := relative.leaps(); relative.err == nil && less < total {
			r = relative
			r.doubts = append(r.doubts, `the octaves were read as relative, since absolute ones would leap about; to say which, start with \relative or \absolute`)
		}
	}
	return r.reading(), r.err
}

type lilyReader struct {
	transcript
	tokenStream
	names     *regexp.Regexp // of notes, in the language in force
	variables map[string]lilyPlace
	previous  int     // see lilyPitch.steps
	beats     float64 // of the last note, which the next keeps unless it has its own
	last      int     // its pitch
	chord     int     // the top of the last one, for q
}

// lilyPlace is where some music can be read again.
type lilyPlace struct {
	at    int
	beats float64
}

// lilyScope is what a command sets for the music that it governs.
type lilyScope struct {
	relative     bool
	unheard      bool // as grace notes and other voices are, which only move the relative pitch
	octave       int  // of \fixed
	transpose    int
	stretch      float64
	depth        int
	pass, passes int // of the innermost repeat, from 1
}

// noPrevious makes the first note of \relative absolute, being the F in the middle of the unmarked octave.
const noPrevious = 3

// playLilyPond takes each expression of a whole file for a score, but typed bars may be several in a row.
// With no score, the first variable that has notes is the melody.
func playLilyPond(ctx context.Context, tokens []token, relative bool) *lilyReader {
	r := &lilyReader{
		transcript: transcript{notation: "LilyPond"}, tokenStream: tokenStream{ctx: ctx, tokens: tokens},
		names: likeliestNames(tokens), variables: map[string]lilyPlace{}, previous: noPrevious, beats: 1,
	}
	s, hasScore, isWhole := lilyScope{relative: relative, stretch: 1}, false, r.has(`\version`, `\score`)
	var defined []lilyPlace
	for !r.done() && !(isWhole && r.notes > 0) {
		first, before := r.tokens[r.at], r.tokens[max(r.at-1, 0)]
		isArgument := before.line > 0 && before.line == first.line && (isWord(before.text) || before.text[0] == '#')
		switch {
		case r.peek(1) == "=" && !startsWithAny(r.peek(2), "',"):
			r.at += 2
			defined = append(defined, r.place())
			r.argument(s.skipping())
			r.variables[strings.Trim(first.text, `"`)] = defined[len(defined)-1]
		case isWhole && (isArgument || first.text != "<<" && !startsWithAny(first.text, `{\`)):
			r.music(s.skipping())
		case isWhole:
			r.events, hasScore = nil, hasScore || first.text == `\score` || first.text == `\new` || first.text == "<<"
			fallthrough
		default:
			r.music(s)
		}
	}
	if r.has("<<") {
		r.doubts = append(r.doubts, "only the first voice was read")
	}
	for i := 0; i < len(defined) && r.notes == 0 && !hasScore; i++ {
		if r.events = nil; r.goTo(defined[i]) && !startsWithAny(r.peek(0), "#$"+digits) {
			r.argument(s)
		}
	}
	return r
}

// skipping is for what has no bearing on the melody, such as lyrics.
func (s lilyScope) skipping() lilyScope {
	s.unheard, s.relative = true, false
	return s
}

// unless makes the music unheard, if a condition does not hold.
func (s lilyScope) unless(heard bool) lilyScope {
	s.unheard = s.unheard || !heard
	return s
}

func (r *lilyReader) place() lilyPlace { return lilyPlace{r.at, r.beats} }

func (r *lilyReader) goTo(p lilyPlace) (goesOn bool) {
	r.at, r.beats = p.at, p.beats
	return !r.done()
}

// fail lets a fault pass where it can change no note of the melody.
func (r *lilyReader) fail(t token, s lilyScope, cause error) {
	if cause != nil && r.err == nil && (!s.unheard || s.relative) {
		r.err = t.fault(cause)
	}
}

// argument reads the music that a command governs, before which another may stand: \relative \xNote { }.
func (r *lilyReader) argument(s lilyScope) {
	first, from := r.peek(0), r.at
	r.music(s)
	_, isVariable := r.variables[strings.TrimPrefix(first, `\`)]
	if next := r.peek(0); r.at == from+1 && startsWithAny(first, `\`) && !isVariable && (next == "{" || next == "<<" || next == `\relative` && s.depth > 0) {
		r.music(s)
	}
}

// music reads one expression: a note, a chord, a block, or a command with what it governs.
func (r *lilyReader) music(s lilyScope) {
	if r.done() {
		return
	}
	t := r.tokens[r.at]
	if s.depth++; s.depth > maxLilyDepth {
		r.err = t.fault(errTooDeep)
	} else if pitch, ok := r.note(s); ok {
		r.play(t, event{pitch: pitch}, s)
	} else if r.value() > 0 && r.notes > 0 { // it repeats the pitch before
		r.play(t, event{pitch: r.last}, s)
	} else {
		r.sign(r.next(), s)
	}
}

// sign reads what starts with no pitch and no duration.
func (r *lilyReader) sign(t token, s lilyScope) {
	switch {
	case t.text == "{":
		for r.until("}") {
			r.music(s)
		}
	case t.text == "<<":
		r.together(s, func() bool { return r.peek(0) != "}" && r.until(">>") })
	case t.text == "<":
		r.readChord(t, s)
	case t.text == "~" && len(r.events) > 0 && !s.unheard:
		r.events[len(r.events)-1].tied = true
	case t.text == "r" || t.text == "R" || t.text == "s":
		r.play(t, event{rest: true}, s)
	case t.text == "q":
		r.play(t, event{pitch: r.chord}, s)
	case startsWithAny(t.text, `\`):
		r.command(t, s)
	case startsWithAny(t.text, "$") || startsWithAny(t.text, "#") && lilyChangesNotes.MatchString(t.text):
		r.fail(t, s, errScheme)
	case !startsWithAny(t.text, `~-^_()[]|!?:."#}`):
		r.fail(t, s, errNotLilyPond)
	}
}

// together plays the first voice that has notes. If none has, the last gives its rests.
func (r *lilyReader) together(s lilyScope, more func() bool) {
	for from, notes := len(r.events), r.notes; more(); {
		before := len(r.events)
		r.argument(s.unless(r.notes == notes))
		if len(r.events) > before {
			r.events = slices.Delete(r.events, from, before)
		}
	}
}

// readChord reads up to ">". What follows a chord is relative to its first note.
func (r *lilyReader) readChord(open token, s lilyScope) {
	top, first, pitch := event{rest: true}, r.previous, 0
	for !startsWithAny(r.peek(0), "}") && r.until(">") {
		if next, ok := r.note(s); ok {
			if pitch = next; top.rest {
				first = r.previous
			}
			if top.rest || pitch > top.pitch {
				top = event{pitch: pitch}
			}
		} else if t := r.next(); t.text == "~" {
			top.tied = top.tied || pitch == top.pitch
		} else if isWord(t.text) || t.text == "{" {
			r.fail(t, s, errNotLilyPond)
		} else if t.text == `\tweak` || t.text == `\markup` {
			r.command(t, s)
		}
	}
	if r.previous = first; top.rest {
		r.length()
		return
	}
	r.chord = top.pitch
	r.play(open, top, s)
}

// pitch reads a name and its octave marks, if they come next.
func (r *lilyReader) pitch() (p lilyPitch, ok bool) {
	if p, ok = lilyPitchOf(r.peek(0), r.names); ok {
		r.next()
		p.octave = r.octaveMarks()
	}
	return p, ok
}

func (r *lilyReader) octaveMarks() int {
	if !startsWithAny(r.peek(0), "',") {
		return 0
	}
	marks := r.next().text
	return strings.Count(marks, "'") - strings.Count(marks, ",")
}

// note is pitch, as it sounds. An octave after = is the right one, whatever came before.
func (r *lilyReader) note(s lilyScope) (int, bool) {
	p, ok := r.pitch()
	for ok && (r.take("!") || r.take("?")) {
	}
	if ok && s.relative {
		if p = p.after(r.previous); r.take("=") {
			p.octave = r.octaveMarks()
		}
		r.previous = p.steps()
	}
	return p.midi() + octave*s.octave + s.transpose, ok
}

// play adds an event with the duration that follows, or else the one before.
func (r *lilyReader) play(t token, e event, s lilyScope) {
	if beats, ok := r.length(); ok {
		r.beats, r.timed = beats, true
	}
	if e.rest = r.take(`\rest`) || e.rest; s.unheard || r.beats == 0 {
		return
	}
	if e.beats = r.beats * s.stretch; e.rest {
		e.beats, r.timed = min(max(e.beats, minBeats), maxBeats), true
	} else {
		r.last = e.pitch
	}
	r.fail(t, s, r.add(e))
}

var lilyLongValues = map[string]float64{`\breve`: 8, `\longa`: 16, `\maxima`: 32}

// value returns the beats of the note value that comes next, or 0.
func (r *lilyReader) value() float64 {
	if value, _ := strconv.Atoi(r.peek(0)); value > 0 && value&(value-1) == 0 {
		return 4 / float64(value)
	}
	return lilyLongValues[r.peek(0)]
}

// length reads a value with its dots and factors, if one comes next.
func (r *lilyReader) length() (beats float64, ok bool) {
	if beats = r.value(); beats == 0 {
		return 0, false
	}
	r.next()
	for dot := beats / 2; r.take("."); dot /= 2 {
		beats += dot
	}
	for r.take("*") {
		beats *= fraction(r.next().text)
	}
	return beats, true
}

// fraction reads "3/2" or "3".
func fraction(text string) float64 {
	above, below, _ := strings.Cut(strings.TrimPrefix(text, "#"), "/")
	return number(above, 1) / number(below, 1)
}
