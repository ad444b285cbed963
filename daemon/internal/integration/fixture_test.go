// Package integration holds no code. Its tests meet the daemon as other systems
// do, through the files that they are given: AsyncAPI, NATS users and dashboards.
package integration

import (
	"context"
	"encoding/json"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"go.yaml.in/yaml/v3"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon"
)

const (
	checkout = "../../.."
	sample   = checkout + "/examples/cases/light-9.json"
	subjects = "linefill.light-9."
	patience = 2 * time.Minute

	pumpFails = `{"id": "trip", "type": "pump.failed", "time": "2027-03-01T06:00:00-03:00", "data": {"pipe": "D11"}}`
	// No pipe can bring this much, so the revision has a shortage and alerts.
	demandSoars = `{"id": "rush", "type": "demand.changed", "time": "2027-03-01T07:00:00-03:00",
		"data": {"site": "N8", "product": "naphtha", "rate": 5000, "until": "2027-03-04T00:00:00-03:00"}}`
	unknownPipe = `{"id": "typo", "type": "pump.failed", "time": "2027-03-01T08:00:00-03:00", "data": {"pipe": "D111"}}`
)

// quick are settings with searches so short that only executability is left to expect.
func quick(t *testing.T) *config.Settings {
	t.Helper()
	s := config.Default()
	s.Scenarios, s.Data, s.Clock = []string{sample}, t.TempDir(), config.EventsClock
	s.NATS.Listen, s.HTTP.Listen = "127.0.0.1:0", "127.0.0.1:0"
	s.Time, s.AnswerTime, s.RepairTime, s.WhatIf.Time = 50*time.Millisecond, 20*time.Millisecond, 0, 20*time.Millisecond
	return s
}

func logger(t *testing.T) *slog.Logger {
	return daemon.NewLogger(t.Output(), config.Log{Level: slog.LevelWarn})
}

// serve runs a daemon until the test ends, and returns once it is ready.
func serve(t *testing.T, s *config.Settings) *daemon.Daemon {
	t.Helper()
	d, err := daemon.Open(s, logger(t))
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context()))
	stopped := make(chan error, 1)
	go func() { stopped <- d.Run(ctx) }()
	t.Cleanup(func() {
		stop()
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	for deadline := time.Now().Add(patience); call(t, http.MethodGet, d.URL()+"/readyz") != http.StatusOK; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the daemon did not become ready")
		}
	}
	return d
}

func call(t *testing.T, method, url string) (status int) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	return response.StatusCode
}

func connect(t *testing.T, url string, options ...nats.Option) *nats.Conn {
	t.Helper()
	conn, err := nats.Connect(url, append(options, nats.Timeout(patience))...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

func listen(t *testing.T, conn *nats.Conn, subject string) *nats.Subscription {
	t.Helper()
	subscription, err := conn.SubscribeSync(subject)
	if err == nil {
		err = conn.FlushTimeout(patience)
	}
	if err != nil {
		t.Fatal(err)
	}
	return subscription
}

func next(t *testing.T, subscription *nats.Subscription) *nats.Msg {
	t.Helper()
	message, err := subscription.NextMsg(patience)
	if err != nil {
		t.Fatalf("waiting on %s: %v", subscription.Subject, err)
	}
	return message
}

func request(t *testing.T, conn *nats.Conn, subject, body string) []byte {
	t.Helper()
	reply, err := conn.Request(subject, []byte(body), patience)
	if err != nil {
		t.Fatalf("asking on %s: %v", subject, err)
	}
	return reply.Data
}

func decode[T any](t *testing.T, data []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatalf("%v in %.200s", err, data)
	}
	return value
}

// read takes a YAML or JSON file of the checkout.
func read[T any](t *testing.T, path string) (value T) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(checkout, path))
	if err == nil {
		err = yaml.Unmarshal(text, &value)
	}
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return value
}
