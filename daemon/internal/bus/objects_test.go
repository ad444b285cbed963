package bus_test

import (
	"bytes"
	"errors"
	"log/slog"
	"math/rand/v2"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon/internal/bus"
	dt "github.com/linefill/linefill/daemon/internal/daemontest"
	"github.com/linefill/linefill/daemon/internal/ledger"
)

func TestAnObjectIsReadWholeOrNotAtAll(t *testing.T) {
	server := dt.Must(bus.Embed(config.NATS{}, t.TempDir(), slog.New(slog.DiscardHandler)))(t)
	t.Cleanup(server.Close)
	conn := dt.Must(server.Connect())(t)
	t.Cleanup(conn.Close)
	record := dt.Must(conn.Create(t.Context(), "spur", ledger.Position{}, 10))(t)

	large := make([]byte, 1<<20+1)
	dt.Must(rand.NewChaCha8([32]byte{}).Read(large))(t)
	dt.Check(t, record.Put(t.Context(), "large", large))
	for name, data := range map[string][]byte{"small": []byte("diesel"), "empty": nil} {
		dt.Check(t, record.Put(t.Context(), name, data))
		if got := dt.Must(record.Get(t.Context(), name))(t); !bytes.Equal(got, data) {
			t.Errorf("%s came back as %q", name, got)
		}
	}
	if got := dt.Must(record.Get(t.Context(), "large"))(t); !bytes.Equal(got, large) {
		t.Errorf("%d bytes came back as %d others", len(large), len(got))
	}
	if _, err := record.Get(t.Context(), "other"); !errors.Is(err, bus.ErrNoObject) {
		t.Errorf("an object that was never stored: %v", err)
	}

	raw := dt.Must(nats.Connect("", nats.InProcessServer(server)))(t)
	defer raw.Close()
	js := dt.Must(jetstream.New(raw))(t)
	chunks := dt.Must(js.Stream(t.Context(), "OBJ_"+bus.Bucket("spur")))(t)
	second := dt.Must(chunks.GetMsg(t.Context(), 2))(t)
	dt.Check(t, chunks.DeleteMsg(t.Context(), 2))
	if _, err := record.Get(t.Context(), "large"); !errors.Is(err, bus.ErrBadObject) {
		t.Errorf("with a chunk missing: %v", err)
	}
	dt.Must(js.Publish(t.Context(), second.Subject, second.Data))(t)
	if _, err := record.Get(t.Context(), "large"); !errors.Is(err, bus.ErrBadObject) {
		t.Errorf("with its chunks out of order: %v", err)
	}
}
