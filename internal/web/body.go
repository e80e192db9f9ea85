package web

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"time"
)

const minChunk, maxChunk = 4 << 10, 64 << 10

// readBody takes in a whole body. It allocates as bytes arrive, never by the length that a client claims.
func readBody(w http.ResponseWriter, r *http.Request, l limits, held *account) (body net.Buffers, err error) {
	if r.ContentLength > l.body {
		return nil, tooLarge(l.body)
	}
	source := newImpatientReader(w, r, l.stall, l.transfer)
	source.body = http.MaxBytesReader(w, r.Body, l.body)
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

func newImpatientReader(w http.ResponseWriter, r *http.Request, stall, inAll time.Duration) *impatientReader {
	return &impatientReader{r.Body, http.NewResponseController(w), stall, time.Now().Add(inAll), r.ContentLength == 0}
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
