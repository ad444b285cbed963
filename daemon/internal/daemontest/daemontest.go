// Package daemontest holds what the daemon's tests share: a small network,
// events for it, and ways to wait and to listen.
package daemontest

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/linefill/linefill/daemon/internal/bus"
	"github.com/linefill/linefill/daemon/internal/ledger"
	"github.com/linefill/linefill/state/network"
)

// Patience is generous, so that a loaded machine fails no test.
const Patience = 90 * time.Second

//go:embed spur.yaml
var spur []byte

// Start is when the network Spur begins.
var Start = time.Date(2027, 2, 28, 23, 0, 0, 0, time.UTC)

// Spur is a refinery R that feeds the depots A and B through the pipes RA and RB.
func Spur(t testing.TB) *network.Scenario {
	t.Helper()
	return Must(network.Parse("spur.yaml", spur))(t)
}

// Must fails the test on an error: Must(open())(t).
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		Check(t, err)
		return value
	}
}

// Check fails the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Event is an event's JSON. Its data is a format for the arguments.
func Event(id, eventType string, at time.Time, data string, args ...any) json.RawMessage {
	return fmt.Appendf(nil, `{"id":%q,"type":%q,"time":%q,"data":{%s}}`, id, eventType, at.Format(time.RFC3339), fmt.Sprintf(data, args...))
}

// Failure stops a pipe for some hours.
func Failure(id, pipe string, at time.Time, hours int) json.RawMessage {
	return Event(id, "pump.failed", at, `"pipe":%q,"until":%q`, pipe, at.Add(time.Duration(hours)*time.Hour).Format(time.RFC3339))
}

// Eventually waits until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(min(time.Millisecond+time.Since(began)/20, 50*time.Millisecond)) {
		if time.Since(began) > Patience {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

// Log collects what is written to it, from any goroutine.
type Log struct {
	mu   sync.Mutex
	text bytes.Buffer
}

// NewLog is a log whose end is shown if the test fails.
func NewLog(t testing.TB) *Log {
	l := new(Log)
	t.Cleanup(func() {
		if text := l.String(); t.Failed() {
			t.Log("\n" + text[max(0, len(text)-4000):])
		}
	})
	return l
}

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// Await waits until the log holds a text.
func (l *Log) Await(t testing.TB, text string) {
	t.Helper()
	Eventually(t, "the log to say "+text, func() bool { return strings.Contains(l.String(), text) })
}

// Heard is the messages that a subscriber got on one subject.
type Heard[T any] struct {
	mu       sync.Mutex
	messages []T
	times    []time.Time
}

// Listen subscribes until the test ends.
func (h *Heard[T]) Listen(t testing.TB, conn *bus.Conn, network, kind string) *Heard[T] {
	t.Helper()
	Check(t, conn.Listen(t.Context(), bus.Subject(network, kind), func(data []byte) {
		var message T
		if json.Unmarshal(data, &message) == nil {
			h.mu.Lock()
			defer h.mu.Unlock()
			h.messages, h.times = append(h.messages, message), append(h.times, time.Now())
		}
	}))
	return h
}

// All is the messages so far.
func (h *Heard[T]) All() []T {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.messages)
}

// Await waits for the first message that matches, and also says when it came.
func (h *Heard[T]) Await(t testing.TB, what string, matches func(T) bool) (T, time.Time) {
	t.Helper()
	Eventually(t, what, func() bool { return slices.ContainsFunc(h.All(), matches) })
	h.mu.Lock()
	defer h.mu.Unlock()
	i := slices.IndexFunc(h.messages, matches)
	return h.messages[i], h.times[i]
}

// CausedBy matches the revisions with a cause.
func CausedBy(cause string) func(ledger.Revision) bool {
	return func(r ledger.Revision) bool { return slices.Contains(r.Causes, cause) }
}
