package main

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/config"
)

const healthPatience = 5 * time.Second

func init() { commands = append(commands, newHealthCommand) }

func newHealthCommand() *cobra.Command {
	var alive bool
	command := &cobra.Command{
		Use:   "health",
		Short: "Ask the daemon on this machine whether it is ready",
		Long: `Ask the daemon on this machine whether it is connected and holds a schedule.

It finds the daemon by the same settings as serve, so in a container it needs no
flags. The exit status is 0 if the daemon is ready, and 1 if it is not or does
not answer.`,
		Example: `  linefill health
  linefill health --http 127.0.0.1:9000 --alive`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			settings, err := config.Load(cmd.Flags())
			if err != nil {
				return err
			}
			path := "/readyz"
			if alive {
				path = "/healthz"
			}
			answer, well := askHealth(cmd.Context(), settings.HTTP, path)
			fmt.Fprintln(cmd.OutOrStdout(), answer)
			if !well {
				return errFault
			}
			return nil
		},
	}
	config.AddFlags(command.Flags(), "http.listen")
	command.Flags().BoolVar(&alive, "alive", false, "ask only whether the process answers")
	return command
}

// askHealth returns the daemon's answer, or why there was none.
func askHealth(ctx context.Context, server config.HTTP, path string) (answer string, well bool) {
	host, port, _ := net.SplitHostPort(server.Listen) // the settings are validated
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	scheme := "http://"
	if server.TLSCert != "" {
		scheme = "https://"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, scheme+net.JoinHostPort(host, port)+path, nil)
	if err != nil {
		return err.Error(), false
	}
	// The certificate is for the daemon's public name, and no secret is sent.
	transport := &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}
	response, err := (&http.Client{Transport: transport, Timeout: healthPatience}).Do(request)
	if err != nil {
		return "no answer: " + err.Error(), false
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, 1<<16))
	return strings.TrimSpace(string(body)), err == nil && response.StatusCode == http.StatusOK
}
