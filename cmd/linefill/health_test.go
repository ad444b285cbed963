package main

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/linefill/linefill/config"
)

func TestHealth(t *testing.T) {
	starting := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/healthz" {
			http.Error(w, "no schedule yet", http.StatusServiceUnavailable)
		}
	})
	server := httptest.NewServer(starting)
	defer server.Close()
	t.Setenv("LINEFILL_HTTP_LISTEN", strings.Replace(server.URL, "http://127.0.0.1", "0.0.0.0", 1))
	health := func(args ...string) (string, error) {
		var out strings.Builder
		root := newRoot()
		root.SetOut(&out)
		root.SetArgs(append([]string{"health"}, args...))
		err := root.ExecuteContext(t.Context())
		return out.String(), err
	}

	if out, err := health("--alive"); err != nil {
		t.Errorf("alive: %q, %v", out, err)
	}
	if out, err := health(); !errors.Is(err, errFault) || out != "no schedule yet\n" {
		t.Errorf("not ready: %q, %v", out, err)
	}
	server.Close()
	if out, err := health("--alive"); !errors.Is(err, errFault) || !strings.HasPrefix(out, "no answer") {
		t.Errorf("gone: %q, %v", out, err)
	}

	secure := httptest.NewTLSServer(starting)
	defer secure.Close()
	if out, well := askHealth(t.Context(), config.HTTP{Listen: secure.Listener.Addr().String(), TLSCert: "set"}, "/healthz"); !well {
		t.Errorf("over TLS: %s", out)
	}
}
