package integration

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/linefill/linefill/config"
)

const natsFiles = checkout + "/deploy/nats/"

func password(user string) string { return "x-password-of-" + user }

// outsideServer runs the compose project's NATS configuration, on a free loopback port and a temporary folder.
func outsideServer(t *testing.T) string {
	t.Helper()
	options, err := server.ProcessConfigFile(natsFiles + "server.conf")
	if err != nil {
		t.Fatal(err)
	}
	if !options.SyncAlways {
		t.Error("the server acknowledges before it has written to disk")
	}
	options.Host, options.Port, options.HTTPPort = "127.0.0.1", server.RANDOM_PORT, 0
	options.StoreDir, options.NoSigs = t.TempDir(), true
	running, err := server.NewServer(options)
	if err != nil {
		t.Fatal(err)
	}
	running.Start()
	t.Cleanup(func() {
		running.Shutdown()
		running.WaitForShutdown()
	})
	if !running.ReadyForConnections(patience) {
		t.Fatal("NATS did not start")
	}
	return running.ClientURL()
}

func TestSCADAPublishesEventsAndCannotForgeASchedule(t *testing.T) {
	t.Setenv("NATS_LINEFILL_PASSWORD", password("linefill"))
	t.Setenv("NATS_SCADA_PASSWORD", password("scada"))
	t.Setenv("NATS_ERP_PASSWORD", password("erp"))

	t.Run("embedded server", func(t *testing.T) {
		s := quick(t)
		s.NATS.UsersFile = natsFiles + "users.conf"
		checkPermissions(t, serve(t, s).NATSURL())
	})
	t.Run("outside server", func(t *testing.T) {
		s, url := quick(t), outsideServer(t)
		s.NATS.URL, s.NATS.User, s.NATS.Password = config.Secret(url), "linefill", config.Secret(password("linefill"))
		serve(t, s)
		checkPermissions(t, url)
	})
}

// client is a connection that keeps the server's refusals.
type client struct {
	*nats.Conn
	refusals chan error
}

func login(t *testing.T, url, user string) client {
	t.Helper()
	refusals := make(chan error, 16)
	keep := nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { refusals <- err })
	return client{connect(t, url, nats.UserInfo(user, password(user)), keep), refusals}
}

func (c client) expectRefusal(t *testing.T, what string, sent error) {
	t.Helper()
	if sent != nil {
		t.Fatal(sent)
	}
	select {
	case err := <-c.refusals:
		if !errors.Is(err, nats.ErrPermissionViolation) {
			t.Errorf("%s: %v", what, err)
		}
	case <-time.After(patience):
		t.Fatalf("%s was not refused", what)
	}
}

func checkPermissions(t *testing.T, url string) {
	t.Helper()
	if conn, err := nats.Connect(url, nats.Timeout(patience)); !errors.Is(err, nats.ErrAuthorization) {
		conn.Close()
		t.Errorf("without a password: %v", err)
	}
	scada, erp, inside := login(t, url, "scada"), login(t, url, "erp"), login(t, url, "linefill")
	heard := []*nats.Subscription{
		listen(t, erp.Conn, subjects+"schedule"),
		listen(t, inside.Conn, subjects+"schedule"),
		listen(t, inside.Conn, "linefill-journal.light-9.schedule"),
	}

	const forgery = `{"revision": 99}`
	for _, subject := range []string{
		subjects + "schedule", subjects + "alerts", subjects + "whatif", subjects + "events.batch.pinned",
		"linefill-journal.light-9.schedule", "$O.LINEFILL_light-9.C.chunk", "$JS.API.STREAM.PURGE.LINEFILL_EVENTS_light-9",
	} {
		scada.expectRefusal(t, "SCADA on "+subject, scada.Publish(subject, []byte(forgery)))
		erp.expectRefusal(t, "the ERP on "+subject, erp.Publish(subject, []byte(forgery)))
	}
	scada.expectRefusal(t, "a forecast from SCADA", scada.Publish(subjects+"events.demand.changed", []byte(demandSoars)))
	_, err := scada.SubscribeSync(subjects + "schedule")
	scada.expectRefusal(t, "SCADA reading the schedule", err)

	// The acknowledgement of an allowed event must not land on a subject of the sender's choice.
	for _, subscription := range heard[1:] {
		if err := scada.PublishRequest(subjects+"events.pump.failed", subscription.Subject, []byte(unknownPipe)); err != nil {
			t.Fatal(err)
		}
	}
	if ack := decode[struct{ Seq int }](t, request(t, scada.Conn, subjects+"events.pump.failed", pumpFails)); ack.Seq != 3 {
		t.Errorf("the event is number %d in the stream, want 3", ack.Seq)
	}
	request(t, erp.Conn, subjects+"events.demand.changed", demandSoars)
	for _, subscription := range heard {
		awaitCauses(t, subscription, "trip", "rush")
	}
}

// awaitCauses requires that nothing but the daemon's revisions comes until they have named each event.
func awaitCauses(t *testing.T, subscription *nats.Subscription, ids ...string) {
	t.Helper()
	for len(ids) > 0 {
		data := next(t, subscription).Data
		revision := decode[struct {
			Network string
			Causes  []string
		}](t, data)
		if revision.Network != "light-9" {
			t.Fatalf("on %s came %s", subscription.Subject, data)
		}
		ids = slices.DeleteFunc(ids, func(id string) bool { return slices.Contains(revision.Causes, id) })
	}
}
