package web

import (
	"cmp"
	"context"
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
	addTimeout   = 30 * time.Minute
	maxNameRunes = 200
)

type addedMusic struct {
	store    *added.Store
	library  *library
	changing sync.RWMutex // read-locked by each change, so that closing can wait for them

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

type additionsJSON struct {
	BuiltIn   bool             `json:"built_in"` // but for the additions, there are only the sample tunes
	Files     bool             `json:"files"`    // /api/file answers
	Folder    string           `json:"folder,omitempty"`
	Limits    *added.Limits    `json:"limits,omitempty"` // absent if nothing may be added
	Additions []added.Addition `json:"additions"`
}

func (s *server) listAdditions(_ context.Context, r *request) (reply, error) {
	answer := additionsJSON{BuiltIn: s.BuiltIn, Files: s.mayGetFiles(r.from), Additions: []added.Addition{}}
	var err error
	if s.mayAdd(r.from) {
		answer.Folder, answer.Limits = s.added.store.Folder, &s.added.store.Limits
	}
	if s.maySee(r.from) {
		answer.Additions, err = s.added.store.List()
	}
	return jsonReply(answer, err)
}

func (s *server) listSongs(_ context.Context, r *request) (reply, error) {
	r.required("id")
	id := r.count("id", 0)
	if r.err != nil {
		return reply{}, r.err
	}
	songs, err := s.added.store.Songs(id)
	return jsonReply(struct {
		Scores []corpus.Listing `json:"scores"`
	}{songs}, err)
}

// changing runs a change of the store.
func (s *server) changing(change endpoint) http.HandlerFunc {
	return only(s.mayAdd, errReadOnly, s.slowly(addTimeout, func(ctx context.Context, r *request) (reply, error) {
		s.added.changing.RLock()
		defer s.added.changing.RUnlock()
		defer s.added.library.reload() // however large the index, the next search sees the change
		return change(ctx, r)
	}))
}

func (s *server) removeMusic(ctx context.Context, r *request) (reply, error) {
	id := r.count("id", 0)
	var err error
	switch {
	case r.values.Has("path"):
		err = s.added.store.RemoveSong(ctx, r.text("path"))
	case r.required("id") == "" || r.err != nil:
		err = r.err
	default:
		err = s.added.store.Remove(ctx, id)
	}
	if err != nil {
		return reply{}, err
	}
	return s.listAdditions(ctx, r)
}

// addMusic streams a body to the store.
func (s *server) addMusic(ctx context.Context, r *request) (reply, error) {
	store, name := s.added.store, []rune(r.required("name"))
	if len(name) > maxNameRunes {
		r.fail("name", "shorter")
	}
	if r.err != nil {
		return reply{}, r.err
	}
	if r.from.ContentLength > store.Limits.Bytes {
		return reply{}, store.Limits.TooLarge()
	}
	body := newImpatientReader(r, s.limits.stall, addTimeout)
	outcome, err := store.Add(ctx, uploadOf(string(name), r.from.Header.Get("Content-Type"), body), r.progress)
	if errors.Is(err, corpus.ErrNothingToIndex) {
		message := "it holds no MIDI file or other score with notes"
		if skipped := outcome.Skipped; len(skipped) > 0 {
			message += " (" + skipped[0].Path + ": " + skipped[0].Reason + ")"
		}
		err = &refusal{http.StatusUnprocessableEntity, "no-music", message}
	}
	return stepJSON{Added: &outcome}.reply(), err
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
