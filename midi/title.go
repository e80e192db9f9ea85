package midi

type titleCandidates struct {
	karaoke, name []byte
}

func (c *titleCandidates) offerText(t *track, text []byte) {
	if c.karaoke == nil && hasPrefix(text, "@T") {
		c.karaoke = text[2:]
	}
}

func (c *titleCandidates) offerName(t *track, name []byte) {
	if c.name == nil && t.number == 0 {
		c.name = name
	}
}

func (r *reader) title() string {
	if r.titles.karaoke != nil {
		return DecodeText(r.titles.karaoke)
	}
	return DecodeText(r.titles.name)
}
