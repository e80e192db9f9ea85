package notation

import "strings"

// abcRepeat is where a repeated section began, as positions among a transcript's events.
type abcRepeat struct {
	start        int
	firstEnding  int // or -1
	inLastEnding bool
}

// atBar plays a section again at its closing sign, up to its first ending.
func (p *abcRepeat) atBar(t *transcript, bar, ending string) (err error) {
	closes := strings.HasPrefix(bar, ":")
	if closes {
		end := len(t.events)
		if p.firstEnding >= 0 {
			end = p.firstEnding
		}
		err = t.addAll(t.events[p.start:end])
	}
	if closes || strings.HasSuffix(bar, ":") {
		*p = abcRepeat{start: len(t.events), firstEnding: -1}
	}
	if strings.HasPrefix(ending, "1") {
		p.firstEnding = len(t.events)
	}
	p.inLastEnding = p.inLastEnding || ending != "" && ending[0] != '1'
	// A later section with no opening sign starts after the double bar that ends the last ending.
	if p.inLastEnding && ending == "" && len(bar) > 1 {
		*p = abcRepeat{start: len(t.events), firstEnding: -1}
	}
	return err
}
