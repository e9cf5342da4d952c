package panel

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// A Guard decides who may use a server.
type Guard struct {
	// Token, if set, must be in the first URL; a cookie then carries it.
	// Without one, only requests for a loopback name are served.
	Token string
	// TeacherKey, if set, marks the teacher's browser, and is carried in the same way.
	TeacherKey string
	// Hosts are the further names that the server answers to.
	Hosts []string
}

// URL returns the address that admits a browser to a server at hostport.
func (g Guard) URL(hostport string) string {
	u := url.URL{Scheme: "http", Host: hostport, Path: "/"}
	if g.Token != "" {
		u.RawQuery = url.Values{"token": {g.Token}}.Encode()
	}
	return u.String()
}

// TeacherURL returns the address that admits a browser as the teacher's.
func (g Guard) TeacherURL(hostport string) string {
	u := url.URL{Scheme: "http", Host: hostport, Path: "/"}
	u.RawQuery = url.Values{teacherSecret: {g.TeacherKey}}.Encode()
	return u.String()
}

const policy = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

func (g Guard) wrap(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Cache-Control", "no-cache")
		switch {
		case !g.knowsHost(r.Host):
			const advice = "This server does not answer to that name. Start it with --host NAME to add one."
			http.Error(w, advice, http.StatusForbidden)
		case !sameOrigin(r):
			http.Error(w, "Another site's page may not use this server.", http.StatusForbidden)
		case !g.admits(w, r):
			http.Error(w, "Open the address that carrel serve printed, with its token.", http.StatusUnauthorized)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// knowsHost refuses a name that someone else could point at this machine.
func (g Guard) knowsHost(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	if addr, err := netip.ParseAddr(strings.Trim(host, "[]")); err == nil {
		return addr.IsLoopback() || g.Token != ""
	}
	is := func(name string) bool { return strings.EqualFold(name, host) }
	return is("localhost") || slices.ContainsFunc(g.Hosts, is)
}

func sameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" {
		return true
	}
	u, err := url.Parse(origin)
	return err == nil && strings.EqualFold(u.Host, r.Host)
}

// The names of the two secrets in an address.
const tokenSecret, teacherSecret = "token", "teacher"

func (g Guard) admits(w http.ResponseWriter, r *http.Request) bool {
	keepInCookie(w, r, tokenSecret, g.Token)
	keepInCookie(w, r, teacherSecret, g.TeacherKey)
	return g.Token == "" || carries(r, tokenSecret, g.Token) || g.isTeacher(r)
}

func (g Guard) isTeacher(r *http.Request) bool { return carries(r, teacherSecret, g.TeacherKey) }

// cookieFor returns the cookie that carries a secret, without its value.
func cookieFor(r *http.Request, name string) *http.Cookie {
	// Cookies ignore ports, so two servers on one machine need different names.
	sum := sha256.Sum256([]byte(r.Host))
	return &http.Cookie{
		Name: fmt.Sprintf("carrel-%s-%x", name, sum[:4]),
		Path: "/", HttpOnly: true, SameSite: http.SameSiteStrictMode,
	}
}

// keepInCookie copies a secret from the address to a cookie, if the address has it right.
func keepInCookie(w http.ResponseWriter, r *http.Request, name, secret string) {
	if isSecret(r.URL.Query().Get(name), secret) {
		cookie := cookieFor(r, name)
		cookie.Value = url.QueryEscape(secret)
		http.SetCookie(w, cookie)
	}
}

// carries reports whether a request has a secret, in its address or its cookie.
func carries(r *http.Request, name, secret string) bool {
	if isSecret(r.URL.Query().Get(name), secret) {
		return true
	}
	cookie, err := r.Cookie(cookieFor(r, name).Name)
	if err != nil {
		return false
	}
	given, err := url.QueryUnescape(cookie.Value)
	return err == nil && isSecret(given, secret)
}

// isSecret never holds of a secret that is not set.
func isSecret(given, secret string) bool {
	return secret != "" && subtle.ConstantTimeCompare([]byte(given), []byte(secret)) == 1
}
