// Package web serves a corpus over HTTP: a page for musicians, and the JSON API behind it.
// docs/reference/web.md describes both.
package web

import (
	"cmp"
	"context"
	"embed"
	"fmt"
	"log"
	"maps"
	"net"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/semaphore"

	"melodyfind/corpus"
	"melodyfind/internal/formats"
	"melodyfind/internal/web/added"
	"melodyfind/internal/web/phone"
)

// shutdownGrace is how long requests under way may go on once the server is told to stop.
const shutdownGrace = 2 * time.Second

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

type server struct {
	Options
	limits  limits
	access  access
	library *library
	added   *addedMusic    // nil if none may be added
	pairing *phone.Pairing // nil if no phone may be paired
	gate    gate
	groups  groupCache
	memory  *budget
}

func newServer(collection *corpus.Corpus, onLoopback bool, options Options, l limits) (*server, error) {
	info, err := collection.Info()
	if err != nil {
		return nil, err
	}
	reopen := func() (*corpus.Corpus, error) { return corpus.Open(info.Path) }
	s := &server{
		Options: options, limits: l, access: access{onLoopback, options.Public}, library: newLibrary(info.Path, collection, reopen, options.Logger),
		gate:   gate{admitted: make(chan struct{}, l.working+l.waiting), working: make(chan struct{}, l.working)},
		groups: groupCache{turn: semaphore.NewWeighted(1)}, memory: &budget{free: l.memory, reserve: l.reserve},
	}
	if !onLoopback || options.Public != nil {
		return s, nil
	}
	if s.pairing = options.Pairing; options.Added != nil {
		s.added = &addedMusic{store: options.Added, library: newLibrary(options.Added.IndexPath(), nil, options.Added.Open, s.Logger)}
	}
	return s, nil
}

func (s *server) close() {
	if s.pairing != nil {
		s.pairing.Stop()
	}
	s.library.close()
	if s.added != nil {
		s.added.changing.Lock() // a cancelled addition clears itself away before the program ends
		defer s.added.changing.Unlock()
		s.added.library.close()
	}
}

func (s *server) httpServer(a access) *http.Server {
	return &http.Server{
		Handler:           guard(s.routes(), a),
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       s.limits.transfer,
		WriteTimeout:      s.limits.transfer + s.limits.work + s.limits.transfer,
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          s.Logger,
	}
}

func (s *server) routes() *http.ServeMux {
	const get, post, remove = http.MethodGet, http.MethodPost, http.MethodDelete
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
	mux.Handle("/api/groups", methods{get: s.slowly(groupsTimeout, s.listGroups)})
	mux.Handle("/api/midi", ofScore(saveMIDI))
	mux.Handle("/api/svg", ofScore(savePicture))
	mux.Handle("/api/file", methods{get: only(s.mayGetFiles, errPrivate, s.api(saveFile))})
	mux.Handle("/api/additions/songs", methods{get: only(s.mayAdd, errReadOnly, s.atOnce(s.listSongs))})
	mux.Handle("/api/additions", methods{get: s.atOnce(s.listAdditions), post: s.changing(s.addMusic), remove: s.changing(s.removeMusic)})
	pairing := s.atOnce(s.answerPairing)
	mux.Handle("/api/phone", methods{get: pairing, post: only(s.mayPair, errNoPairing, pairing), remove: only(s.mayPair, errNoPairing, pairing)})
	mux.Handle("/api/phone/code", methods{get: only(s.mayPair, errNoPage, s.atOnce(s.drawInvitation))})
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

//go:embed static
var static embed.FS

// contentTypes is not left to package mime, which asks the system: a browser refuses a module of the wrong type.
var contentTypes = map[string]string{
	".html":  "text/html; charset=utf-8",
	".css":   "text/css; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".svg":   "image/svg+xml",
	".txt":   "text/plain; charset=utf-8",
	".woff2": "font/woff2",
}

func servePage(_ context.Context, r *request) (reply, error) {
	name := cmp.Or(r.from.URL.Path[1:], "index.html")
	body, err := static.ReadFile("static/" + name)
	if err != nil {
		return reply{}, errNoPage
	}
	return reply{contentType: contentTypes[path.Ext(name)], body: body}, nil
}

func listFormats(context.Context, *request) (reply, error) {
	return jsonReply(struct {
		Extensions []string `json:"extensions"`
	}{formats.Extensions()}, nil)
}
