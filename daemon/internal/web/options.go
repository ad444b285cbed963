package web

import (
	"log/slog"
	"net/http"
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
