package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// role is what a caller may do; each includes the ones before it.
type role int

const (
	anyone role = iota
	reader
	operator
)

// caller is who sent a request.
type caller struct {
	name string
	role role
}

// localCaller is everyone, on a loopback server without tokens.
var localCaller = caller{name: "local", role: operator}

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; " +
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// guard keeps other sites' pages from using a browser to reach the server.
func (s *Server) guard(next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		switch {
		case !s.answersTo(hostOf(r.Host)):
			s.fail(w, r, refuse(http.StatusForbidden, "this server does not answer to the name %q: use localhost, or allow the name in its settings", hostOf(r.Host)))
		case origins.Check(r) != nil:
			s.fail(w, r, refuse(http.StatusForbidden, "requests from other sites' pages are refused"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// answersTo defeats DNS rebinding, in which another site's name is pointed at
// loopback. Such a page holds no token, so with tokens any name will do.
func (s *Server) answersTo(host string) bool {
	allowed := func(name string) bool { return strings.EqualFold(hostOf(name), host) }
	return len(s.options.Tokens) > 0 || host == "" || isLoopback(host) || slices.ContainsFunc(s.options.Hosts, allowed)
}

func (s *Server) identify(r *http.Request) caller {
	if len(s.options.Tokens) == 0 {
		return localCaller
	}
	scheme, secret, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return caller{}
	}
	// Digests make the comparison's time independent of the secrets' lengths too.
	given := sha256.Sum256([]byte(strings.TrimSpace(secret)))
	var found caller
	for _, token := range s.options.Tokens {
		wanted := sha256.Sum256([]byte(token.Secret))
		if subtle.ConstantTimeCompare(given[:], wanted[:]) == 1 {
			found = caller{name: token.Name, role: reader}
			if token.Operate {
				found.role = operator
			}
		}
	}
	return found
}

func (c caller) may(needed role) error {
	switch {
	case c.role >= needed:
		return nil
	case c.role == anyone:
		return refuse(http.StatusUnauthorized, "a valid token is needed, as the header Authorization: Bearer SECRET")
	}
	return refuse(http.StatusForbidden, "the token %q may only read", c.name)
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return host
	}
	return strings.Trim(address, "[]")
}

// isLoopback resolves no names, since what a name points at can change.
func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}
