//go:build linux

package systemtest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	dt "github.com/linefill/linefill/daemon/internal/daemontest"
	"github.com/linefill/linefill/daemon/internal/kpi/influxtest"
	"github.com/linefill/linefill/state/schedule"
)

func awaitPoint(t *testing.T, influx *influxtest.Server, revision int, cost float64) {
	t.Helper()
	dt.Eventually(t, fmt.Sprint("the point of revision ", revision), func() bool {
		rows := influx.Query(fmt.Sprintf(`SELECT cost FROM linefill_revision WHERE network = 'spur' AND revision = %d`, revision))
		return len(rows) == 1 && fmt.Sprint(rows[0].Values["cost"]) == fmt.Sprint(cost)
	})
}

func TestAnEventOverNATSBecomesARevisionAndPointsInInfluxDB(t *testing.T) {
	t.Parallel()
	influx := influxtest.Start(t)
	d := spur(t, "--influx-url", influx.URL, "--influx-bucket", influxtest.Bucket).start()
	notice, _ := d.client().answer(dt.Failure("f", "RB", hour(2), 50))
	published := d.get(notice.Location.Path)
	if current := d.schedule(); current.Revision != 1 || current.Cost != notice.Cost {
		t.Errorf("heard %+v, and read revision %d at %v", notice.Summary, current.Revision, current.Cost)
	}
	awaitPoint(t, influx, 1, notice.Cost)

	influx.Stop()
	notice, _ = d.client().answer(dt.Failure("g", "RA", hour(3), 50))
	d.awaitReadiness(http.StatusOK, "InfluxDB")
	d.client().answer(dt.Failure("h", "RA", hour(4), 1))
	current := d.get("schedule")
	d.stop()
	d.start()
	if d.get("schedule") != current || d.get("revisions/1") != published {
		t.Error("a revision has changed over the restart")
	}
	influx.Restart()
	awaitPoint(t, influx, 2, notice.Cost)
}

func TestCommandsAgainstARunningDaemon(t *testing.T) {
	t.Parallel()
	// A first plan of counted moves, since a timed search on a busy machine may leave RB idle.
	d := spur(t)
	first, _ := linefill(t, 0, "plan", d.scenario, "--iterations=5000", "--no-solver")
	d.flags = append(d.flags, "--from", writeFile(t, "first.json", []byte(first)))
	d.start()
	run := func(code int, command string) string {
		t.Helper()
		stdout, stderr := linefill(t, code, append(strings.Fields(command), "--nats-url", d.nats)...)
		if code == 2 {
			return stderr
		}
		return stdout
	}
	contains(t, run(0, "whatif pump.failed pipe=RB"), "by RB", "shortage", "service level")
	contains(t, run(2, "whatif pump.failed pipe=RX"), "RX")
	contains(t, run(0, "send pump.failed pipe=RB max_rate=0 --id f --at 2027-03-01T05:00 --wait 1m"), "f: stored as event 1, answered by revision 1")
	contains(t, run(1, "send pump.failed pipe=RX --at 2027-03-01T05:00 --wait 1m"), "rejected", "RX")
	contains(t, run(2, "send pump.failed pipe=RB --network other --wait 0"), "is a daemon serving it?")
	contains(t, run(0, "revision list"), "revision 1: cost", "(f)", "revision 0: cost")
	contains(t, run(0, "revision compare 0"), "by RB", "shortage")
	contains(t, run(2, "revision show 7"), "from 0 to 1 are kept")
	then := writeFile(t, "then.json", []byte(run(0, "revision export 1")))
	plan, _ := linefill(t, 0, "plan", then, "--iterations=500", "--no-solver")
	if strings.Contains(plan, `"RB"`) || !strings.Contains(run(0, "revision show 0"), `"RB"`) {
		t.Errorf("a plan from the exported state uses the failed pipe:\n%s", plan)
	}

	_, refusal := linefill(t, 2, d.arguments()...)
	contains(t, refusal, "another linefill is using the data folder")

	changed := dt.Spur(t)
	changed.Demand[0].Rate = 90
	dt.Check(t, os.WriteFile(d.scenario, []byte("name: [half"), 0o600))
	d.signal(syscall.SIGHUP)
	d.output.Await(t, "the network stays as it was")
	dt.Check(t, os.WriteFile(d.scenario, dt.Must(json.Marshal(changed))(t), 0o600))
	d.signal(syscall.SIGHUP)
	d.awaitCause("reload")
}

func TestSeveralNetworksInOneDaemon(t *testing.T) {
	t.Parallel()
	twin := dt.Spur(t)
	twin.Name = "twin"
	d := spur(t, "--scenario", writeFile(t, "twin.json", dt.Must(json.Marshal(twin))(t))).start()
	connect(t, d.nats, "twin").answer(dt.Failure("f", "RB", hour(2), 50))
	if d.schedule().Revision != 0 {
		t.Error("one network answered the other's event")
	}
	_, refusal := linefill(t, 2, "revision", "list", "--nats-url", d.nats)
	contains(t, refusal, "spur", "twin", "--network")
}

func TestReplayWritesOneRevisionForEachEvent(t *testing.T) {
	t.Parallel()
	failure := dt.Failure("f", "RB", hour(2), 50)
	lines := [][]byte{failure, failure, []byte("{broken"), dt.Failure("x", "RX", hour(3), 1), dt.Event("r", "pump.restored", hour(40), `"pipe":"RB"`)}
	out := t.TempDir()
	_, remarks := linefill(t, 0, "replay", spur(t).scenario, writeFile(t, "events.jsonl", bytes.Join(lines, []byte("\n"))),
		"--time=50ms", "--repair-time=20ms", "--out", out)
	contains(t, remarks, "line 2 repeats", "line 3 is rejected", "line 4 is rejected")
	for number, asOf := range []int{0, 2, 2, 2, 2, 40} {
		s := dt.Must(schedule.Load(filepath.Join(out, fmt.Sprintf("rev-%03d.json", number))))(t)
		if s.Revision != number || !s.AsOf.Equal(hour(asOf)) {
			t.Errorf("file %d holds revision %d as of %s", number, s.Revision, s.AsOf)
		}
	}
}

func TestTheDemoEndsByItself(t *testing.T) {
	t.Parallel()
	search := "--time=200ms"
	if detectsRaces() {
		search = "--time=4s" // the detector slows the search tenfold, and the story needs a sound first plan
	}
	stdout, _ := linefill(t, 0, "demo", search, "--pause=0s")
	contains(t, stdout, "Console: http://127.0.0.1:", "A pump fails on hill-line", "The ship Aurora is now due", "If nothing is done", "Doing nothing would have cost", "Every disruption was answered")
	// The searches are timed, and a plan may happen to have the stock to ride out the failure or the low gauge.
	if threats := strings.Count(stdout, "runs dry"); threats < 2 {
		t.Errorf("the demo's events hardly matter:\n%s", stdout)
	}
	const day = 24 * time.Hour
	contains(t, stdout, time.Now().UTC().Add(-6*time.Hour).Truncate(day).Format("Jan 02")+" 06:00  The gauge")
}
