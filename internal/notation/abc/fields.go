package abc

import (
	"cmp"
	"regexp"
	"strings"

	"melodyfind/internal/formats/sheet"
)

// style is what fields set.
type style struct {
	key             [7]int // the alteration of each step
	shift           shift
	unit            float64 // in quarter notes, or 0 if not given
	beats, beatUnit int     // 0 if there is no metre
}

// shift is how far the notes sound from where they are written, in semitones.
type shift struct{ clef, octave, transpose int }

func (s shift) semitones() int { return s.clef + s.octave + s.transpose }

func (s *style) barQuarters() float64 {
	return 4 * float64(cmp.Or(s.beats, 4)) / float64(cmp.Or(s.beatUnit, 4))
}

// unitQuarters is, unless L: gives it, a sixteenth in metres under 3/4 and else an eighth.
func (s *style) unitQuarters() float64 {
	if s.barQuarters() < 3 {
		return cmp.Or(s.unit, 0.25)
	}
	return cmp.Or(s.unit, 0.5)
}

// style returns what a field changes: in the header every voice, and in the body one.
func (r *reader) style() *style {
	if r.inBody {
		return &r.current().style
	}
	return &r.defaults
}

// longestField is how far the next field is looked for, where several share a line.
const longestField = 200

var nextField = regexp.MustCompile(` [CKLMQRTV]:[^|:]`)

// fields reads a line that starts with a field. A score that was typed, or has collapsed, on one line goes on
// with more fields and with music, which is returned.
func (r *reader) fields(line string) (music string) {
	for isField(line) && !r.stopped() {
		name, value := line[0], strings.TrimLeft(line[2:], " ")
		isShort := startsWithAny(line, "LMQX")
		var next []int
		if r.typed && !r.hasKey && name != 'K' && (isShort || r.line.Number == 0) {
			next = nextField.FindStringIndex(value[:min(len(value), longestField)])
		}
		switch {
		case r.typed && name == 'K':
			line = r.setKey(value)
			continue
		case next != nil:
			value, line = value[:next[0]], value[next[0]+1:]
		case r.typed && isShort && r.line.Number == 0:
			value, line, _ = strings.Cut(value, " ")
		default:
			line = ""
		}
		r.field(name, value)
	}
	return line
}

var (
	fraction = regexp.MustCompile(`^\(?(\d{1,2}(?:\+\d{1,2}){0,7})\)? */ *([1-9]\d{0,2})\b`)
	// tempo matches "1/4=120" and "120".
	tempo     = regexp.MustCompile(`^(?:(\d{1,2})/([1-9]\d?) *= *(?:ca?\. *)?)?(\d{1,4})\b`)
	quotation = regexp.MustCompile(`"[^"]*"`)
)

func (r *reader) field(name byte, value string) {
	value = uncommented(value)
	switch name {
	case 'K':
		if rest := r.setKey(value); r.typed && rest != "" {
			r.fault("K:"+value, errBadKey)
		}
	case 'V':
		id, options := firstWord(value)
		r.inBody, r.voice = r.inBody || r.hasKey, r.voiceNamed(id)
		if r.inBody {
			r.current()
		}
		for options != "" {
			id, options = firstWord(options)
			r.voice.setOption(id)
		}
	case 'L':
		if above, below := fractionOf(value); above > 0 && 4*float64(above)/float64(below) >= shortest && above <= below {
			r.style().unit = 4 * float64(above) / float64(below)
		}
	case 'M':
		s := r.style()
		s.beats, s.beatUnit = fractionOf(strings.NewReplacer("C|", "2/2", "C", "4/4").Replace(strings.ToUpper(value)))
		if r.inBody {
			r.voice.bar.Beats, r.voice.bar.Unit = s.beats, s.beatUnit
		}
	case 'Q':
		r.setTempo(strings.TrimSpace(quotation.ReplaceAllString(value, "")))
	case 'P':
		if label := strings.TrimPrefix(value, "Part "); !r.hasKey && !r.inBody {
			r.order = orderOf(value)
		} else if label != "" && label[0] >= 'A' && label[0] <= 'Z' {
			r.part = part{label: rune(label[0]), serial: r.part.serial + 1}
		}
	case 'w':
		if r.inBody && !r.over {
			r.current().addLyrics(value)
		}
	case 'T', 'A', 'B', 'C', 'D', 'G', 'H', 'N', 'O', 'R', 'S', 'W':
		if text := unescaped(value); name == 'T' && r.sheet.Title == "" && !r.inBody {
			r.sheet.Title = text
		} else {
			r.sheet.Text = append(r.sheet.Text, text)
		}
	}
}

func uncommented(value string) string {
	value, _, _ = strings.Cut(strings.ReplaceAll(value, `\%`, "&#37;"), "%")
	return strings.TrimSpace(value)
}

// firstWord takes text in quotes for a part of its word.
func firstWord(text string) (word, rest string) {
	quoted := false
	for i := range len(text) {
		if quoted = quoted != (text[i] == '"'); !quoted && (text[i] == ' ' || text[i] == '\t') {
			return text[:i], strings.TrimLeft(text[i:], " \t")
		}
	}
	return text, ""
}

// fractionOf reads "6/8" or "2+3/8", and gives zeros for anything else.
func fractionOf(text string) (above, below int) {
	if m := fraction.FindStringSubmatch(text); m != nil {
		for term := range strings.SplitSeq(m[1], "+") {
			above += int(number(term, 0))
		}
		below = int(number(m[2], 0))
	}
	if above == 0 || above > 99 {
		return 0, 0
	}
	return above, below
}

// setTempo takes a bare number for quarter notes, as the programs that play ABC do.
func (r *reader) setTempo(value string) {
	m := tempo.FindStringSubmatch(value)
	if m == nil {
		return
	}
	if rate := 4 * number(m[1], 1) / number(m[2], 4) * number(m[3], 0); r.inBody {
		r.voice.bar.Tempos = append(r.voice.bar.Tempos, sheet.Tempo{At: r.voice.at, QuartersAMinute: rate})
	} else {
		r.tempo = rate
	}
}

// directive reads what follows %%.
func (r *reader) directive(text string) {
	const drumChannel = "10"
	switch words := strings.Fields(uncommented(text)); {
	case len(words) != 3 || words[0] != "MIDI" || r.voice == nil:
	case words[1] == "program":
		r.voice.Program = uint8(max(0, smallNumber(words[2])))
	case words[1] == "channel":
		r.voice.drums = words[2] == drumChannel
	}
}

// verses is where a voice's next line of lyrics goes. Places are among the stems.
type verses struct {
	stems      []int // the first note of each chord
	lineFrom   int   // where the last line of music starts
	lyricsFrom int   // where the lyrics under it start
	lyricsTo   int   // where the music ended at the last lyrics
	verse      int   // how many lines of lyrics are under it
}

var (
	// lyricItem matches a syllable with any dash after it, or a sign.
	lyricItem   = regexp.MustCompile(`(?:\\.|[^-_*| \t\\])+-?|[-_*|]`)
	verseNumber = regexp.MustCompile(`^\d+[.)]~`)
)

// addLyrics sets a w: field to the line of music above it, or if it is too long for that, to all that has no lyrics yet.
func (v *voice) addLyrics(text string) {
	const maxVerses, spare = 50, 2 // a line often has a syllable or two too many
	items := lyricItem.FindAllString(verseNumber.ReplaceAllString(text, ""), -1)
	if v.verse++; v.verse == 1 {
		if v.lyricsFrom = v.lineFrom; len(items)-strings.Count(text, "|") > len(v.stems)-v.lineFrom+spare {
			v.lyricsFrom = v.lyricsTo
		}
		v.lyricsTo = len(v.stems)
	}
	notes, last := v.stems[v.lyricsFrom:], (*sheet.Syllable)(nil)
	at := 0
	for _, item := range items {
		switch {
		case at == len(notes) || v.verse > maxVerses:
			return
		case item == "|":
			for at > 0 && at < len(notes) && v.Notes[notes[at]].Bar == v.Notes[notes[at-1]].Bar {
				at++
			}
			continue
		case item == "-" && last != nil:
			last.Joined = true
		case !startsWithAny(item, "-_*"):
			n, joined := &v.Notes[notes[at]], strings.HasSuffix(item, "-") && !strings.HasSuffix(item, `\-`)
			if joined {
				item = item[:len(item)-1]
			}
			n.Lyrics = append(n.Lyrics, sheet.Syllable{Verse: v.verse, Text: strings.ReplaceAll(unescaped(item), "~", " "), Joined: joined})
			last = &n.Lyrics[len(n.Lyrics)-1]
		}
		at++
	}
}
