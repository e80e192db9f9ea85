package web

import (
	"cmp"
	"context"
	"encoding/json"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"melodyfind/corpus"
	"melodyfind/internal/web/added"
)

type request struct {
	params
	from       *http.Request
	to         http.ResponseWriter
	body       net.Buffers           // all of it, under api
	collection collection            // set by lend
	progress   func(done, total int) // under slowly
}

func newRequest(w http.ResponseWriter, r *http.Request) *request {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		err = badRequest("the parameters cannot be read: %v", err)
	}
	return &request{params: params{values, err}, from: r, to: w}
}

// An endpoint is run by atOnce, api or slowly.
type endpoint func(ctx context.Context, r *request) (reply, error)

// atOnce answers what takes no work, without a turn in the queue.
func (s *server) atOnce(answer endpoint) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		result, err := answer(r.Context(), newRequest(w, r))
		s.respond(w, result, err)
	}
}

// api runs an endpoint within the limits. A request holds a turn only while it computes,
// so a client that is slow to send or to read costs some memory and delays nobody.
func (s *server) api(answer endpoint) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		held := account{budget: s.memory}
		defer held.release()
		result, err := s.receiveAndAnswer(newRequest(w, r), &held, answer)
		s.respond(w, result, err)
	}
}

func (s *server) receiveAndAnswer(r *request, held *account, answer endpoint) (result reply, err error) {
	if r.body, err = readBody(r, s.limits, held); err != nil {
		return reply{}, err
	}
	ctx, cancel := context.WithTimeout(r.from.Context(), s.limits.work)
	defer cancel()
	if err := s.gate.enter(ctx); err != nil {
		return reply{}, err
	}
	defer s.gate.leave()
	giveBack := s.lend(r)
	defer giveBack()
	if result, err = answer(ctx, r); err != nil {
		return reply{}, err
	}
	held.release()
	return result, held.charge(int64(len(result.body)))
}

const progressInterval = 100 * time.Millisecond

// stepJSON is a line of a slow answer. Progress is followed by an outcome or a refusal.
type stepJSON struct {
	Progress *progressJSON  `json:"progress,omitempty"`
	Added    *added.Outcome `json:"added,omitempty"`
	Groups   []corpus.Group `json:"groups,omitzero"`
	*refusal
}

type progressJSON struct {
	Done  int `json:"done"`
	Total int `json:"total"`
}

func (step stepJSON) reply() reply {
	line, _ := json.Marshal(step) // it holds only strings, present times and finite numbers
	return reply{contentType: "application/x-ndjson", body: append(line, '\n')}
}

// slowly runs an endpoint that needs more time than a search, outside the queue. It stops if the client leaves.
func (s *server) slowly(limit time.Duration, answer endpoint) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), limit)
		defer cancel()
		call, control := newRequest(w, r), http.NewResponseController(w)
		// Where a deadline cannot be moved, long work times out. If the client has gone, the context says so.
		_ = control.SetWriteDeadline(time.Now().Add(limit + s.limits.transfer))
		var lastSent time.Time
		send := func(line reply) {
			lastSent = time.Now()
			w.Header().Set("Content-Type", line.contentType)
			_ = control.SetWriteDeadline(lastSent.Add(s.limits.transfer))
			_, _ = w.Write(line.body)
			_ = control.Flush()
		}
		call.progress = func(done, total int) {
			if done == total || time.Since(lastSent) > progressInterval {
				send(stepJSON{Progress: &progressJSON{done, total}}.reply())
			}
		}
		switch result, err := answer(ctx, call); {
		case lastSent.IsZero():
			s.respond(w, result, err)
		case err != nil:
			send(stepJSON{refusal: s.explain(err)}.reply())
		default:
			send(result)
		}
	}
}

// params reads the parameters of a URL, and keeps the first fault in them.
type params struct {
	values url.Values
	err    error
}

func (p *params) fail(name, want string) {
	p.err = cmp.Or[error](p.err, badRequest("%s must be %s", name, want))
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
