package notation

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

var (
	errScheme     = errors.New("needs Scheme, which is not evaluated")
	errNotApplied = errors.New("changes notes in a way that is not followed")
)

var (
	lilyMakesNotes   = regexp.MustCompile(`NoteEvent|ly:make-pitch|ly:export|make-(?:sequential|simultaneous|relative)|#\{[^#]*[ {][a-g](?:is|es)?[',]*\d`)
	lilyChangesNotes = regexp.MustCompile(`ly:(?:music|pitch|duration)\?|` + lilyMakesNotes.String())
)

// lilyArguments has, for the commands that give no notes of their own, a letter for each argument:
// v for a value, p for a pitch, d for a duration, b for a block, m for music that is played,
// x for notes that are left out, and n for what has no notes.
var lilyArguments = byCommand(map[string]string{
	"v": "clef cueClef bar ottava accidentalStyle barNumberCheck omit hide unset revert version mark textMark textEndMark " +
		"segnoMark codaMark label bendAfter rightHandFinger finger compoundMeter staffHighlight sectionLabel jump magnifyStaff voices",
	"p":  "key transposition",
	"d":  "partial tupletSpan",
	"b":  "header layout paper midi",
	"x":  "grace acciaccatura appoggiatura slashedGrace",
	"n":  "addlyrics lyricmode lyrics chordmode chords drummode drums figuremode figures void incipit stringTuning beamExceptions",
	"vn": "lyricsto addQuote",
	"m": "parenthesize notemode notes sequential displayMusic displayLilyMusic once temporary deadNote palmMute " +
		"unfoldRepeats articulate compressMMRests killCues",
	"vm":   "magnifyMusic",
	"vvm":  "cueDuring",
	"vvvm": "cueDuringWithClef",
	"vvpm": "transposedCueDuring",
	"vvv":  "alterBroken",
	"vv":   "tweak offset",
	"dxm":  "after",
	"!": "retrograde inversion modalTranspose modalInversion parallelMusic changePitch shiftDurations quoteDuring applyMusic " +
		"musicMap makeClusters invertChords dropNote raiseNote harmonicByFret harmonicByRatio pushToTag appendToTag",
})

func byCommand(lists map[string]string) map[string]string {
	arguments := map[string]string{}
	for letters, names := range lists {
		for name := range strings.FieldsSeq(names) {
			arguments[name] = letters
		}
	}
	return arguments
}

// command reads a command's arguments, and any music that it governs.
func (p *lilyParser) command(t token) lilyMusic {
	name := t.text[1:]
	if music, ok := p.variables[name]; ok {
		p.skipOptions()
		return calling(t, music)
	}
	switch name {
	case "relative":
		start, given := p.pitch()
		if given && p.startsDuration() { // it is the first note
			start, given = lilyPitch{}, false
			for p.at--; !isWord(p.peek(0)); {
				p.at--
			}
		}
		return relativeTo(start, given, p.governed())
	case "fixed", "absolute":
		var start lilyPitch
		if name == "fixed" {
			start, _ = p.pitch()
		}
		return scoped(p.governed(), func(s *lilyScope) { s.relative, s.octave = false, start.octave })
	case "transpose":
		from, _ := p.pitch()
		to, ok := p.pitch()
		if music := p.argument(); ok {
			return scoped(music, func(s *lilyScope) { s.relative, s.transpose = s.copied, s.transpose+to.midi()-from.midi() })
		}
		return failing(t, errScheme)
	case "octaveCheck", "resetRelativeOctave":
		pitch, _ := p.pitch()
		return checking(pitch, name == "resetRelativeOctave")
	case "tuplet", "times", "scaleDurations":
		factor := fraction(p.next().text)
		if name == "tuplet" {
			factor = 1 / factor
			p.length()
		}
		return scoped(p.argument(), func(s *lilyScope) { s.stretch *= factor })
	case "skip":
		return resting(t, max(p.length(), 0))
	case "new", "context":
		return p.context()
	case "score", "book", "bookpart", "simultaneous":
		if p.take("{") && name == "simultaneous" {
			return together(p.list("}"))
		}
		return p.staff(firstOf(p.list("}"), false))
	case "partCombine", "partcombine":
		p.skipOptions()
		return together([]lilyMusic{p.argument(), p.argument()})
	case "autoChange", "autochange":
		p.pitch()
		return p.argument()
	case "afterGrace":
		if startsWithAny(p.peek(0), digits+"#") {
			p.at++
		}
		return inSequence([]lilyMusic{p.argument(), p.postEvents(), unheard(p.argument())})
	case "pitchedTrill":
		return inSequence([]lilyMusic{p.argument(), p.postEvents(), unheard(p.music())})
	case "repeat":
		return p.repeat()
	case "volta":
		return p.volta()
	case "tag", "keepWithTag", "removeWithTag":
		tags := p.symbols()
		return tagged(name, tags, p.music())
	}
	return p.setting(t)
}

// governed reads the music of \relative or the like, which may have been typed without its braces.
func (p *lilyParser) governed() lilyMusic {
	if p.depth > 1 || !isWord(p.peek(0)) {
		return p.argument()
	}
	return inSequence(p.list(""))
}

// postEvents reads the slurs, ties and marks that belong to the note before.
func (p *lilyParser) postEvents() lilyMusic {
	var all []lilyMusic
	for p.err == nil && (startsWithAny(p.peek(0), `-^_()[]~:"`) || startsWithAny(p.peek(0), `\`) && lilyArguments[p.peek(0)[1:]] != "x" &&
		!slices.Contains([]string{`\tuplet`, `\times`, `\relative`}, p.peek(0))) {
		all = append(all, p.music())
	}
	return inSequence(all)
}

// symbols reads #'a, #'(a b) or a,b.
func (p *lilyParser) symbols() (names []string) {
	for more := true; more; more = p.take(",") || p.take(".") {
		names = append(names, strings.FieldsFunc(p.next().text, func(r rune) bool { return strings.ContainsRune("#'`\"() \n", r) })...)
	}
	return names[:min(len(names), maxLilyDepth)]
}

func (p *lilyParser) context() lilyMusic {
	kind := strings.Trim(p.next().text, `"`)
	if p.take("=") {
		p.next()
	}
	for p.take(`\with`) {
		if p.peek(0) != "{" {
			p.next()
		}
		p.skipBlock()
	}
	music := p.argument()
	switch kind {
	case "Lyrics", "DrumStaff", "DrumVoice", "FiguredBass", "ChordNames", "FretBoards":
		return nil
	case "Dynamics", "NullVoice", "CueVoice", "Devnull":
		return unheard(music)
	}
	return p.staff(music)
}

func (p *lilyParser) repeat() lilyMusic {
	kind, times := strings.Trim(p.next().text, `"`), int(min(fraction(p.next().text), MaxNotes))
	body := p.argument()
	if p.peek(0) == `\alternative` && p.peek(1) == "{" {
		p.at += 2
		body = inSequence([]lilyMusic{body, endings(p.list("}"))})
	}
	return repeating(body, max(times, 1), kind == "tremolo")
}

func (p *lilyParser) volta() lilyMusic {
	var passes []int
	for _, text := range p.symbols() {
		passes = append(passes, int(min(number(text, 0), MaxNotes)))
	}
	return onPasses(passes, p.music())
}

// setting reads a command that changes no pitch and no length.
func (p *lilyParser) setting(t token) lilyMusic {
	switch name := t.text[1:]; name {
	case "language", "include":
		file := strings.Trim(p.next().text, `"`)
		if names, ok := lilyLanguages[strings.TrimSuffix(file, ".ly")]; ok {
			p.names = names
		} else if name == "language" {
			p.err = p.tokens[p.at-1].fault(errors.New("is a language of note names that is not known"))
		} else if !slices.Contains([]string{"articulate.ly", "gregorian.ly", "bagpipe.ly", "swing.ly"}, file) {
			p.included = file
		}
	case "markup", "markuplist", "markuplines":
		p.skipMarkup()
	case "time":
		for !p.done() && startsWithAny(p.peek(0), digits+",#") && !strings.Contains(p.next().text, "/") {
		}
	case "tempo":
		return p.tempo()
	case "set", "override", "change", "property":
		for !p.done() && p.peek(0) != "}" && !p.take("=") {
			p.at++
		}
		p.skipArgument()
	case "=": // the name of a slur
		p.next()
	default:
		return p.arguments(t)
	}
	return nil
}

func (p *lilyParser) arguments(t token) (music lilyMusic) {
	letters, known := lilyArguments[t.text[1:]]
	for _, letter := range letters {
		switch letter {
		case 'v':
			p.skipArgument()
		case 'p':
			p.pitch()
		case 'd':
			p.length()
		case 'b':
			p.skipBlock()
		case 'n':
			p.argument()
		case 'x':
			music = unheard(p.argument())
		case 'm':
			music = inSequence([]lilyMusic{music, p.argument()})
		case '!':
			return failing(t, errNotApplied)
		}
	}
	if p.skipOptions(); known || !isWord(t.text[1:]) {
		return music
	}
	return func(r *lilyPlayer, _ lilyScope) error { r.unknown = append(r.unknown[:0], t); return nil }
}

// skipArgument passes a value, a markup or a variable.
func (p *lilyParser) skipArgument() {
	switch {
	case p.take(`\markup`):
		p.skipMarkup()
	case p.peek(0) == "{":
		p.skipBlock()
	case p.peek(0) != "}":
		p.skipValue()
	}
}

// lilyOption matches what only a command's argument can be: a Scheme value, a string, or a name such as Slur.
var lilyOption = regexp.MustCompile(`^(?:[#"]|[A-Z].)`)

func (p *lilyParser) skipOptions() {
	for next := p.peek(0); lilyOption.MatchString(next) && !lilyMakesNotes.MatchString(next) && p.peek(1) != "="; next = p.peek(0) {
		p.skipValue()
	}
}

// lilyWholeMarkup matches the commands of a markup that need no text after them.
var lilyWholeMarkup = regexp.MustCompile(`^\\(?:(?:double|semi|sesqui)?(?:sharp|flat)|natural|fermata|null|strut|eyeglasses|segno|coda|varcoda|` +
	`[hv]space|char|note|note-by-number|rest|draw-[a-z-]+|filled-box|triangle|beam|arrow-head|mark(?:letter|alphabet)|` +
	`(?:back)?slashed-digit|[a-z-]*diagram[a-z-]*|harp-pedal|path|stencil|epsfile|fromproperty|musicglyph|postscript|lookup)$`)

func (p *lilyParser) skipMarkup() {
	for texts := 1; texts > 0 && !p.done() && p.peek(0) != "}"; {
		text := p.peek(0)
		_, isVariable := p.variables[text[1:]]
		switch {
		case text == "{":
			p.skipBlock()
			texts--
			continue
		case text == `\combine` || text == `\fraction`:
			texts++
		case lilyWholeMarkup.MatchString(text):
			texts--
			if p.at++; text == `\note` {
				p.skipBlock()
			}
			p.skipOptions()
			continue
		case text[0] == '\\' && isVariable, !startsWithAny(text, `\#`), strings.HasPrefix(text, `#"`):
			texts--
		}
		p.at++
	}
}

// tempo reads \tempo "Allegro" 4 = 120, of which either half may be missing.
func (p *lilyParser) tempo() lilyMusic {
	if !p.startsDuration() {
		p.skipArgument()
	}
	from, beats := p.at, p.length()
	if beats < 0 || !p.take("=") {
		p.at = from
		return nil
	}
	rate := beats * fraction(p.next().text)
	if p.peek(0) == "-" && startsWithAny(p.peek(1), digits) { // a range
		p.at += 2
	}
	return func(r *lilyPlayer, _ lilyScope) error { r.setTempo(rate); return nil }
}
