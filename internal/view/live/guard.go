package live

import (
	"crypto/rand"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"
)

// NewToken is a secret of 128 random bits, which needs no escaping in a URL.
func NewToken() string { return rand.Text() }

// guard keeps the pages of other sites away from a lab.
type guard struct {
	token, hostname string
}

func newGuard(token string) guard {
	hostname, _ := os.Hostname() // Without one, the other names still work.
	return guard{token, hostname}
}

// changing needs the token in a header, which no form can send, and refuses other origins outright.
func (g guard) changing(next http.HandlerFunc) http.Handler {
	return http.NewCrossOriginProtection().Handler(only(g.hasToken, next,
		"changes need the token; open the address that fairnet printed at the start"))
}

// reading refuses a site that has pointed its own name at this machine (DNS rebinding).
func (g guard) reading(next http.HandlerFunc) http.Handler {
	return only(func(r *http.Request) bool { return g.ownHost(r) || g.hasToken(r) }, next, foreignHost)
}

// scraping lets Prometheus use any name, as it must from a container, but no browser.
func (g guard) scraping(next http.Handler) http.Handler {
	return only(func(r *http.Request) bool {
		return g.ownHost(r) || fromProgram(r)
	}, next, foreignHost)
}

const foreignHost = "this lab answers to localhost, to its machine's name and to IP addresses; under any other name it needs the token"

// fromProgram reports that a request lacks what every browser sends.
func fromProgram(r *http.Request) bool {
	return r.Header.Get("Accept-Language") == "" && !strings.HasPrefix(r.UserAgent(), "Mozilla/")
}

func only(allowed func(*http.Request) bool, next http.Handler, refusal string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !allowed(r) {
			http.Error(w, refusal, http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (g guard) hasToken(r *http.Request) bool {
	return g.token != "" && subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+g.token)) == 1
}

func (g guard) ownHost(r *http.Request) bool {
	host := (&url.URL{Host: r.Host}).Hostname()
	_, err := netip.ParseAddr(host)
	return err == nil || strings.EqualFold(host, "localhost") || strings.EqualFold(host, g.hostname)
}

// withPolicy lets the page load only its own files, and keeps it out of other sites' frames.
func withPolicy(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "+
			"base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}
