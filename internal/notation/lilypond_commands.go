package notation

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

var (
	// lilyChangesNotes matches Scheme that takes or makes music.
	lilyChangesNotes = regexp.MustCompile(`ly:(?:music|pitch|duration)\?|NoteEvent|ly:make-pitch|ly:export|make-(?:sequential|simultaneous|relative)|#\{[^#]*[ {][a-g](?:is|es)?[',]*\d`)
	// lilyOption matches what only a command's argument can be: a Scheme value, a string, or a name such as Slur.
	lilyOption = regexp.MustCompile(`^(?:[#"]|[A-Z].)`)
	// lilyWholeMarkup matches the commands of a markup that need no text after them.
	lilyWholeMarkup = regexp.MustCompile(`^\\(?:.*(?:sharp|flat|diagram).*|natural|fermata|null|segno|coda|[hv]space|char|note-by-number|draw-.*|musicglyph)$`)
)

// lilyArguments has a letter for each argument of a command: v for a value, p for a pitch, d for a duration,
// m for music that is played, x for music that is unheard, and s for what is skipped. With ! the command is refused.
var lilyArguments = meanings(map[string]string{
	"v": "clef cueClef bar ottava accidentalStyle barNumberCheck omit hide unset revert version mark textMark textEndMark " +
		"label segnoMark codaMark bendAfter rightHandFinger finger magnifyStaff voices header layout paper midi =",
	"vv":  "tweak offset",
	"p":   "key transposition",
	"d":   "partial tupletSpan",
	"m":   "parenthesize notemode notes sequential once temporary unfoldRepeats articulate compressMMRests killCues",
	"vm":  "tag magnifyMusic",
	"vvm": "cueDuring",
	"pm":  "autoChange autochange",
	"x":   "grace acciaccatura appoggiatura slashedGrace",
	"dxm": "after",
	"s":   "addlyrics lyricmode lyrics chordmode chords drummode drums figuremode figures void incipit stringTuning",
	"vs":  "lyricsto addQuote",
	"!": "keepWithTag removeWithTag pushToTag appendToTag retrograde inversion modalTranspose modalInversion parallelMusic changePitch " +
		"resetRelativeOctave shiftDurations quoteDuring applyMusic musicMap makeClusters invertChords dropNote raiseNote harmonicByFret harmonicByRatio",
})

// command reads a command's arguments, and any music that it governs.
func (r *lilyReader) command(t token, s lilyScope) {
	if place, ok := r.variables[t.text[1:]]; ok {
		r.call(t, place, s)
		return
	}
	switch name := t.text[1:]; name {
	case "relative", "fixed", "absolute":
		r.octaves(name, s)
	case "transpose":
		from, _ := r.pitch()
		to, ok := r.pitch()
		if s.relative, s.transpose = false, s.transpose+to.midi()-from.midi(); !ok {
			r.fail(t, s, errScheme)
		}
		r.argument(s)
	case "octaveCheck":
		if p, _ := r.pitch(); s.relative {
			r.previous += p.steps() - (lilyPitch{step: p.step}).after(r.previous).steps()
		}
	case "tuplet":
		s.stretch /= fraction(r.next().text)
		r.length()
		r.argument(s)
	case "times", "scaleDurations":
		s.stretch *= fraction(r.next().text)
		r.argument(s)
	case "skip":
		defer func(beats float64) { r.beats = beats }(r.beats)
		r.play(t, event{rest: true}, s)
	case "new", "context":
		r.context(s)
	case "score", "book", "bookpart", "simultaneous":
		r.take("{")
		r.together(s, func() bool { return r.until("}") })
	case "partCombine", "partcombine":
		voices := 0
		r.skipOptions()
		r.together(s, func() bool { voices++; return voices <= 2 })
	case "afterGrace", "pitchedTrill":
		if startsWithAny(r.peek(0), digits+"#") {
			r.next()
		}
		for r.music(s); !r.done() && !isWord(r.peek(0)) && r.peek(0) != "{"; { // the note's slurs and marks
			r.music(s)
		}
		r.music(s.unless(false))
	case "repeat":
		r.repeat(s)
	case "alternative":
		r.endings(s)
	case "volta":
		from := r.at
		r.skipValue()
		r.music(s.unless(s.passes == 0 || slices.ContainsFunc(r.tokens[from:r.at], func(t token) bool { return fraction(t.text) == float64(s.pass) })))
	default:
		r.setting(t, s)
	}
}

// call plays a variable. A Scheme function's arguments are passed over, and its body only looked at.
func (r *lilyReader) call(t token, variable lilyPlace, s lilyScope) {
	back := r.place()
	switch {
	case s.unheard && !s.relative || !r.goTo(variable) || startsWithAny(r.peek(0), digits):
	case startsWithAny(r.peek(0), "#$"):
		if lilyChangesNotes.MatchString(r.next().text) {
			r.fail(t, s, errScheme)
		}
	default:
		r.argument(s)
	}
	r.goTo(back)
	r.skipOptions()
}

// octaves reads \relative, \fixed or \absolute, which may have been typed without braces.
func (r *lilyReader) octaves(command string, s lilyScope) {
	defer func(outer int) { r.previous = outer }(r.previous)
	from := r.at
	start, given := r.pitch()
	if !given || r.value() > 0 || command == "absolute" { // it is the first note
		r.at, start = from, lilyPitch{step: noPrevious}
	}
	if s.relative, s.octave, r.previous = command == "relative" && !s.unheard, 0, start.steps(); command == "fixed" {
		s.octave = start.octave
	}
	for braceless := s.depth == 1 && isWord(r.peek(0)); braceless && !r.done(); {
		r.music(s)
	}
	r.argument(s)
}

func (r *lilyReader) context(s lilyScope) {
	switch strings.Trim(r.next().text, `"`) {
	case "Lyrics", "DrumStaff", "DrumVoice", "FiguredBass", "ChordNames", "FretBoards":
		s = s.skipping()
	case "Dynamics", "NullVoice", "CueVoice", "Devnull":
		s.unheard = true
	}
	for r.take("=") || r.take(`\with`) {
		r.skipValue()
	}
	r.argument(s)
}

// repeat starts each pass from the same pitch. A tremolo of one note is that note, held.
func (r *lilyReader) repeat(s lilyScope) {
	kind := strings.Trim(r.next().text, `"`)
	s.passes = int(min(max(fraction(r.next().text), 1), MaxNotes))
	start, previous, from := r.place(), r.previous, len(r.events)
	for s.pass = 1; s.pass <= s.passes && (s.pass == 1 || !s.unheard) && r.goTo(start); s.pass++ {
		r.previous = previous
		if r.argument(s); r.take(`\alternative`) {
			r.endings(s)
		}
		if kind == "tremolo" && len(r.events) == from+1 {
			r.events[from].beats = min(r.events[from].beats*float64(s.passes), maxBeats)
			return
		}
	}
}

// endings gives the last passes an ending each, and the early ones the first, unless \volta says which.
func (r *lilyReader) endings(s lilyScope) {
	r.take("{")
	start, count := r.place(), 0
	isEnding := func() bool { return r.peek(0) == "{" || r.peek(0) == "<<" || isWord(r.peek(0)) }
	for ; r.until("}"); r.music(s.skipping()) {
		if isEnding() {
			count++
		}
	}
	wanted := max(0, min(count, s.passes)-1-s.passes+s.pass)
	for r.goTo(start); r.until("}"); {
		heard := true
		if isEnding() {
			heard, wanted = wanted == 0, wanted-1
		}
		r.music(s.unless(heard))
	}
}

// setting reads a command that changes no pitch and no length.
func (r *lilyReader) setting(t token, s lilyScope) {
	switch name := t.text[1:]; name {
	case "language", "include":
		file := r.next()
		file.text = strings.Trim(file.text, `"`)
		if names, ok := lilyLanguages[strings.TrimSuffix(file.text, ".ly")]; ok {
			r.names = names
		} else if file.text != "articulate.ly" {
			r.fail(file, s, errIncluded)
		}
	case "markup", "markuplist":
		r.skipMarkup()
	case "time":
		for startsWithAny(r.peek(0), digits+",#") && !strings.Contains(r.next().text, "/") {
		}
	case "tempo":
		if r.value() == 0 {
			r.skipValue()
		}
		if beats, ok := r.length(); ok && r.take("=") {
			if r.tempo = cmp.Or(r.tempo, beats*fraction(r.next().text)); r.take("-") { // a range
				r.next()
			}
		}
	case "set", "override", "change", "property":
		for r.peek(0) != "}" && r.until("=") {
			r.next()
		}
		if !startsWithAny(r.peek(0), `\`) {
			r.skipValue()
		}
	default:
		r.arguments(t, s)
	}
}

func (r *lilyReader) arguments(t token, s lilyScope) {
	for _, letter := range lilyArguments[t.text[1:]] {
		switch letter {
		case 'v':
			r.skipValue()
		case 'p':
			r.pitch()
		case 'd':
			r.length()
		case 'm', 'x':
			r.music(s.unless(letter == 'm'))
		case 's':
			r.argument(s.skipping())
		case '!':
			r.fail(t, s, errNotApplied)
		}
	}
	r.skipOptions()
}

var braceDepths = map[string]int{"{": 1, "}": -1}

// skipValue passes a markup, a block, or a word, number, string or Scheme value, or several as in Staff.Stem.color, 0.5 and 1,2.
func (r *lilyReader) skipValue() {
	switch {
	case r.take(`\markup`):
		r.skipMarkup()
	case r.take("{"):
		for depth := 1; depth > 0 && !r.done(); {
			depth += braceDepths[r.next().text]
		}
	case r.peek(0) != "}":
		for r.next(); startsWithAny(r.peek(0), ".,") && (isWord(r.peek(1)) || startsWithAny(r.peek(1), digits+`"`)); r.next() {
			r.next()
		}
	}
}

func (r *lilyReader) skipOptions() {
	for lilyOption.MatchString(r.peek(0)) && !lilyChangesNotes.MatchString(r.peek(0)) && r.peek(1) != "=" {
		r.skipValue()
	}
}

// skipMarkup passes commands and their Scheme arguments, and then their text.
func (r *lilyReader) skipMarkup() {
	for startsWithAny(r.peek(0), `\#`) && !strings.HasPrefix(r.peek(0), `#"`) {
		text := r.next().text
		if _, isVariable := r.variables[text[1:]]; isVariable || lilyWholeMarkup.MatchString(text) {
			r.skipOptions()
			return
		}
	}
	r.skipValue()
}
