//go:build linux

package systemtest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	dt "github.com/linefill/linefill/daemon/internal/daemontest"
	"github.com/linefill/linefill/state"
)

// BenchmarkLatency prints the time from sending a pump failure to hearing its
// revision, with the default settings. Run it with -benchtime 1x.
func BenchmarkLatency(b *testing.B) {
	fmt.Println("| Network | Meanwhile | Failures | Median | p99 |\n|---|---|---|---|---|")
	for _, size := range []struct {
		name     string
		failures int
	}{{"grid-30", 100}, {"grid-300", 25}} {
		for _, meanwhile := range []string{"a round of repair", "the nightly search"} {
			times := answerTimes(b, size.name, size.failures, meanwhile == "the nightly search")
			rank := func(share float64) int64 { return times[int(math.Ceil(share*float64(len(times))))-1].Milliseconds() }
			fmt.Printf("| `%s` | %s | %d | %d ms | %d ms |\n", size.name, meanwhile, len(times), rank(0.5), rank(0.99))
		}
	}
}

// answerTimes fails, each time, a pipe that is about to pump, so that the plan must change.
func answerTimes(b *testing.B, name string, failures int, atNight bool) []time.Duration {
	sc := sample(b, name)
	d, now := newDaemon(b, sc, "--time=4s"), sc.Start.Add(27*time.Hour)
	if atNight {
		d.flags = append(d.flags, "--nightly-cron=0 2 * * *", "--nightly-time=1h", "--repair-time=0")
	}
	c, random := d.start().client(), rand.New(rand.NewPCG(1, 1))
	defer d.stop()
	if c.answer(dt.Failure("first", sc.Pipes[0].ID, now, 1)); atNight {
		c.revisions.Await(b, "the roll", dt.CausedBy(state.Nightly))
	}
	times := make([]time.Duration, failures)
	for i := range times {
		now = now.Add(10 * time.Minute)
		var pumping []string
		for _, run := range d.schedule().Runs {
			if run.End.After(now) && run.Start.Before(now.Add(2*time.Hour)) {
				pumping = append(pumping, run.Pipes...)
			}
		}
		if len(pumping) == 0 {
			b.Fatal("nothing pumps")
		}
		time.Sleep(50 * time.Millisecond) // for the search beside the loop to be under way
		_, times[i] = c.answer(dt.Failure(fmt.Sprint("f", i), pumping[random.IntN(len(pumping))], now, 3))
	}
	slices.Sort(times)
	return times
}
