package web

import (
	"cmp"
	"net/url"
	"strconv"
)

// params reads the parameters of a URL, and keeps the first fault in them.
type params struct {
	values url.Values
	err    error
}

func parseParams(query string) params {
	values, err := url.ParseQuery(query)
	if err != nil {
		err = badRequest("the parameters cannot be read: %v", err)
	}
	return params{values, err}
}

func (p *params) fail(name, want string) {
	if p.err == nil {
		p.err = badRequest("%s must be %s", name, want)
	}
}

func (p *params) text(name string) string { return p.values.Get(name) }

func (p *params) required(name string) string {
	if p.text(name) == "" {
		p.fail(name, "given")
	}
	return p.text(name)
}

func (p *params) count(name string, fallback int) int {
	if !p.values.Has(name) {
		return fallback
	}
	n, err := strconv.Atoi(p.text(name))
	if err != nil || n < 0 {
		p.fail(name, "a whole number, 0 or more")
	}
	return n
}

// flag is also true for a name without a value.
func (p *params) flag(name string) bool {
	if !p.values.Has(name) {
		return false
	}
	on, err := strconv.ParseBool(cmp.Or(p.text(name), "true"))
	if err != nil {
		p.fail(name, "true or false")
	}
	return on
}
