package web

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"runtime"
	"sync"
	"time"

	"melodyfind/corpus"
)

type limits struct {
	body     int64         // bytes in one request
	memory   int64         // bytes of all the bodies and replies in transit
	reserve  int64         // the part of memory that is kept for small requests
	working  int           // requests that compute at once
	waiting  int           // requests that queue for a turn
	stall    time.Duration // for the next bytes of a body
	transfer time.Duration // for a whole body
	work     time.Duration // for queueing and computing
}

func defaultLimits() limits {
	return limits{
		body: corpus.MaxQuerySize, memory: 320 << 20, reserve: 64 << 20,
		working: max(2, runtime.GOMAXPROCS(0)), waiting: 128,
		stall: 10 * time.Second, transfer: time.Minute, work: 30 * time.Second,
	}
}

// gate lets a few requests work and some more queue, in order of arrival.
type gate struct {
	admitted, working chan struct{}
}

// enter waits for a turn, or fails at once if the queue is full.
func (g *gate) enter(ctx context.Context) error {
	select {
	case g.admitted <- struct{}{}:
	default:
		return errBusy
	}
	select {
	case g.working <- struct{}{}:
		return nil
	case <-ctx.Done():
		<-g.admitted
		return ctx.Err()
	}
}

func (g *gate) leave() {
	<-g.working
	<-g.admitted
}

// smallRequest is enough for the longest recording that the page makes.
const smallRequest = 1 << 20

// budget bounds the bytes in transit. Large requests cannot take its reserve, so they never crowd out a hum.
type budget struct {
	mu            sync.Mutex
	free, reserve int64
}

// account is one request's share of a budget.
type account struct {
	budget *budget
	bytes  int64
}

func (a *account) charge(bytes int64) error {
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	available := a.budget.free
	if a.bytes+bytes > smallRequest {
		available -= a.budget.reserve
	}
	if bytes > available {
		return errBusy
	}
	a.budget.free -= bytes
	a.bytes += bytes
	return nil
}

func (a *account) release() {
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	a.budget.free += a.bytes
	a.bytes = 0
}

const minChunk, maxChunk = 4 << 10, 64 << 10

// readBody takes in a whole body. It allocates as bytes arrive, never by the length that a client claims.
func readBody(r *request, l limits, held *account) (body net.Buffers, err error) {
	if r.from.ContentLength > l.body {
		return nil, tooLarge(l.body)
	}
	source := newImpatientReader(r, l.stall, l.transfer)
	source.body = http.MaxBytesReader(r.to, r.from.Body, l.body)
	for size := minChunk; !source.ended; size = min(2*size, maxChunk) {
		if err := held.charge(int64(size)); err != nil {
			return nil, err
		}
		chunk := make([]byte, size)
		n, err := io.ReadFull(source, chunk)
		if err != nil && !source.ended {
			return nil, explainUpload(err)
		}
		body = append(body, chunk[:n])
	}
	return body, nil
}

// impatientReader fails when a body stalls, or takes too long in all.
type impatientReader struct {
	body    io.Reader
	control *http.ResponseController
	stall   time.Duration
	end     time.Time
	ended   bool // the whole body has been read; io.ReadFull does not tell that from one that was cut off
}

func newImpatientReader(r *request, stall, inAll time.Duration) *impatientReader {
	return &impatientReader{r.from.Body, http.NewResponseController(r.to), stall, time.Now().Add(inAll), r.from.ContentLength == 0}
}

func (r *impatientReader) Read(p []byte) (int, error) {
	if r.ended { // A deadline set now would be taken for the client leaving, and cancel the request.
		return 0, io.EOF
	}
	if err := r.control.SetReadDeadline(time.Now().Add(min(r.stall, time.Until(r.end)))); err != nil {
		return 0, err
	}
	n, err := r.body.Read(p)
	r.ended = err == io.EOF // net/http lifts the deadline at this point
	return n, err
}

func explainUpload(err error) *refusal {
	if limit, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return tooLarge(limit.Limit)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return &refusal{http.StatusRequestTimeout, "timeout", "the upload stalled or took too long"}
	}
	return badRequest("the upload was cut off")
}

func tooLarge(limit int64) *refusal {
	return &refusal{http.StatusRequestEntityTooLarge, "too-large", fmt.Sprintf("larger than %d MB, the limit for a query", limit>>20)}
}
