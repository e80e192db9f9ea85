package phone

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"time"
)

const (
	certificateFile = "phone.pem"
	day             = 24 * time.Hour
	lifetime        = 390 * day // browsers refuse more than 398
	renewal         = 30 * day  // before its end
)

// certificateFor returns the kept certificate if it is still good for an address, and otherwise makes and keeps a new one.
func certificateFor(ip net.IP, folder string) (tls.Certificate, error) {
	path := filepath.Join(folder, certificateFile)
	if kept, err := tls.LoadX509KeyPair(path, path); folder != "" && err == nil &&
		kept.Leaf.VerifyHostname(ip.String()) == nil && time.Until(kept.Leaf.NotAfter) > renewal {
		return kept, nil
	}
	both, err := newCertificate(ip)
	if err != nil {
		return tls.Certificate{}, err
	}
	if folder != "" && os.MkdirAll(folder, 0o700) == nil {
		_ = os.WriteFile(path, both, 0o600) // If it is not kept, a phone only warns again.
	}
	return tls.X509KeyPair(both, both)
}

// newCertificate returns a certificate and its key. It is no authority, so trusting it trusts nothing else.
func newCertificate(ip net.IP) ([]byte, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "melodyfind"}, IPAddresses: []net.IP{ip},
		NotBefore: time.Now().Add(-day), NotAfter: time.Now().Add(lifetime), // the phone's clock may be behind
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth}, BasicConstraintsValid: true,
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return nil, err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	return append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})...), err
}
