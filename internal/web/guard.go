package web

import (
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/words"
)

// guard decides who may use the server.
type guard struct {
	token string
	// names are the host names, beside addresses, under which it may be reached.
	names []string
	// proxies are the user's entries, each a host or a host and a port.
	proxies []string
}

func newGuard(s settings.Web) guard {
	g := guard{token: s.Token, names: []string{"localhost", hostOf(s.Address)}}
	for _, host := range s.Hosts {
		if u, err := url.Parse(host); err == nil && u.Host != "" { // a URL from the browser's address bar
			host = u.Host
		}
		g.names, g.proxies = append(g.names, hostOf(host)), append(g.proxies, host)
	}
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
		case g.crossSite(r) && (!open || r.Method != http.MethodGet):
			refuse(w, http.StatusForbidden, "cross-site", "requests from other sites are refused; behind a proxy, add its name and any port with --http-host")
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
	if addr, err := netip.ParseAddr(host); err == nil && (addr.IsLoopback() || g.token != "") {
		return true
	}
	return host != "" && slices.ContainsFunc(g.names, func(name string) bool { return strings.EqualFold(name, host) })
}

func (g guard) admits(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	given, want := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(g.token))
	return g.token == "" || strings.EqualFold(scheme, "Bearer") && subtle.ConstantTimeCompare(given[:], want[:]) == 1
}

// crossSite reports whether a browser made the request for a page that is not ours.
func (g guard) crossSite(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" && site != "same-origin" && site != "none" {
		return true
	}
	origin := r.Header.Get("Origin")
	u, err := url.Parse(origin)
	return origin != "" && (err != nil || !strings.EqualFold(u.Host, r.Host) && !g.proxied(u, r))
}

// proxied reports whether a page came through a proxy that the user named, and
// that has changed the Host header. Another port of that name is another site,
// unless the browser vouches for it.
func (g guard) proxied(origin *url.URL, r *http.Request) bool {
	if direct := (url.URL{Host: r.Host}); direct.Port() != "" && strings.EqualFold(direct.Hostname(), origin.Hostname()) {
		return r.Header.Get("Sec-Fetch-Site") == "same-origin"
	}
	usualPort := map[string]string{"http": "80", "https": "443"}[origin.Scheme]
	return slices.ContainsFunc(g.proxies, func(proxy string) bool {
		_, port, _ := net.SplitHostPort(proxy) // empty if it has none
		return strings.EqualFold(hostOf(proxy), hostOf(origin.Host)) &&
			(cmp.Or(port, usualPort) == cmp.Or(origin.Port(), usualPort) || r.Header.Get("Sec-Fetch-Site") == "same-origin")
	})
}

// ErrPlaceholderToken is Listen's refusal of a token that anyone can look up.
var ErrPlaceholderToken = errors.New("--http-token is a placeholder that anyone can look up: make your own with `openssl rand -hex 16`")

// isPlaceholder recognises the token in the example settings, and its like.
func isPlaceholder(token string) bool {
	return slices.ContainsFunc([]string{"yourown", "yourtoken", "tokenhere", "changeme", "replaceme", "placeholder"}, func(phrase string) bool {
		return strings.Contains(words.Squash(token), phrase)
	})
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.TrimSuffix(strings.Trim(address, "[]"), ".")
}
