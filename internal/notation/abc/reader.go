package abc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"melodyfind/internal/formats/sheet"
	"melodyfind/internal/support/textfile"
	"melodyfind/midi"
)

const (
	maxVoices  = 100
	maxRemarks = 5
)

var (
	errNoNotes = errors.New("the tune has no notes")
	errNotABC  = errors.New("is not ABC")
	errProse   = errors.New("was taken for prose, and left out with the text around it")
)

type reader struct {
	ctx   context.Context
	typed bool
	err   error
	line  textfile.Line
	sheet sheet.Sheet

	defaults style // what the header gives to every voice
	voices   []*voice
	voice    *voice // the one last named
	written  int
	hasKey   bool
	inBody   bool
	order    string // of the parts, a letter each
	part     part
	tempo    float64 // of the header

	hasBars        bool
	afterGap, over bool // an empty line has come in the body, and then prose
}

func (r *reader) stopped() bool {
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	return r.err != nil
}

// fault refuses typed text, but only warns of a book's.
func (r *reader) fault(word string, cause error) {
	switch {
	case !r.typed && len(r.sheet.Warnings) < maxRemarks:
		r.remark(r.line.Fault(word, cause).Error() + "; it was left out")
	case r.typed && r.err == nil && (!r.inBody || r.voice == r.voices[0]):
		r.err = r.line.Fault(word, cause)
	}
}

func (r *reader) remark(sentence string) {
	if len(r.sheet.Warnings) < maxRemarks && !slices.Contains(r.sheet.Warnings, sentence) {
		r.sheet.Warnings = append(r.sheet.Warnings, sentence)
	}
}

func (r *reader) read(lines []textfile.Line) {
	// In a whole header, a line that is no field is the rest of one that was too long.
	keyAt := slices.IndexFunc(lines, func(line textfile.Line) bool { return strings.HasPrefix(line.Text, "K:") })
	if keyAt >= 0 && !strings.HasPrefix(lines[0].Text, "X:") {
		keyAt = -1
	}
	inBlock := false
	for i := 0; i < len(lines) && !r.stopped(); i++ {
		r.line = lines[i]
		r.afterGap = r.afterGap || r.inBody && i > 0 && lines[i].Number > lines[i-1].Number+1
		switch text := r.line.Text; {
		case strings.HasPrefix(text, "X:") && r.inBody && isField(text):
			r.remark("only the first tune was read")
			return
		case inBlock || strings.HasPrefix(text, "%%begin"):
			inBlock = !strings.HasPrefix(text, "%%end")
		case strings.HasPrefix(text, "%%"):
			r.directive(text[2:])
		case isField(text):
			more := []string{text}
			for ; i+1 < len(lines) && strings.HasPrefix(lines[i+1].Text, "+:"); i++ {
				more = append(more, lines[i+1].Text[2:])
			}
			r.music(r.fields(strings.Join(more, " ")))
		case i > keyAt || strings.Contains(text, "|"):
			r.music(text)
		}
	}
}

// music reads a line that is no field. By the standard an empty line ends the score, but
// text is often pasted with empty lines in it, so bars are read until prose follows.
func (r *reader) music(text string) {
	tokens, prose := tokensOf(textfile.Plain(text))
	hasBars := slices.ContainsFunc(tokens, func(t token) bool { return t.kind == barLine })
	isText := prose != "" || r.afterGap && r.hasBars && !hasBars && len(tokens) > 0 && tokens[0].kind != field
	if isText && r.typed && !r.over {
		r.remark(r.line.Fault(cmp.Or(prose, text), errProse).Error())
	}
	r.over = r.over || r.afterGap && isText
	if r.over || len(tokens) == 0 {
		return
	}
	r.hasBars = r.hasBars || hasBars
	var started *voice
	for _, t := range tokens {
		if r.stopped() {
			return
		}
		if t.kind == field {
			r.field(t.text[1], t.text[3:len(t.text)-1])
			continue
		}
		if v := r.current(); v != started {
			v.lineFrom, v.verse, started = len(v.stems), 0, v
		}
		r.play(t)
	}
}

func (r *reader) play(t token) {
	v := r.voice
	before := len(v.Notes) + len(v.Bars)
	if t.kind == note || t.kind == rest || t.kind == barsOfRest || t.kind == chordStart {
		v.enter(r.part)
	}
	if r.typed && v.inOverlay && t.kind != barLine {
		return
	}
	if err := v.write(t); err != nil {
		r.fault(t.text, err)
	}
	if r.written += len(v.Notes) + len(v.Bars) - before; r.written > sheet.MaxNotes {
		r.err = fmt.Errorf("%w: it has more than the limit of %d notes or bars", sheet.ErrTooLong, sheet.MaxNotes)
	}
}

// current returns the voice that music goes to. That is the first, until the body names one.
func (r *reader) current() *voice {
	if !r.inBody {
		if r.voices == nil {
			r.voiceNamed("1")
		}
		r.inBody, r.voice = true, r.voices[0]
	}
	if !r.voice.started {
		r.voice.start(r.defaults)
	}
	return r.voice
}

func (r *reader) voiceNamed(id string) *voice {
	if i := slices.IndexFunc(r.voices, func(v *voice) bool { return v.id == id }); i >= 0 {
		return r.voices[i]
	}
	if len(r.voices) == maxVoices {
		r.err = fmt.Errorf("the tune is over the limit of %d voices", maxVoices)
	}
	r.voices = append(r.voices, &voice{id: id})
	return r.voices[len(r.voices)-1]
}

func (r *reader) finish(path string) (*midi.Score, error) {
	voices := slices.DeleteFunc(r.voices, func(v *voice) bool { return len(v.Notes) == 0 || v.drums })
	if r.stopped() || len(voices) == 0 {
		return nil, cmp.Or(r.err, errNoNotes)
	}
	if r.typed && len(voices) > 1 {
		r.remark("only the first voice was read as the melody")
		voices = voices[:1]
	}
	for i, v := range voices {
		v.closeBar()
		v.Order = v.spans(r.order)
		if v.Name == "" && len(voices) > 1 {
			v.Name = "Voice " + v.id
		}
		v.Name = cmp.Or(v.Name, "Melody")
		if i == 0 {
			r.sheet.Bars, r.sheet.Order = v.Bars, v.Order
			v.Bars[0].Tempos = slices.Insert(v.Bars[0].Tempos, 0, sheet.Tempo{QuartersAMinute: r.tempo})
		}
		// Repeats and parts are often marked in the first voice alone.
		if slices.EqualFunc(v.Bars, r.sheet.Bars, func(a, b sheet.Bar) bool { return math.Abs(a.Quarters-b.Quarters) < shortest/2 }) {
			v.Bars, v.Order = nil, nil
		}
		r.sheet.Staves = append(r.sheet.Staves, v.Staff)
	}
	return r.sheet.Play(r.ctx, path)
}
