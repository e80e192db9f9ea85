package notation

import (
	"cmp"
	"strings"
)

// command reads a command's arguments, and any music that it governs. Those it does not know, such as dynamics, have neither.
func (r *lilyReader) command(t token, scope lilyScope) error {
	switch t.text[1:] {
	case "relative":
		outer := r.previous
		defer func() { r.previous = outer }()
		scope.relative, r.previous = true, noPrevious
		if p, ok := r.pitchArgument(); ok {
			r.previous = p.step + 7*p.octave
		}
	case "fixed", "absolute":
		scope.relative, scope.octave = false, 0
		if t.text == `\fixed` {
			p, _ := r.pitchArgument()
			scope.octave = p.octave
		}
	case "transpose":
		from, _ := r.pitchArgument()
		to, _ := r.pitchArgument()
		scope.transpose += to.midi() - from.midi()
	case "tuplet":
		scope.stretch /= fraction(r.next().text)
		if lilyDuration.MatchString(r.peek(0)) {
			r.skip(1)
		}
	case "times", "scaleDurations":
		scope.stretch *= fraction(r.next().text)
	case "new", "context":
		isMusic := !strings.Contains("Lyrics ChordNames DrumStaff DrumVoice FiguredBass FretBoards Dynamics", r.next().text)
		if r.peek(0) == "=" {
			r.skip(2)
		}
		if r.peek(0) == `\with` {
			r.skip(1)
			r.skipBlock()
		}
		if !isMusic {
			r.skipBlock()
			return nil
		}
	case "repeat":
		return r.repeat(t, scope)
	case "grace", "acciaccatura", "appoggiatura", "slashedGrace":
		from := len(r.events)
		err := r.music(scope)
		r.cut(from)
		return err
	default:
		r.skipArguments(t.text[1:])
		return nil
	}
	if r.peek(0) == "{" || r.peek(0) == "<<" || strings.HasPrefix(r.peek(0), `\`) || t.text != `\relative` && t.text != `\absolute` {
		return r.music(scope)
	}
	for !r.done() && r.peek(0) != "}" { // typed without its braces
		if err := r.music(scope); err != nil {
			return err
		}
	}
	return nil
}

// pitchArgument reads a pitch if one comes next.
func (r *lilyReader) pitchArgument() (lilyPitch, bool) {
	p, ok := r.names.read(r.peek(0))
	if ok = ok && !lilyDuration.MatchString(r.peek(1)); ok {
		r.skip(1)
	}
	return p, ok
}

// repeat plays its music as often as it says. With too few endings, the first serves for the early times.
func (r *lilyReader) repeat(t token, scope lilyScope) error {
	kind, times := r.next().text, int(min(number(r.next().text, 1), MaxNotes))
	from := len(r.events)
	if err := r.music(scope); err != nil {
		return err
	}
	body := r.cut(from)
	var endings [][]event
	if r.peek(0) == `\alternative` && r.peek(1) == "{" {
		for r.skip(2); r.until("}"); {
			if err := r.music(scope); err != nil {
				return err
			}
			if len(r.events) > from {
				endings = append(endings, r.cut(from))
			}
		}
	}
	for i := 0; i < max(times, 1) && len(body)+len(endings) > 0 && (i == 0 || kind != "tremolo" || len(body) > 1); i++ {
		err := r.addAll(body)
		if len(endings) > 0 {
			err = cmp.Or(err, r.addAll(endings[max(0, len(endings)-max(times, 1)+i)]))
		}
		if err != nil {
			return t.fault(err)
		}
	}
	return nil
}

// skipArguments passes over what follows a command that changes no note.
func (r *lilyReader) skipArguments(command string) {
	switch command {
	case "header", "layout", "paper", "midi", "with", "addlyrics", "lyricmode", "lyrics", "lyricsto",
		"chordmode", "chords", "drummode", "drums", "figuremode", "figures":
		r.skipBlock()
	case "markup", "markuplist":
		for strings.HasPrefix(r.peek(0), `\`) || strings.HasPrefix(r.peek(0), "#") {
			r.skip(1)
		}
		if r.peek(0) == "{" {
			r.skipBlock()
		} else {
			r.skip(1)
		}
	case "clef", "time", "partial", "language", "skip", "transposition", "octaveCheck", "ottava", "volta", "key", "accidentalStyle":
		r.skip(1)
	case "tempo":
		if strings.HasPrefix(r.peek(0), `"`) {
			r.skip(1)
		}
		if m := lilyDuration.FindStringSubmatch(r.peek(0)); m != nil && r.peek(1) == "=" {
			r.setTempo(4 / number(m[1], 4) * dotted(len(m[2])) * number(r.peek(2), 0))
			r.skip(3)
		}
	case "set", "override", "change":
		for r.until("=") {
			r.skip(1)
		}
		if !strings.HasPrefix(r.peek(0), `\`) {
			r.skip(1)
		}
	case "unset", "revert", "omit", "hide", "tweak":
		for r.skip(1); r.peek(0) == "." || r.peek(0) == "-"; {
			r.skip(2)
		}
	}
}
