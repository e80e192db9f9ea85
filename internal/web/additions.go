package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"sync"
	"time"

	"melodyfind/corpus"
	"melodyfind/internal/web/added"
)

const (
	// addTimeout bounds one addition or removal, from waiting for others to the end of indexing.
	addTimeout       = 30 * time.Minute
	progressInterval = 100 * time.Millisecond
	maxNameRunes     = 200
)

var errReadOnly = &refusal{http.StatusForbidden, "read-only", "music can be changed only on the computer that runs the server, on loopback, with no proxy and no --read-only"}

// addedMusic is the store of additions, and their index.
type addedMusic struct {
	store    *added.Store
	library  *library
	changing sync.RWMutex // read-locked by each change, so that close can wait for them

	mu       sync.Mutex
	editions [2]*corpus.Corpus // served and added, as last compared
	twins    map[string]string
}

func (a *addedMusic) twinsOf(served, own *corpus.Corpus) map[string]string {
	a.mu.Lock()
	defer a.mu.Unlock()
	if editions := [2]*corpus.Corpus{served, own}; a.editions != editions {
		a.editions = editions
		a.twins, _ = own.Twins(served) // Damage is for the request to report, if it reads that far.
	}
	return a.twins
}

// close lets a cancelled addition clear itself away before the program ends.
func (a *addedMusic) close() {
	a.changing.Lock()
	defer a.changing.Unlock()
	a.library.close()
}

type additionsJSON struct {
	BuiltIn   bool             `json:"built_in"` // but for the additions, there are only the sample tunes
	Files     bool             `json:"files"`    // /api/file answers
	Folder    string           `json:"folder,omitempty"`
	Limits    *added.Limits    `json:"limits,omitempty"` // absent if nothing may be added
	Additions []added.Addition `json:"additions"`
}

// stepJSON is a line of the answer to an upload. Progress is followed by an outcome or a refusal.
type stepJSON struct {
	Progress *progressJSON  `json:"progress,omitempty"`
	Added    *added.Outcome `json:"added,omitempty"`
	*refusal
}

type progressJSON struct {
	Done  int `json:"done"`
	Total int `json:"total"`
}

func (s *server) listAdditions(w http.ResponseWriter, r *http.Request) {
	answer := additionsJSON{BuiltIn: s.builtIn, Files: s.mayGetFiles(r), Additions: []added.Addition{}}
	var err error
	if s.mayAdd(r) {
		answer.Folder, answer.Limits = s.added.store.Folder, &s.added.store.Limits
	}
	if s.maySee(r) {
		answer.Additions, err = s.added.store.List()
	}
	result, encodeErr := jsonReply(answer)
	s.respond(w, result, cmp.Or(err, encodeErr))
}

func (s *server) listSongs(w http.ResponseWriter, r *http.Request) {
	p := parseParams(r.URL.RawQuery)
	p.required("id")
	id := p.count("id", 0)
	if !s.mayAdd(r) {
		p.err = errReadOnly
	}
	if p.err != nil {
		refuse(w, s.explain(p.err))
		return
	}
	songs, err := s.added.store.Songs(id)
	result, encodeErr := jsonReply(struct {
		Scores []corpus.Listing `json:"scores"`
	}{songs})
	s.respond(w, result, cmp.Or(err, encodeErr))
}

// changeMusic gives a change of the store more time than a search has.
func (s *server) changeMusic(w http.ResponseWriter, r *http.Request, change func(*added.Store, *params) error) error {
	if !s.mayAdd(r) {
		return errReadOnly
	}
	s.added.changing.RLock()
	defer s.added.changing.RUnlock()
	control, end := http.NewResponseController(w), time.Now().Add(addTimeout)
	if err := control.SetWriteDeadline(end); err != nil {
		return err
	}
	defer s.added.library.reload() // however large the index, the next search sees the change
	p := parseParams(r.URL.RawQuery)
	return change(s.added.store, &p)
}

func (s *server) removeMusic(w http.ResponseWriter, r *http.Request) {
	err := s.changeMusic(w, r, func(store *added.Store, p *params) error {
		if p.values.Has("path") {
			return store.RemoveSong(r.Context(), p.text("path"))
		}
		p.required("id")
		id := p.count("id", 0)
		if p.err != nil {
			return p.err
		}
		return store.Remove(r.Context(), id)
	})
	if err != nil {
		refuse(w, s.explain(err))
		return
	}
	s.listAdditions(w, r)
}

// addMusic streams a body to the store, and answers with a line of JSON for each step of indexing it.
func (s *server) addMusic(w http.ResponseWriter, r *http.Request) {
	var outcome added.Outcome
	var lastSent time.Time
	send := func(step stepJSON) {
		w.Header().Set("Content-Type", "application/x-ndjson")
		// If the client has gone, the context says so.
		_ = json.NewEncoder(w).Encode(step)
		_ = http.NewResponseController(w).Flush()
		lastSent = time.Now()
	}
	err := s.changeMusic(w, r, func(store *added.Store, p *params) error {
		name := []rune(p.required("name"))
		if len(name) > maxNameRunes {
			p.fail("name", "shorter")
		}
		if p.err != nil {
			return p.err
		}
		if r.ContentLength > store.Limits.Bytes {
			return store.Limits.TooLarge()
		}
		body := newImpatientReader(w, r, s.limits.stall, addTimeout)
		var err error
		outcome, err = store.Add(r.Context(), uploadOf(string(name), r.Header.Get("Content-Type"), body), func(done, total int) {
			if done == total || time.Since(lastSent) > progressInterval {
				send(stepJSON{Progress: &progressJSON{done, total}})
			}
		})
		return err
	})
	if errors.Is(err, corpus.ErrNothingToIndex) {
		err = noMusic(outcome.Skipped)
	}
	switch {
	case err == nil:
		send(stepJSON{Added: &outcome})
	case lastSent.IsZero():
		refuse(w, s.explain(err))
	default:
		send(stepJSON{refusal: s.explain(err)})
	}
}

func noMusic(skipped []corpus.Remark) *refusal {
	message := "it holds no MIDI file or other score with notes"
	if len(skipped) > 0 {
		message += " (" + skipped[0].Path + ": " + skipped[0].Reason + ")"
	}
	return &refusal{http.StatusUnprocessableEntity, "no-music", message}
}

// uploadOf reads a form of many files, or else one file.
func uploadOf(name, contentType string, body io.Reader) added.Upload {
	kind, details, _ := mime.ParseMediaType(contentType)
	if kind != "multipart/form-data" {
		return added.File(name, clientReader{body})
	}
	form := multipart.NewReader(body, details["boundary"])
	return added.Files(name, func() (string, io.Reader, error) {
		part, err := form.NextPart()
		if err == io.EOF {
			// Only at the end of the body does net/http start to watch for the client leaving.
			_, err = io.CopyN(io.Discard, clientReader{body}, minChunk)
			return "", nil, cmp.Or(err, io.EOF)
		}
		if err != nil {
			return "", nil, explainUpload(err)
		}
		// FileName would drop the folders, which tell files apart.
		_, disposition, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
		return disposition["filename"], clientReader{part}, nil
	})
}

// clientReader blames the client for a body that cannot be read.
type clientReader struct{ body io.Reader }

func (r clientReader) Read(p []byte) (int, error) {
	n, err := r.body.Read(p)
	if err != nil && err != io.EOF {
		return n, explainUpload(err)
	}
	return n, err
}
