package web

import (
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

// policy lets the page run only its own files. With trusted types, the browser
// also refuses any attempt of theirs to turn a string into markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// guarded keeps out the other sites that the user's browser has open.
func (s *Server) guarded(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store",
			"Cross-Origin-Resource-Policy": "same-origin", "Cross-Origin-Opener-Policy": "same-origin", "Referrer-Policy": "same-origin",
		} {
			w.Header().Set(name, value)
		}
		switch {
		case !s.isOwnHost((&url.URL{Host: r.Host}).Hostname()):
			http.Error(w, "the map is not served under that host name", http.StatusForbidden)
		case isForeign(r):
			http.Error(w, "the map takes no requests from other origins", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isOwnHost refuses a name that its owner could have pointed at this host (DNS
// rebinding). The port is free, so that a tunnel may change it.
func (s *Server) isOwnHost(host string) bool {
	if address, err := netip.ParseAddr(host); err == nil {
		return address.IsLoopback() || !s.loopback
	}
	return strings.EqualFold(host, "localhost") || host != "" && strings.EqualFold(host, s.host)
}

// isForeign lets another site do no more than link to the page.
func isForeign(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" && !strings.EqualFold(origin, "http://"+r.Host) {
		return true
	}
	site := r.Header.Get("Sec-Fetch-Site")
	return site != "" && site != "same-origin" && site != "none" && r.URL.Path != "/"
}

// keyed keeps out the other users of the host, or of its network.
func (s *Server) keyed(next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !s.hasKey(r) {
			w.Header().Set("WWW-Authenticate", "Bearer")
			http.Error(w, "this needs the map's key: open the whole address that the command printed", http.StatusUnauthorized)
			return
		}
		next(w, r)
	}
}

func (s *Server) hasKey(r *http.Request) bool {
	return s.key == "" || subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+s.key)) == 1
}
