package keeper

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linefill/linefill/config"
	dt "github.com/linefill/linefill/daemon/internal/daemontest"
	"github.com/linefill/linefill/daemon/internal/ledger"
	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

var orderSeeds = flag.Uint64("order-seeds", 2, "how many random histories to tell in different orders, for each clock")

// reporter makes up what the field reports of a period, wrong reports among it.
type reporter struct {
	*rand.Rand
	live         *state.State
	since, until time.Time
	prefix       string
	told         []json.RawMessage
	ids          []string
	taken        map[int64]bool
}

// tell gives each event a second of its own, since of two with one time the later arrival wins.
func (f *reporter) tell(kind string, at time.Time, data string, args ...any) {
	for at = at.Truncate(time.Second); f.taken[at.Unix()]; {
		at = at.Add(-time.Second)
	}
	if at.After(f.since) && f.until.Sub(at) > 5*time.Second {
		id := fmt.Sprint(f.prefix, len(f.ids))
		f.taken[at.Unix()], f.ids, f.told = true, append(f.ids, id), append(f.told, dt.Event(id, kind, at, data, args...))
	}
}

func (f *reporter) moment() time.Time { return f.since.Add(f.upTo(f.until.Sub(f.since))) }

func (f *reporter) upTo(d time.Duration) time.Duration { return time.Duration(f.Int64N(int64(d))) }

func (f *reporter) plant() {
	later := func(at time.Time) string { return at.Add(time.Minute + f.upTo(9*time.Hour)).Format(time.RFC3339) }
	pipe, at := []string{"RA", "RB"}[f.IntN(2)], f.moment()
	switch f.IntN(7) {
	case 0, 1:
		f.tell("pump.failed", at, `"pipe":%q,"max_rate":%d`, pipe, 120*f.IntN(2))
		f.tell("pump.failed", at.Add(f.upTo(time.Hour)), `"pipe":%q,"until":%q`, pipe, later(at.Add(time.Hour)))
		f.tell("pump.restored", at.Add(f.upTo(4*time.Hour)), `"pipe":%q`, pipe)
	case 2:
		f.tell("site.failed", at, `"site":"R"`)
		f.tell("site.restored", at.Add(f.upTo(time.Hour)), `"site":"R"`)
	case 3:
		f.tell("maintenance.planned", at, `"id":"M","pipe":%q,"until":%q`, pipe, later(at))
		f.tell("maintenance.cancelled", f.moment(), `"id":"M"`)
	case 4:
		f.tell("demand.changed", at, `"site":"B","product":"diesel","rate":%d`, 40+f.IntN(50))
	case 5:
		f.tell("ship.arrived", at, `"id":"S"`)
		f.tell("ship.departed", f.moment(), `"id":"S","volume":%d`, 2000+f.IntN(1000))
	default:
		f.tell("linefill.measured", at, `"pipe":"RB","linefill":[{"product":"diesel","volume":400}]`)
		f.tell("ship.announced", f.moment(), `"id":"S","eta":%q`, later(at))
	}
}

func (f *reporter) gauge() {
	stocks := f.live.Projection().Stocks
	stock, at, value := &stocks[f.IntN(len(stocks))], f.moment(), 0.0
	for range 2 + f.IntN(4) {
		if value == 0 || f.IntN(3) > 0 {
			value = max(1, stock.At(at)+50*f.NormFloat64())
		}
		shown, quality := []float64{value, value, value, 0}[f.IntN(4)], []string{"Good", "Good", "Good", "Bad"}[f.IntN(4)]
		f.tell("tank.measured", at, `"site":%q,"product":%q,"stock":%.0f,"quality":%q`, stock.Site, stock.Product, shown, quality)
		at = at.Add(f.upTo(2 * time.Hour))
	}
}

func (f *reporter) batch(run schedule.Run) {
	off := func() time.Duration { return f.upTo(2*time.Hour) - 40*time.Minute }
	if f.IntN(2) == 0 {
		f.tell("batch.started", run.Start.Add(off()), `"batch":%q`, run.Batch)
	}
	for range f.IntN(4) {
		share := f.Float64()
		at := run.Start.Add(time.Duration(share * float64(run.End.Sub(run.Start))))
		f.tell("batch.metered", at, `"batch":%q,"volume":%.0f`, run.Batch, share*run.Volume*[]float64{1, 0.9, 1.1, 0}[f.IntN(4)])
	}
	if volume := []string{"", fmt.Sprintf(`,"volume":%.0f`, 0.95*run.Volume)}[f.IntN(2)]; f.IntN(2) == 0 {
		f.tell("batch.completed", run.End.Add(off()), `"batch":%q%s`, run.Batch, volume)
	}
}

func reports(random *rand.Rand, live *state.State, since, until time.Time, size int) []json.RawMessage {
	f := &reporter{Rand: random, live: live, since: since, until: until, prefix: fmt.Sprint(until.Unix(), "-"), taken: map[int64]bool{}}
	for range size {
		f.plant()
		f.gauge()
	}
	for _, run := range live.Schedule().Runs {
		f.batch(run)
	}
	if f.IntN(2) == 0 {
		f.tell("batch.started", f.moment(), `"batch":"X%s","product":"diesel","from":"R","pipes":["RB"],"volume":300,"rate":150`, f.prefix)
	}
	for i := 0; i < size && len(f.ids) > 0; i++ {
		f.tell([]string{"event.withdrawn", "event.confirmed"}[f.IntN(2)], f.moment(), `"id":%q`, f.ids[f.IntN(len(f.ids))])
	}
	return f.told
}

func shuffled(random *rand.Rand, all []json.RawMessage) []json.RawMessage {
	all = slices.Clone(all)
	random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

// harbour is Spur with a ship, and a nightly job that only rolls.
func harbour(t *testing.T, start time.Time) *rig {
	r := rigIn(t, t.TempDir())
	r.settings.Nightly.Cron, r.settings.Nightly.Time = "0 2 * * *", time.Millisecond
	sc := r.file.Load()
	sc.Start = start
	sc.Ships = []network.Ship{{
		ID: "S", Site: "R", Product: "diesel", Operation: network.Discharge, Volume: 3000, Rate: 500,
		ETA: start.Add(10 * time.Hour), Laytime: network.Duration(12 * time.Hour),
	}}
	return r
}

// pester sends events, some twice, with revisions, rolls and restarts between them.
func (r *rig) pester(random *rand.Rand, all []json.RawMessage) *ledger.Ledger {
	r.t.Helper()
	for i, event := range all {
		r.send(event)
		switch random.IntN(16) {
		case 0:
			r.restart()
		case 1:
			dt.Check(r.t, r.order(r.t.Context(), func(ctx context.Context, t *term) error { return t.write(ctx, &ledger.Roll{Now: t.now()}) }))
		case 2:
			r.send(all[random.IntN(i+1)])
		case 3, 4, 5, 6, 7, 8:
			r.books()
		}
	}
	return r.books()
}

func tick(at time.Time) json.RawMessage {
	return dt.Event(fmt.Sprint("tick", at.Unix()), "production.changed", at, `"site":"R","product":"petrol","rate":40`)
}

func wantSameContents(t *testing.T, got, want *state.State, at time.Time, told []json.RawMessage) {
	t.Helper()
	contents := func(s *state.State) (names []string, volumes []float64) {
		for i, stock := range s.Projection().Stocks {
			// A forecast's bias is learnt at each roll, and so depends on when those were.
			if got.Margins()[i].Bias == 0 && want.Margins()[i].Bias == 0 {
				names, volumes = append(names, stock.Site+" "+stock.Product), append(volumes, stock.At(at))
			}
		}
		for _, linefill := range s.Projection().Linefill(at) {
			for _, parcel := range linefill {
				if parcel.Volume > 0.01 {
					names, volumes = append(names, parcel.Product+" "+parcel.Batch), append(volumes, parcel.Volume)
				}
			}
		}
		return names, volumes
	}
	gotNames, gotVolumes := contents(got)
	names, volumes := contents(want)
	if !slices.Equal(gotNames, names) || !slices.EqualFunc(gotVolumes, volumes, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
		corrected := schedule.Diff(want.Schedule(), got.Schedule(), at.Add(-24*time.Hour), at)
		t.Log(asJSON(t, corrected), "\n", got.Scenario().Readings, "\n", want.Scenario().Readings)
		t.Fatalf("at %s\n got %q %.2f\nwant %q %.2f\nafter\n%s", at, gotNames, gotVolumes, names, volumes, strings.ReplaceAll(asJSON(t, told), "},{\"id", "}\n{\"id"))
	}
}

// Two keepers hear of the same day and a half. One hears it all at a restart, and answers once.
func TestTheSameEventsGiveTheSameStocksAndLinefill(t *testing.T) {
	for seed := range 2 * *orderSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			const age = 36 * time.Hour
			random, wall, now := rand.New(rand.NewPCG(seed, 11)), seed%2 == 1, dt.Start.Add(age)
			if wall {
				now = time.Now().Truncate(time.Second)
			}
			begin := func() (*rig, *state.State) {
				r := harbour(t, now.Add(-age))
				if wall {
					r.settings.Clock = config.WallClock
					r.ahead.Store(int64(-age - time.Hour))
				}
				first := r.start().books().State
				r.ahead.Store(0)
				r.send(tick(now))
				r.books()
				return r, first
			}
			calm, first := begin()
			told := slices.Concat(reports(random, first, now.Add(-age), now.Add(-25*time.Hour), 2), reports(random, first, now.Add(-23*time.Hour), now, 4))
			calm.stop()
			for _, event := range told {
				calm.send(event)
			}
			want := calm.start().books()
			pestered, _ := begin()
			told = shuffled(random, told)
			got := pestered.pester(random, told)
			if got.Published.Revision < want.Published.Revision+3 {
				t.Errorf("only %d revisions were published on the way", got.Published.Revision)
			}
			wantSameContents(t, got.State, want.State, now.Add(-time.Second), told)
		})
	}
}

// Once time passes, what was published has been carried out, and so matters. But
// only the last revision of each moment does, and not the order of what came before it.
func TestOnlyWhatWasInForceShapesThePast(t *testing.T) {
	for seed := range *orderSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random, r := rand.New(rand.NewPCG(seed, 12)), harbour(t, dt.Start).start()
			l := r.books()
			twin := l.State.Clone()
			for now := dt.Start; now.Before(dt.Start.Add(9 * 24 * time.Hour)); {
				since, reportedOn := now, l.Published
				now = now.Add(time.Duration(1+random.IntN(22)) * time.Hour)
				told := reports(random, l.State, since, now, 1)
				l = r.pester(random, append([]json.RawMessage{tick(now)}, shuffled(random, told)...))
				// A roll can get in before the tick, and drop a batch that the field then reports. That batch still counts.
				inForce := reportedOn
				for next := inForce; next.AsOf.Equal(since); next = dt.Must(r.Revision(t.Context(), next.Revision+1))(t) {
					inForce = next
				}
				for _, revision := range slices.Compact([]*schedule.Schedule{reportedOn, inForce}) {
					revision = revision.Clone()
					revision.Causes = twin.Pending()
					twin.Adopt(revision)
				}
				twin.Roll(now)
				for _, event := range shuffled(random, told) {
					_, _ = twin.Apply(dt.Must(events.Decode(event))(t)) // the keeper has rejected the same
				}
				wantSameContents(t, l.State, twin, now, told)
			}
		})
	}
}
