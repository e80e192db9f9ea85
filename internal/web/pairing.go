package web

import (
	"io"
	"log"
	"net/http"

	"melodyfind/internal/web/phone"
)

var (
	errUnpaired  = &refusal{http.StatusForbidden, "unpaired", "this device is not paired; scan the code that melodyfind shows on the computer"}
	errNoPairing = &refusal{http.StatusForbidden, "read-only", "pairing needs a request from this computer, to a page on loopback with no proxy or --public-url"}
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
	if s.pairing == nil {
		return "", errNoPairing
	}
	server := s.httpServer(access{})
	server.ErrorLog = log.New(io.Discard, "", 0) // every browser breaks off its handshakes until its user accepts the certificate
	return s.pairing.Start(server, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Connection", "close") // rather than wait for a stranger's body
		if r.URL.Path == "/" {
			http.Error(w, "This device is not paired. Scan the code that melodyfind shows on the computer.", errUnpaired.Status)
		} else {
			refuse(w, errUnpaired)
		}
	}))
}

// answerPairing starts it on POST and revokes it on DELETE, and says how it stands.
func (s *server) answerPairing(r *http.Request) (reply, error) {
	switch changes := r.Method == http.MethodPost || r.Method == http.MethodDelete; {
	case !s.mayPair(r) && changes:
		return reply{}, errNoPairing
	case !s.mayPair(r):
		return jsonReply(pairingJSON{})
	case r.Method == http.MethodPost:
		if _, err := s.startPairing(); err != nil {
			return reply{}, &refusal{http.StatusServiceUnavailable, "no-network", err.Error()}
		}
	case r.Method == http.MethodDelete:
		s.pairing.Stop()
	}
	return jsonReply(pairingJSON{true, s.pairing.Invitation()})
}

func (s *server) drawInvitation(r *http.Request) (reply, error) {
	const pixelsAModule = 8
	var invitation phone.Invitation
	if s.mayPair(r) {
		invitation = s.pairing.Invitation()
	}
	if invitation == "" {
		return reply{}, errNoPage
	}
	picture, err := invitation.Code().PNG(-pixelsAModule)
	return reply{contentType: "image/png", body: picture}, err
}
