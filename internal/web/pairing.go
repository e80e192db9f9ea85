package web

import (
	"bytes"
	"log"
	"net/http"

	"melodyfind/internal/web/phone"
)

var (
	errUnpaired  = &refusal{http.StatusForbidden, "unpaired", "this device is not paired; scan the code that melodyfind shows on the computer"}
	errNoPairing = &refusal{http.StatusForbidden, "read-only", "a phone can be paired only on the computer that runs melodyfind, on loopback and with no proxy"}
)

type pairingJSON struct {
	Possible   bool             `json:"possible"`
	Invitation phone.Invitation `json:"url,omitempty"` // absent while pairing is off
}

// mayPair is for this computer alone: the invitation holds the secret.
func (s *server) mayPair(r *http.Request) bool {
	return s.pairing != nil && !isRelayed(r) && !phone.Sent(r)
}

func (s *server) startPairing() (phone.Invitation, error) {
	server := s.httpServer(access{})
	server.ErrorLog = log.New(withoutHandshakes{s.logger}, "", 0)
	return s.pairing.Start(server, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Connection", "close") // rather than wait for a stranger's body
		if r.URL.Path == "/" {
			http.Error(w, "This device is not paired. Scan the code that melodyfind shows on the computer.", errUnpaired.Status)
		} else {
			refuse(w, errUnpaired)
		}
	}))
}

// withoutHandshakes leaves out of a log what every browser causes until its user accepts the certificate.
type withoutHandshakes struct{ *log.Logger }

func (w withoutHandshakes) Write(line []byte) (int, error) {
	if !bytes.Contains(line, []byte("TLS handshake error")) {
		w.Print(string(line))
	}
	return len(line), nil
}

// answerPairing starts it on POST and revokes it on DELETE, and says how it stands.
func (s *server) answerPairing(w http.ResponseWriter, r *http.Request) {
	answer := pairingJSON{Possible: s.mayPair(r)}
	switch changes := r.Method == http.MethodPost || r.Method == http.MethodDelete; {
	case changes && !answer.Possible:
		refuse(w, errNoPairing)
		return
	case r.Method == http.MethodPost:
		if _, err := s.startPairing(); err != nil {
			refuse(w, &refusal{http.StatusServiceUnavailable, "no-network", err.Error()})
			return
		}
	case r.Method == http.MethodDelete:
		s.pairing.Stop()
	}
	if answer.Possible {
		answer.Invitation = s.pairing.Invitation()
	}
	w.Header().Set("Cache-Control", "no-store")
	result, err := jsonReply(answer)
	s.respond(w, result, err)
}

func (s *server) drawInvitation(w http.ResponseWriter, r *http.Request) {
	if !s.mayPair(r) || s.pairing.Invitation() == "" {
		refuse(w, errNoPage)
		return
	}
	w.Header().Set("Cache-Control", "no-store")
	picture, err := s.pairing.Invitation().PNG()
	s.respond(w, reply{contentType: "image/png", body: picture}, err)
}
