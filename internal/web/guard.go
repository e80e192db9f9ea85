package web

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

// contentPolicy lets the page load only its own files, and makes the browser refuse any string as markup.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// IsLoopback reports whether only this computer can reach an address.
func IsLoopback(address net.Addr) bool { return isLoopbackHost(address.String()) }

// guard keeps other web sites out. On loopback it checks the Host too, since a site can point its own name at 127.0.0.1.
func guard(next http.Handler, onLoopback bool) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-cache")
		switch {
		case onLoopback && !isLoopbackHost(r.Host):
			refuse(w, &refusal{http.StatusForbidden, "foreign", "this server answers only as localhost or by a loopback address"})
		case isFromElsewhere(r):
			refuse(w, &refusal{http.StatusForbidden, "foreign", "pages from other sites may not use this server"})
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isLoopbackHost takes any port, which a tunnel may have changed.
func isLoopbackHost(hostAndPort string) bool {
	host := (&url.URL{Host: hostAndPort}).Hostname()
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// isFromElsewhere differs from http.CrossOriginProtection in covering GET, which here costs work too.
func isFromElsewhere(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		parsed, err := url.Parse(origin)
		return err != nil || !strings.EqualFold(parsed.Host, r.Host)
	}
	// An image or a script is fetched with no Origin. A link to the page itself is welcome.
	site := r.Header.Get("Sec-Fetch-Site")
	return (site == "cross-site" || site == "same-site") && r.URL.Path != "/"
}
