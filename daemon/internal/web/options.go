package web

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
)

// Options configures a Server.
type Options struct {
	// Address is host:port. A host that is not loopback needs Tokens.
	Address string
	// CertFile and KeyFile, given together, turn on TLS.
	CertFile, KeyFile string
	// Tokens, once there is one, are required for all but the health checks
	// and the console's static files.
	Tokens []Token
	// Hosts are names besides localhost by which a server without tokens may be called.
	Hosts []string

	Networks []Network
	// Degraded, if set, names the troubles that leave the daemon ready, such as
	// an InfluxDB that is away. They are shown by /readyz and the console.
	Degraded func() []string
	// Metrics, if set, serves /metrics.
	Metrics http.Handler
	Logger  *slog.Logger
}

// Token is a named secret. Its name is recorded with each action.
type Token struct {
	Name, Secret string
	// Operate allows changes; without it the token only reads and tries what-ifs.
	Operate bool
}

const minSecretLength = 16

func (o *Options) validate() error {
	host, _, err := net.SplitHostPort(o.Address)
	if err != nil {
		return fmt.Errorf("the HTTP address %q is not host:port, such as %s", o.Address, defaultAddress)
	}
	if !isLoopback(host) && len(o.Tokens) == 0 {
		return fmt.Errorf("the HTTP address %s is not loopback, so it needs credentials: set a token, or listen on 127.0.0.1", o.Address)
	}
	if (o.CertFile == "") != (o.KeyFile == "") {
		return errors.New("HTTP over TLS needs both a certificate and a key")
	}
	owners := map[string]string{}
	for i, token := range o.Tokens {
		switch {
		case token.Name == "":
			return fmt.Errorf("HTTP token %d has no name", i+1)
		case len(token.Secret) < minSecretLength:
			return fmt.Errorf("the secret of HTTP token %q is shorter than %d characters", token.Name, minSecretLength)
		case strings.ContainsFunc(token.Secret, func(r rune) bool { return r <= ' ' || r > '~' }):
			return fmt.Errorf("the secret of HTTP token %q must be printable ASCII without spaces", token.Name)
		case owners[token.Secret] != "":
			return fmt.Errorf("HTTP tokens %q and %q have the same secret", owners[token.Secret], token.Name)
		}
		owners[token.Secret] = token.Name
	}
	return nil
}
