package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/settings"
)

// guard decides who may use the server.
type guard struct {
	token string
	// names are the host names, beside addresses, under which it may be reached.
	names []string
}

func newGuard(s settings.Web) guard {
	g := guard{token: s.Token, names: append([]string{"localhost", hostOf(s.Address)}, s.Hosts...)}
	if own, err := os.Hostname(); err == nil && s.Token != "" {
		g.names = append(g.names, own, own+".local")
	}
	return g
}

func (g guard) protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Content-Security-Policy", "frame-ancestors 'none'")
		w.Header().Set("X-Frame-Options", "DENY")
		// The page holds no data, and has to load before it can ask for the token.
		open := r.URL.Path == "/" || r.URL.Path == "/healthz"
		switch {
		case !g.knows(hostOf(r.Host)):
			refuse(w, http.StatusForbidden, "unknown-host", "this host name is not known: add it with --http-host")
		case crossSite(r) && (!open || r.Method != http.MethodGet):
			refuse(w, http.StatusForbidden, "cross-site", "requests from other sites are refused")
		case !open && !g.admits(r):
			w.Header().Set("WWW-Authenticate", `Bearer realm="cellpath"`)
			refuse(w, http.StatusUnauthorized, "token", "the token is missing or wrong")
		default:
			r.Body = http.MaxBytesReader(w, r.Body, maxBody)
			next.ServeHTTP(w, r)
		}
	})
}

// knows stops another site from pointing its own name at this server, which
// would make its scripts same-origin.
func (g guard) knows(host string) bool {
	if addr, err := netip.ParseAddr(host); err == nil {
		return addr.IsLoopback() || g.token != ""
	}
	return host != "" && slices.ContainsFunc(g.names, func(name string) bool { return strings.EqualFold(name, host) })
}

func (g guard) admits(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	given, want := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(g.token))
	return g.token == "" || strings.EqualFold(scheme, "Bearer") && subtle.ConstantTimeCompare(given[:], want[:]) == 1
}

// crossSite reports whether a browser made the request for a page that is not ours.
func crossSite(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" && site != "same-origin" && site != "none" {
		return true
	}
	origin := r.Header.Get("Origin")
	u, err := url.Parse(origin)
	return origin != "" && (err != nil || !strings.EqualFold(u.Host, r.Host))
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.TrimSuffix(strings.Trim(address, "[]"), ".")
}
