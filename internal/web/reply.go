package web

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"mime"
	"net/http"
	"strconv"

	"melodyfind/corpus"
	"melodyfind/internal/web/added"
)

type reply struct {
	contentType string
	filename    string // makes it a download
	body        []byte
}

// jsonReply passes on the error, if any, of making the value.
func jsonReply[T any](value T, err error) (reply, error) {
	body, encodeErr := json.Marshal(value)
	return reply{contentType: "application/json", body: append(body, '\n')}, cmp.Or(err, encodeErr)
}

func (r reply) send(w http.ResponseWriter, status int) {
	w.Header().Set("Content-Type", r.contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(r.body)))
	if r.filename != "" {
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": r.filename}))
	}
	w.WriteHeader(status)
	_, _ = w.Write(r.body) // If the client has gone, there is nobody to tell.
}

// refusal is an error as a client sees it: a code for programs, and a message for people.
type refusal struct {
	Status  int    `json:"-"`
	Code    string `json:"code"`
	Message string `json:"error"`
}

func (r *refusal) Error() string { return r.Message }

var (
	errBusy    = &refusal{http.StatusServiceUnavailable, "busy", "the server is busy; try again in a moment"}
	errNoScore = &refusal{http.StatusNotFound, "not-found", "the index has no such score"}
	errNoPage  = &refusal{http.StatusNotFound, "not-found", "there is nothing at this address"}
)

func badRequest(format string, args ...any) *refusal {
	return &refusal{http.StatusBadRequest, "bad-request", fmt.Sprintf(format, args...)}
}

// unusable blames the query for an error.
func unusable(err error) *refusal {
	code := "bad-query"
	switch {
	case errors.Is(err, corpus.ErrSilent):
		code = "silent"
	case errors.Is(err, corpus.ErrTooShort):
		code = "too-short"
	}
	if named, ok := errors.AsType[*corpus.FileError](err); ok {
		err = named.Err
	}
	return &refusal{http.StatusUnprocessableEntity, code, err.Error()}
}

// explain turns any error into a refusal, and logs those that are no fault of the client's.
func (s *server) explain(err error) *refusal {
	if known, ok := errors.AsType[*refusal](err); ok {
		return known
	}
	if limit, ok := errors.AsType[added.LimitError](err); ok {
		return &refusal{http.StatusRequestEntityTooLarge, "too-large", limit.Error()}
	}
	switch {
	case errors.Is(err, added.ErrNoAddition):
		return &refusal{http.StatusNotFound, "not-found", err.Error()}
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return &refusal{http.StatusServiceUnavailable, "timeout", "the search took too long and was stopped"}
	case errors.Is(err, fs.ErrNotExist):
		return errNoScore
	}
	s.Logger.Print(err)
	return &refusal{http.StatusInternalServerError, "internal", err.Error()}
}

func (s *server) respond(w http.ResponseWriter, result reply, err error) {
	if err != nil {
		refuse(w, s.explain(err))
		return
	}
	result.send(w, http.StatusOK)
}

func refuse(w http.ResponseWriter, why *refusal) {
	if why == errBusy {
		w.Header().Set("Retry-After", "1")
	}
	message, _ := jsonReply(why, nil) // Strings always encode.
	message.send(w, why.Status)
}
