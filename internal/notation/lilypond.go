package notation

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"melodyfind/internal/support/textfile"
)

// LilyPond is read in two steps, as LilyPond itself does it. Parsing settles names and lengths, which go by the order
// of the text. Playing settles octaves, which go by the order of the music, and finds the first voice with notes.
// What cannot be read is an error only when it is played, so that lyrics and other voices cost the melody nothing.

const maxLilyDepth = 100

var (
	errNotLilyPond = errors.New("is not LilyPond, which the text was taken for")
	errTooDeep     = errors.New("is nested too deeply")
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
	p := &lilyParser{ctx: ctx, tokenStream: tokenStream{tokens: tokens}, names: likeliestNames(tokens), beats: 1, variables: map[string]lilyMusic{}}
	music := p.file()
	if p.err != nil {
		return Reading{}, p.err
	}
	t, err := p.play(music, false)
	if err != nil {
		return Reading{}, err
	}
	if total, widest := t.leaps(); widest >= seventh && !p.has(`\relative`, `\absolute`, `\fixed`, `\version`, `\score`) {
		relative, err := p.play(music, true)
		if less, _ := relative.leaps(); err == nil && less < total {
			t = relative
			t.doubt(`the octaves were read as relative, since absolute ones would leap about; to say which, start with \relative or \absolute`)
		}
	}
	return t.reading(), nil
}

type lilyParser struct {
	tokenStream
	ctx       context.Context
	err       error
	depth     int
	names     lilyNames
	beats     float64 // of the last note, which the next keeps unless it has its own
	timed     bool
	variables map[string]lilyMusic
	included  string // a file that cannot be seen
}

func (p *lilyParser) has(texts ...string) bool {
	return slices.ContainsFunc(p.tokens, func(t token) bool { return slices.Contains(texts, t.text) })
}

// file returns the first score that has notes, else the first such variable. Each expression of a whole file
// is a score, but typed bars may be several in a row.
func (p *lilyParser) file() lilyMusic {
	var scores, variables []lilyMusic
	isWhole, several := p.has(`\version`, `\score`), 0
	for !p.done() && p.err == nil {
		first, before := p.peek(0), p.tokens[max(p.at-1, 0)]
		isArgument := before.line > 0 && before.line == p.tokens[p.at].line && (isWord(before.text) || before.text[0] == '#')
		if p.peek(1) == "=" && !startsWithAny(p.peek(2), "',") {
			p.at += 2
			variables = append(variables, p.definition())
			p.variables[strings.Trim(first, `"`)] = variables[len(variables)-1]
		} else if music := p.music(); !isWhole || !isArgument && (first == "{" || first == "<<" || first[0] == '\\') {
			scores, several = append(scores, music), several+strings.Count(first, `\score`)
		}
	}
	if !isWhole {
		scores = []lilyMusic{inSequence(scores)}
	}
	return firstOf(append(scores, variables...), several > 1)
}

// definition reads a variable's value. A Scheme function that is given notes may do anything with them.
func (p *lilyParser) definition() lilyMusic {
	if code := p.peek(0); startsWithAny(code, "#$") {
		name := p.tokens[p.at-2]
		if p.at++; lilyChangesNotes.MatchString(code) {
			return failing(name, errScheme)
		}
		return nil
	}
	if startsWithAny(p.peek(0), digits) {
		p.at++
		return nil
	}
	return p.argument()
}

// argument reads the music that a command governs, which other commands may stand before: \relative \xNote { }.
func (p *lilyParser) argument() lilyMusic {
	var all []lilyMusic
	for {
		first, from := p.peek(0), p.at
		_, isVariable := p.variables[strings.TrimPrefix(first, `\`)]
		all = append(all, p.music())
		goesOn := p.peek(0) == "{" || p.peek(0) == "<<" || p.depth > 0 && p.peek(0) == `\relative`
		if !goesOn || p.at > from+1 || isVariable || !startsWithAny(first, `\`) || p.err != nil {
			return inSequence(all)
		}
	}
}

// music reads one expression: a note, a chord, a block, or a command with what it governs.
func (p *lilyParser) music() lilyMusic {
	if p.err == nil {
		p.err = p.ctx.Err()
	}
	if p.done() || p.err != nil {
		return nil
	}
	defer func() { p.depth-- }()
	if p.depth++; p.depth > maxLilyDepth {
		p.err = p.next().fault(errTooDeep)
		return nil
	}
	if t := p.tokens[p.at]; p.startsDuration() { // it repeats the pitch before
		return p.sound(t, nil)
	}
	switch t := p.next(); {
	case t.text == "{":
		return inSequence(p.list("}"))
	case t.text == "<<":
		return together(p.list(">>"))
	case t.text == "<":
		return p.chord(t)
	case t.text == "~":
		return tying
	case t.text == "r" || t.text == "R" || t.text == "s":
		return resting(t, p.duration())
	case t.text == "q":
		return p.sound(t, nil)
	case t.text[0] == '\\':
		return p.command(t)
	case t.text[0] == '$' || t.text[0] == '#' && lilyMakesNotes.MatchString(t.text):
		return failing(t, errScheme)
	case startsWithAny(t.text, `-^_()[]|!?:."#}`):
		return nil
	default:
		p.at--
		if note, ok := p.note(); ok {
			return p.sound(t, []lilyNote{note})
		}
		return failing(p.next(), errNotLilyPond)
	}
}

func (p *lilyParser) list(closing string) (all []lilyMusic) {
	for !p.take(closing) && !p.done() && p.err == nil && (closing == "}" || p.peek(0) != "}") {
		if p.peek(0) == `\alternative` && p.peek(1) == "{" {
			p.at += 2
			all = append(all, endings(p.list("}")))
		} else if music := p.music(); music != nil {
			all = append(all, music)
		}
	}
	return all
}

// pitch reads a name and its octave marks, if they come next.
func (p *lilyParser) pitch() (lilyPitch, bool) {
	pitch, ok := p.names.read(p.peek(0))
	if ok {
		p.at++
		pitch.octave = p.octaveMarks()
	}
	return pitch, ok
}

func (p *lilyParser) octaveMarks() int {
	if !startsWithAny(p.peek(0), "',") {
		return 0
	}
	marks := p.next().text
	return strings.Count(marks, "'") - strings.Count(marks, ",")
}

func (p *lilyParser) note() (n lilyNote, ok bool) {
	if n.lilyPitch, ok = p.pitch(); !ok {
		return n, false
	}
	for p.take("!") || p.take("?") {
	}
	if n.checked = p.take("="); n.checked {
		n.checkedOctave = p.octaveMarks()
	}
	return n, true
}

func (p *lilyParser) chord(open token) lilyMusic {
	var notes []lilyNote
	var fault lilyMusic
	for !p.take(">") && !p.done() && p.err == nil && p.peek(0) != "}" && p.peek(0) != ">>" {
		if n, ok := p.note(); ok {
			notes = append(notes, n)
		} else if p.peek(0) == "~" && notes != nil {
			notes[len(notes)-1].tied = p.take("~")
		} else if t := p.tokens[p.at]; isWord(t.text) || startsWithAny(t.text, "{<"+digits) {
			fault = failing(p.next(), errNotLilyPond)
		} else if lilyArguments[t.text[1:]] == "m" {
			p.at++
		} else {
			p.music()
		}
	}
	if p.peek(0) == ">>" && p.peek(1) == ">" { // ">>>" closes the chord first
		p.tokens[p.at+1].text = p.next().text
	}
	if fault != nil || notes == nil {
		p.duration()
		return fault
	}
	return p.sound(open, notes)
}

// sound reads the duration of a note or chord. With no notes, it is the one before again.
func (p *lilyParser) sound(t token, notes []lilyNote) lilyMusic {
	beats := p.duration()
	return sounding(t, notes, beats, p.take(`\rest`))
}

var lilyLongValues = map[string]float64{`\breve`: 8, `\longa`: 16, `\maxima`: 32}

func (p *lilyParser) startsDuration() bool { return p.value() > 0 }

// value returns the beats of the note value that comes next, or 0.
func (p *lilyParser) value() float64 {
	text := p.peek(0)
	if !startsWithAny(text, digits) {
		return lilyLongValues[text]
	}
	if value := uint(min(number(text, 0), MaxNotes)); value&(value-1) == 0 && value > 0 {
		return 4 / float64(value)
	}
	return 0
}

// duration reads one if it comes next, and returns that of the next note.
func (p *lilyParser) duration() float64 {
	if beats := p.length(); beats >= 0 {
		p.beats, p.timed = beats, true
	}
	return p.beats
}

// length reads a value with its dots and factors, or returns -1.
func (p *lilyParser) length() float64 {
	beats, dots := p.value(), 0
	if beats == 0 {
		return -1
	}
	for p.at++; p.take("."); {
		dots++
	}
	for beats *= dotted(min(dots, 8)); p.take("*"); {
		beats *= fraction(p.next().text)
	}
	return beats
}

// fraction reads "3/2" or "3", also as Scheme writes them.
func fraction(text string) float64 {
	above, below, _ := strings.Cut(strings.NewReplacer(" . ", "/", "#", "", "'", "", "(", "", ")", "").Replace(text), "/")
	return number(above, 1) / number(below, 1)
}
