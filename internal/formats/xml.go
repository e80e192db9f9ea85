package formats

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"melodyfind/internal/support/charset"
	"melodyfind/internal/support/textfile"
)

// Limits on a document. A score is some ten elements deep, and a symphony's movement has under a million.
const maxDepth, maxElements, maxAttributes = 100, 3_000_000, 64

var (
	errTooDeep         = fmt.Errorf("its XML is nested deeper than the limit of %d", maxDepth)
	errTooManyElements = fmt.Errorf("its XML has more than the limit of %d elements", maxElements)
)

// element is a node of an XML document. A nil one is empty, so a path can be followed without checks.
type element struct {
	name        string
	attributes  []xml.Attr
	content     string // the text of all that is inside it
	first, next *element
}

// all yields the children that have a name, or every one for "".
func (e *element) all(name string) iter.Seq[*element] {
	return func(yield func(*element) bool) {
		if e == nil {
			return
		}
		for c := e.first; c != nil && (name != "" && c.name != name || yield(c)); c = c.next {
		}
	}
}

// find goes down through the first child of each name.
func (e *element) find(path ...string) *element {
	for _, name := range path {
		if e == nil {
			break
		}
		for e = e.first; e != nil && e.name != name; e = e.next {
		}
	}
	return e
}

func (e *element) has(path ...string) bool { return e.find(path...) != nil }

func (e *element) text(path ...string) string {
	if e = e.find(path...); e == nil {
		return ""
	}
	return strings.TrimSpace(e.content)
}

func (e *element) number(path ...string) float64 { return number(e.text(path...)) }

func (e *element) attribute(name string) string {
	for i := 0; e != nil && i < len(e.attributes); i++ {
		if e.attributes[i].Name.Local == name {
			return strings.TrimSpace(e.attributes[i].Value)
		}
	}
	return ""
}

// number reads a decimal or a fraction. What is neither, or too large to mean anything in a score, is 0.
func number(text string) float64 {
	const largest = 1e9
	above, below, isFraction := strings.Cut(strings.Replace(text, ",", ".", 1), "/")
	if above == "" {
		return 0
	}
	value, _ := strconv.ParseFloat(above, 64)
	if isFraction {
		divisor, _ := strconv.ParseFloat(below, 64)
		value /= divisor
	}
	if !(math.Abs(value) <= largest) {
		return 0
	}
	return value
}

// wholeNumbers returns those that stand in a text such as "1, 2." or "3+2", as many as can have a meaning.
func wholeNumbers(text string) (numbers []int) {
	const most = 64
	for digits := range strings.FieldsFuncSeq(text, func(r rune) bool { return r < '0' || r > '9' }) {
		if numbers = append(numbers, int(number(digits))); len(numbers) == most {
			break
		}
	}
	return numbers
}

var declaration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\x{feff}*\s*<\?xml(?:[^>]*encoding\s*=\s*["']([^"']*))?[^>]*>`)
})

// toUTF8 also takes off the declaration, and the control codes that XML forbids but programs write.
// An editor changes the encoding and leaves the declaration, so that is believed only where the bytes are not Unicode.
func toUTF8(data []byte) []byte {
	const wideStart = 4 // UTF-16 and UTF-32 have a zero among this many bytes
	if bytes.IndexByte(data[:min(len(data), wideStart)], 0) >= 0 {
		text, _ := textfile.Decode(data[:len(data)&^1])
		data = []byte(text)
	}
	declared := ""
	if found := declaration().FindSubmatch(data[:min(len(data), sniffSize)]); found != nil {
		data, declared = data[len(found[0]):], strings.ToLower(string(found[1]))
	}
	if !isMostlyUTF8(data) || strings.HasPrefix(declared, "iso-2022") {
		if encoding, err := htmlindex.Get(declared); err == nil && !strings.HasPrefix(declared, "utf") {
			data, _ = encoding.NewDecoder().Bytes(data)
		} else {
			guess, _ := charset.Detect(data, charset.Western)
			data = []byte(guess.Decode(data))
		}
	}
	return bytes.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\r' || r == '\ufeff' || r >= utf8.RuneError && r <= 0xffff {
			return ' '
		}
		return r
	}, data)
}

// isMostlyUTF8 lets a stray byte cost only its own character.
func isMostlyUTF8(data []byte) bool {
	sound := bytes.ToValidUTF8(data, nil)
	return len(data)-len(sound) <= (len(sound)-utf8.RuneCount(sound))/2
}

// newDecoder lets a bare & pass. Entities that a document declares are never expanded.
func newDecoder(text []byte) *xml.Decoder {
	d := xml.NewDecoder(bytes.NewReader(text))
	d.Strict, d.Entity = false, xml.HTMLEntity
	return d
}

// rootOf returns the name of the first element, or nothing if text is not XML.
func rootOf(text []byte) string {
	for d := newDecoder(text); bytes.HasPrefix(bytes.TrimSpace(text[d.InputOffset():]), []byte("<")); {
		token, err := d.RawToken()
		if start, ok := token.(xml.StartElement); ok || err != nil {
			return start.Name.Local
		}
	}
	return ""
}

// parseXML reads a document that has a root. Of a damaged one it returns what comes before the fault, and says what that is.
func parseXML(ctx context.Context, text []byte) (root *element, damage string, _ error) {
	const attributesAnElement, elementsACheck = 2, 1 << 12
	count := func(mark string) int { return bytes.Count(text, []byte(mark)) }
	if count("<")-count("</") > maxElements || count("=") > attributesAnElement*maxElements {
		return nil, "", errTooManyElements
	}
	type opened struct {
		*element
		lastChild **element // where the next child is linked in
		from      int       // in content
	}
	var content strings.Builder
	content.Grow(len(text))
	open, d := []opened{{lastChild: &root}}, newDecoder(text)
	for elements := 0; root == nil || len(open) > 1; {
		token, err := d.RawToken()
		parent := &open[len(open)-1]
		switch t := token.(type) {
		case xml.StartElement:
			if elements++; elements%elementsACheck == 1 && ctx.Err() != nil {
				return nil, "", ctx.Err()
			} else if len(open) > maxDepth {
				return nil, "", errTooDeep
			}
			e := &element{name: t.Name.Local, attributes: t.Attr[:min(len(t.Attr), maxAttributes)]}
			*parent.lastChild, parent.lastChild = e, &e.next
			open = append(open, opened{e, &e.first, content.Len()})
		case xml.CharData:
			if parent.element != nil && parent.name != "sym" { // MuseScore's name for a glyph is no part of the words around it
				content.Write(t)
			}
		case xml.EndElement:
			if parent.element == nil || parent.name != t.Name.Local {
				err = errors.New("the tags do not match")
			} else {
				parent.content, open = content.String()[parent.from:], open[:len(open)-1]
			}
		}
		if line, _ := d.InputPos(); err == io.EOF || err != nil && d.InputOffset() == int64(len(text)) {
			return root, "the file is cut off", nil
		} else if err != nil {
			return root, fmt.Sprintf("the XML is damaged on line %d, and the rest was skipped", line), nil
		}
	}
	return root, "", nil
}
