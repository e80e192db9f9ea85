// Package web serves a corpus over HTTP: a page for musicians, and the JSON API behind it.
// docs/web.md describes both.
package web

import (
	"context"
	"log"
	"net"
	"net/http"
	"time"

	"melodyfind/corpus"
)

const (
	headerTimeout  = 10 * time.Second
	idleTimeout    = time.Minute
	maxHeaderBytes = 64 << 10
	// shutdownGrace is how long requests under way may go on once the server is told to stop.
	shutdownGrace = 2 * time.Second
)

// Serve answers requests on a listener until the context ends, and then returns nil.
// It takes over the listener and the collection, and closes both. It logs reloads and its own faults.
func Serve(ctx context.Context, listener net.Listener, collection *corpus.Corpus, logger *log.Logger) error {
	defer listener.Close()
	shelf, err := newLibrary(collection, logger)
	if err != nil {
		collection.Close()
		return err
	}
	defer shelf.close()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go shelf.watch(ctx)
	return newServer(shelf, defaultLimits(), logger).run(ctx, listener)
}

type server struct {
	limits  limits
	library *library
	gate    *gate
	memory  *budget
	logger  *log.Logger
}

func newServer(shelf *library, l limits, logger *log.Logger) *server {
	return &server{
		limits: l, library: shelf, logger: logger,
		gate: newGate(l.working, l.waiting), memory: &budget{free: l.memory, reserve: l.reserve},
	}
}

func (s *server) run(ctx context.Context, listener net.Listener) error {
	httpServer := &http.Server{
		Handler:           guard(s.routes(), IsLoopback(listener.Addr())),
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       s.limits.transfer,
		WriteTimeout:      s.limits.transfer + s.limits.work + s.limits.transfer,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          s.logger,
	}
	defer httpServer.Close()
	failure := make(chan error, 1)
	go func() { failure <- httpServer.Serve(listener) }()
	select {
	case err := <-failure:
		return err
	case <-ctx.Done():
	}
	grace, cancelGrace := context.WithTimeout(context.Background(), shutdownGrace)
	defer cancelGrace()
	_ = httpServer.Shutdown(grace) // Close drops whatever outlasts the grace.
	return nil
}

func (s *server) routes() *http.ServeMux {
	mux := http.NewServeMux()
	mux.Handle("/api/query", only(http.MethodPost, s.api(answerQuery)))
	mux.Handle("/api/info", only(http.MethodGet, s.api(describeIndex)))
	mux.Handle("/api/scores", only(http.MethodGet, s.api(listScores)))
	mux.Handle("/api/score", only(http.MethodGet, s.api(describeScore)))
	mux.Handle("/api/motifs", only(http.MethodGet, s.api(findMotifs)))
	mux.Handle("/api/midi", only(http.MethodGet, s.api(savePassage)))
	mux.Handle("/", only(http.MethodGet, http.HandlerFunc(servePage)))
	return mux
}

// only refuses other methods, in JSON, which a method in a ServeMux pattern would not.
func only(method string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == method || r.Method == http.MethodHead && method == http.MethodGet {
			next.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Allow", method)
		refuse(w, &refusal{http.StatusMethodNotAllowed, "wrong-method", "this address takes only " + method})
	})
}

// request is a call of the API that has arrived in full and whose turn has come.
type request struct {
	params
	body       net.Buffers
	collection *corpus.Corpus
}

type endpoint func(ctx context.Context, r *request) (reply, error)

// api runs an endpoint within the limits. A request holds a turn only while it computes,
// so a client that is slow to send or to read costs some memory and delays nobody.
func (s *server) api(answer endpoint) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		held := account{budget: s.memory}
		defer held.release()
		result, err := s.receiveAndAnswer(w, r, &held, answer)
		if err != nil {
			refuse(w, s.explain(err))
			return
		}
		result.send(w, http.StatusOK)
	})
}

func (s *server) receiveAndAnswer(w http.ResponseWriter, r *http.Request, held *account, answer endpoint) (reply, error) {
	body, err := readBody(w, r, s.limits, held)
	if err != nil {
		return reply{}, err
	}
	ctx, cancel := context.WithTimeout(r.Context(), s.limits.work)
	defer cancel()
	if err := s.gate.enter(ctx); err != nil {
		return reply{}, err
	}
	defer s.gate.leave()
	collection, giveBack := s.library.borrow()
	defer giveBack()

	result, err := answer(ctx, &request{params: parseParams(r.URL.RawQuery), body: body, collection: collection})
	if err != nil {
		return reply{}, err
	}
	held.release()
	return result, held.charge(int64(len(result.body)))
}
