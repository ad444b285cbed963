package synthetic

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

const hour = 3600

type tankKey struct{ site, product string }

// lot is a batch to be pumped.
type lot struct {
	lineUp  *network.LineUp
	product string
	volume  float64
	// release is the earliest start, in seconds.
	release int
	// nomination, if set, must be delivered whole at the end of the line-up.
	nomination string
}

// dispatcher appends lots to a schedule, each as early as its pipes and sites
// allow. It keeps every rule but those on tank levels.
type dispatcher struct {
	sc      *network.Scenario
	clock   clock
	lineUps []network.LineUp
	// tanks is nil when tanks will be built wherever a product goes.
	tanks   map[tankKey]bool
	clashes map[[2]string]bool
	sites   map[string]*siteDiaries
	outages []diary

	// fills run from each pipe's From end to its To end.
	fills   [][]parcel
	freeAt  []int
	runs    []schedule.Run
	batches int
	// undo takes back each change, the last one first.
	undo []func()
}

type siteDiaries struct {
	*network.Site
	sends, receipts, peaks diary
	groups                 []diary
}

func newDispatcher(sc *network.Scenario) *dispatcher {
	d := &dispatcher{
		sc: sc, lineUps: sc.LineUps(), clashes: map[[2]string]bool{}, sites: map[string]*siteDiaries{},
		outages: make([]diary, len(sc.Pipes)), fills: make([][]parcel, len(sc.Pipes)), freeAt: make([]int, len(sc.Pipes)),
	}
	d.clock = clock{grid: 60, horizon: d.seconds(sc.End())}
	if sc.Step > 0 {
		d.clock.grid, d.clock.offset = int(time.Duration(sc.Step)/time.Second), d.seconds(sc.GridOrigin())
	}
	for _, pair := range sc.Incompatible {
		d.clashes[pair], d.clashes[[2]string{pair[1], pair[0]}] = true, true
	}
	if len(sc.Tanks) > 0 {
		d.tanks = map[tankKey]bool{}
	}
	for _, tank := range sc.Tanks {
		d.tanks[tankKey{tank.Site, tank.Product}] = true
	}
	for i := range sc.Sites {
		d.sites[sc.Sites[i].ID] = d.newSiteDiaries(&sc.Sites[i])
	}
	for i, pipe := range sc.Pipes {
		for _, p := range pipe.Linefill {
			d.fills[i] = append(d.fills[i], parcel{product: p.Product, volume: p.Volume})
		}
		d.outages[i].limit = 1
		for _, o := range sc.Outages {
			if o.Pipe == pipe.ID {
				d.outages[i].taken = append(d.outages[i].taken, d.interval(o.Period))
			}
		}
	}
	return d
}

func (d *dispatcher) newSiteDiaries(site *network.Site) *siteDiaries {
	limited := func(limit *int) diary {
		if limit == nil {
			return diary{limit: math.MaxInt}
		}
		return diary{limit: *limit}
	}
	diaries := &siteDiaries{Site: site, sends: limited(site.MaxSends), receipts: limited(site.MaxReceipts), peaks: diary{limit: 1}}
	for _, group := range site.PumpGroups {
		diaries.groups = append(diaries.groups, diary{limit: group.Count})
	}
	for _, peak := range site.PeakHours {
		if !peak.Forbidden {
			continue
		}
		for _, p := range peak.Occurrences(d.sc.Zone(), d.sc.Start, d.sc.End()) {
			diaries.peaks.taken = append(diaries.peaks.taken, d.interval(p))
		}
	}
	return diaries
}

func (d *dispatcher) seconds(t time.Time) int { return int(t.Sub(d.sc.Start) / time.Second) }

func (d *dispatcher) time(seconds int) time.Time {
	return d.sc.Start.Add(time.Duration(seconds) * time.Second)
}

func (d *dispatcher) interval(p network.Period) interval {
	found := interval{0, d.clock.horizon}
	if !p.Since.IsZero() {
		found.start = d.seconds(p.Since)
	}
	if !p.Until.IsZero() {
		found.end = d.seconds(p.Until)
	}
	return found
}

func (d *dispatcher) hasTank(site, product string) bool {
	return d.tanks == nil || d.tanks[tankKey{site, product}]
}

// send pumps a lot, if no rule stands in its way and the horizon has room.
func (d *dispatcher) send(l lot) bool {
	rates, possible := d.sc.Rates(l.lineUp, l.product)
	if !possible || !d.hasTank(l.lineUp.From, l.product) {
		return false
	}
	trial := d.try(l)
	seconds := int(math.Ceil(l.volume/rates.Max*hour/float64(d.clock.grid)-1e-9)) * d.clock.grid
	if trial.blocked() || seconds == 0 || l.volume/float64(max(1, seconds-1))*hour < rates.Min {
		return false
	}
	used, closed := d.diaries(l)
	start := l.release
	for _, leg := range l.lineUp.Legs {
		start = max(start, d.freeAt[leg.Pipe])
	}
	intervals := d.clock.fit(slices.Concat(used, closed), start, seconds)
	if intervals == nil {
		return false
	}
	for _, diary := range used {
		assign(d, &diary.taken, append(diary.taken, intervals...))
	}
	for i, leg := range l.lineUp.Legs {
		assign(d, &d.fills[leg.Pipe], trial.fills[i])
		assign(d, &d.freeAt[leg.Pipe], intervals[len(intervals)-1].end)
	}
	d.write(l, intervals, seconds)
	return true
}

// diaries lists what a lot takes up, and what only has to be open for it.
func (d *dispatcher) diaries(l lot) (used, closed []*diary) {
	origin := d.sites[l.lineUp.From]
	used = []*diary{&origin.sends, &d.sites[l.lineUp.To].receipts}
	for i := range origin.PumpGroups {
		if origin.PumpGroups[i].Serves(d.sc.Pipes[l.lineUp.Legs[0].Pipe].ID, l.product) {
			used = append(used, &origin.groups[i])
		}
	}
	closed = []*diary{&origin.peaks}
	for _, leg := range l.lineUp.Legs {
		closed = append(closed, &d.outages[leg.Pipe])
	}
	return used, closed
}

func (d *dispatcher) write(l lot, intervals []interval, seconds int) {
	assign(d, &d.batches, d.batches+1)
	elapsed, pumped := 0, 0.0
	for _, during := range intervals {
		elapsed += during.end - during.start
		volume := roundTo(l.volume*float64(elapsed)/float64(seconds)-pumped, 0.01)
		pumped += volume
		assign(d, &d.runs, append(d.runs, schedule.Run{
			Batch: fmt.Sprintf("B%d", d.batches), Product: l.product, From: l.lineUp.From, Pipes: d.pipeIDs(l.lineUp),
			Start: d.time(during.start), End: d.time(during.end), Volume: volume, Nomination: l.nomination,
		}))
	}
}

func (d *dispatcher) pipeIDs(l *network.LineUp) []string {
	ids := make([]string, len(l.Legs))
	for i, leg := range l.Legs {
		ids[i] = d.sc.Pipes[leg.Pipe].ID
	}
	return ids
}

// assign changes a field of the dispatcher so that attempt can take it back.
func assign[T any](d *dispatcher, field *T, value T) {
	old := *field
	d.undo = append(d.undo, func() { *field = old })
	*field = value
}

// attempt takes back all that do has sent, unless it succeeds.
func (d *dispatcher) attempt(do func() bool) bool {
	mark := len(d.undo)
	if do() {
		return true
	}
	for _, undo := range slices.Backward(d.undo[mark:]) {
		undo()
	}
	d.undo = d.undo[:mark]
	return false
}

func (d *dispatcher) schedule() *schedule.Schedule {
	s := &schedule.Schedule{Format: schedule.Format, Runs: append([]schedule.Run{}, d.runs...)}
	s.Sort()
	return s
}

// roundTo divides by the reciprocal of a small unit, which gives the shortest decimal.
func roundTo(value, unit float64) float64 {
	if unit < 1 {
		return math.Round(value/unit) / math.Round(1/unit)
	}
	return math.Round(value/unit) * unit
}
