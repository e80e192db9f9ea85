// Package web serves a corpus over HTTP: a page for musicians, and the JSON API behind it.
// docs/web.md describes both.
package web

import (
	"context"
	"fmt"
	"log"
	"maps"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"melodyfind/corpus"
	"melodyfind/internal/web/added"
	"melodyfind/internal/web/phone"
)

const (
	headerTimeout  = 10 * time.Second
	idleTimeout    = time.Minute
	maxHeaderBytes = 64 << 10
	// shutdownGrace is how long requests under way may go on once the server is told to stop.
	shutdownGrace = 2 * time.Second
)

// Options are what a server needs besides its collection.
type Options struct {
	Logger *log.Logger // for reloads and the server's own faults
	// BuiltIn says that the collection is only the sample tunes, so that the page asks for more.
	BuiltIn bool
	// StandIn says that they were not asked for, and so leave the collection once music is added.
	StandIn bool
	// Public is the address of a proxy in front of the server, from ParsePublicURL, or nil.
	Public *url.URL
	// Added keeps the music that is added on the page, or is nil. It is left alone unless only this computer can ask.
	Added *added.Store
	// Pairing lets phones in once it is started, or is nil. It too is left alone unless only this computer can ask.
	Pairing *phone.Pairing
	// OnPairing, if not nil, has pairing started at once, and is told the invitation.
	OnPairing func(phone.Invitation)
}

// Serve answers requests on a listener until the context ends, and then returns nil.
// It takes over the listener and the collection, and closes both.
func Serve(ctx context.Context, listener net.Listener, collection *corpus.Corpus, options Options) error {
	defer listener.Close()
	s, err := newServer(collection, IsLoopback(listener.Addr()), options, defaultLimits())
	if err != nil {
		collection.Close()
		return err
	}
	defer s.close()
	if options.OnPairing != nil {
		invitation, err := s.startPairing()
		if err != nil {
			return fmt.Errorf("cannot pair a phone: %w", err)
		}
		options.OnPairing(invitation)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go s.library.watch(ctx)
	return s.run(ctx, listener)
}

type server struct {
	limits  limits
	access  access
	library *library
	builtIn bool
	standIn bool
	added   *addedMusic    // nil if none may be added
	pairing *phone.Pairing // nil if no phone may be paired
	gate    *gate
	groups  groupCache
	memory  *budget
	logger  *log.Logger
}

func newServer(collection *corpus.Corpus, onLoopback bool, options Options, l limits) (*server, error) {
	info, err := collection.Info()
	if err != nil {
		return nil, err
	}
	reopen := func() (*corpus.Corpus, error) { return corpus.Open(info.Path) }
	s := &server{
		limits: l, access: access{onLoopback, options.Public}, builtIn: options.BuiltIn, standIn: options.StandIn, logger: options.Logger,
		library: newLibrary(info.Path, collection, reopen, options.Logger), gate: newGate(l.working, l.waiting), memory: &budget{free: l.memory, reserve: l.reserve},
	}
	if !onLoopback || options.Public != nil {
		return s, nil
	}
	if s.pairing = options.Pairing; options.Added != nil {
		s.added = &addedMusic{store: options.Added, library: newLibrary(options.Added.IndexPath(), nil, options.Added.Open, s.logger)}
	}
	return s, nil
}

func (s *server) close() {
	if s.pairing != nil {
		s.pairing.Stop()
	}
	s.library.close()
	if s.added != nil {
		s.added.close()
	}
}

func (s *server) httpServer(a access) *http.Server {
	return &http.Server{
		Handler:           guard(s.routes(), a),
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       s.limits.transfer,
		WriteTimeout:      s.limits.transfer + s.limits.work + s.limits.transfer,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          s.logger,
	}
}

func (s *server) run(ctx context.Context, listener net.Listener) error {
	httpServer := s.httpServer(s.access)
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
	const get, post = http.MethodGet, http.MethodPost
	// A score is named by its path in the index, or else sent.
	ofScore := func(answer endpoint) methods { return methods{get: s.api(answer), post: s.api(answer)} }
	mux := http.NewServeMux()
	mux.Handle("/api/query", methods{post: s.api(answerQuery)})
	mux.Handle("/api/guess", methods{post: s.api(answerGuess)})
	mux.Handle("/api/info", methods{get: s.api(describeIndex)})
	mux.Handle("/api/scores", methods{get: s.api(listScores)})
	mux.Handle("/api/score", ofScore(describeScore))
	mux.Handle("/api/motifs", ofScore(findMotifs))
	mux.Handle("/api/similar", ofScore(findSimilar))
	mux.Handle("/api/groups", methods{get: http.HandlerFunc(s.listGroups)})
	mux.Handle("/api/midi", ofScore(saveMIDI))
	mux.Handle("/api/svg", ofScore(savePicture))
	mux.Handle("/api/file", methods{get: http.HandlerFunc(s.serveFile)})
	mux.Handle("/api/additions/songs", methods{get: http.HandlerFunc(s.listSongs)})
	mux.Handle("/api/additions", methods{
		get: http.HandlerFunc(s.listAdditions), post: http.HandlerFunc(s.addMusic), http.MethodDelete: http.HandlerFunc(s.removeMusic),
	})
	pairing := s.atOnce(s.answerPairing)
	mux.Handle("/api/phone", methods{get: pairing, post: pairing, http.MethodDelete: pairing})
	mux.Handle("/api/phone/code", methods{get: s.atOnce(s.drawInvitation)})
	mux.Handle("/api/formats", methods{get: s.atOnce(listFormats)})
	mux.Handle("/", methods{get: s.atOnce(servePage)})
	return mux
}

// methods refuses other methods than its own, in JSON, which a method in a ServeMux pattern would not.
type methods map[string]http.Handler

func (m methods) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	method := r.Method
	if method == http.MethodHead {
		method = http.MethodGet
	}
	if next, ok := m[method]; ok {
		next.ServeHTTP(w, r)
		return
	}
	allowed := strings.Join(slices.Sorted(maps.Keys(m)), ", ")
	w.Header().Set("Allow", allowed)
	refuse(w, &refusal{http.StatusMethodNotAllowed, "wrong-method", "this address takes only " + allowed})
}

// atOnce answers what takes no work, without a turn in the queue.
func (s *server) atOnce(answer func(*http.Request) (reply, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		result, err := answer(r)
		s.respond(w, result, err)
	})
}

// request is a call of the API that has arrived in full and whose turn has come.
type request struct {
	params
	ctx        context.Context
	body       net.Buffers
	collection collection
}

type endpoint func(ctx context.Context, r *request) (reply, error)

// api runs an endpoint within the limits. A request holds a turn only while it computes,
// so a client that is slow to send or to read costs some memory and delays nobody.
func (s *server) api(answer endpoint) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		held := account{budget: s.memory}
		defer held.release()
		result, err := s.receiveAndAnswer(w, r, &held, answer)
		s.respond(w, result, err)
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
	collection, giveBack := s.borrow(r)
	defer giveBack()

	result, err := answer(ctx, &request{params: parseParams(r.URL.RawQuery), ctx: ctx, body: body, collection: collection})
	if err != nil {
		return reply{}, err
	}
	held.release()
	return result, held.charge(int64(len(result.body)))
}
