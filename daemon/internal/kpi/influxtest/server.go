// Package influxtest runs a real InfluxDB server on loopback for a test.
package influxtest

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"
)

// Bucket is the database that every server starts with.
const Bucket = "linefill"

const patience = 2 * time.Minute

const settings = `reporting-disabled = true
bind-address = "127.0.0.1:0"
[meta]
dir = %q
[data]
dir = %q
wal-dir = %q
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = %q
log-enabled = false
[logging]
level = "warn"
`

// Server is one influxd with a data folder of its own.
type Server struct {
	// URL stays the same over restarts.
	URL string

	t       testing.TB
	dir     string
	process *exec.Cmd
	exited  chan struct{}
}

// Start runs a server until the test ends. Without an influxd the test fails.
func Start(t testing.TB) *Server {
	t.Helper()
	address := freeAddress(t)
	s := &Server{URL: "http://" + address, t: t, dir: t.TempDir()}
	config := fmt.Sprintf(settings, s.path("meta"), s.path("data"), s.path("wal"), address)
	if err := os.WriteFile(s.path("influxdb.conf"), []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.end(os.Kill) })
	s.Restart()
	s.Query("CREATE DATABASE " + Bucket)
	return s
}

// Stop shuts the server down and keeps its data.
func (s *Server) Stop() { s.end(syscall.SIGTERM) }

// Restart brings the server up again on its data, and waits until it answers.
func (s *Server) Restart() {
	s.t.Helper()
	s.Stop()
	log, err := os.Create(s.path("log"))
	if err != nil {
		s.t.Fatal(err)
	}
	defer log.Close()
	process := exec.Command(findServer(s.t), "run", "-config", s.path("influxdb.conf"))
	process.Stdout, process.Stderr = log, log
	// INFLUXDB_* variables would override the settings, and could point at real data.
	process.Env = []string{"HOME=" + s.dir}
	if err := process.Start(); err != nil {
		s.t.Fatalf("starting influxd: %v", err)
	}
	exited := make(chan struct{})
	s.process, s.exited = process, exited
	go func() {
		_ = process.Wait() // it ends by our signal, or awaitPing shows its log
		close(exited)
	}()
	s.awaitPing()
}

func (s *Server) awaitPing() {
	s.t.Helper()
	deadline := time.After(patience)
	for !s.answers() {
		select {
		case <-time.After(25 * time.Millisecond):
			continue
		case <-s.exited:
		case <-deadline:
		}
		log, _ := os.ReadFile(s.path("log"))
		s.t.Fatalf("influxd did not come up:\n%s", log)
	}
}

func (s *Server) answers() bool {
	answer, err := client.Get(s.URL + "/ping")
	if err != nil {
		return false
	}
	answer.Body.Close()
	return answer.StatusCode == http.StatusNoContent
}

func (s *Server) end(signal os.Signal) {
	if s.process == nil {
		return
	}
	if s.process.Process.Signal(signal) != nil {
		_ = s.process.Process.Kill() // gone already, or a system without signals
	}
	<-s.exited
	s.process = nil
}

func (s *Server) path(name string) string { return filepath.Join(s.dir, name) }

// findServer looks in $INFLUXD, the checkout's .tools/bin, and then on PATH.
func findServer(t testing.TB) string {
	t.Helper()
	if path := os.Getenv("INFLUXD"); path != "" {
		return path
	}
	_, source, _, _ := runtime.Caller(0)
	for _, name := range []string{filepath.Join(source, "../../../../../.tools/bin/influxd"), "influxd"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Fatal("this test needs influxd 1.8: run `make tools`, put it on PATH, or name it in INFLUXD")
	return ""
}

func freeAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}
