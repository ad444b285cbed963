package flow

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/internal/moment"
	"github.com/linefill/linefill/state/internal/tankage"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// PhysicalStock is the projection of one physical tank.
type PhysicalStock struct {
	Tag string
	// Curve is as a Stock's.
	Curve []Point
	// Duties are what it does, in time order.
	Duties []TankDuty
}

// At is the tank's volume at a moment; at that of a reading, the one measured.
func (s *PhysicalStock) At(t time.Time) float64 { return (&Stock{Curve: s.Curve}).At(t) }

// TankDuty is an assignment as it is carried out, or one that the simulator made where the schedule has none.
type TankDuty struct {
	schedule.Assignment
	Product string  `json:"product"`
	Volume  float64 `json:"volume"`
	// After is the tank that had the duty before, if that was another: this is then a switch.
	After string `json:"after,omitempty"`
	// order is its precedence among those that start together.
	order int
}

// Fills reports whether the duty brings product in.
func (d *TankDuty) Fills() bool { return dutyOf(d.Duty).Fills() }

// Switches counts the times that a duty goes to another physical tank.
func (r *Report) Switches() int {
	count := 0
	for i := range r.PhysicalStocks {
		for _, d := range r.PhysicalStocks[i].Duties {
			if d.After != "" {
				count++
			}
		}
	}
	return count
}

// listPhysicalStocks gathers each tank's curve and duties from the pools that it was in.
func (sim *simulation) listPhysicalStocks() {
	if len(sim.sc.PhysicalTanks) == 0 {
		return
	}
	stocks := make([]PhysicalStock, len(sim.sc.PhysicalTanks))
	for _, index := range slices.Sorted(maps.Keys(sim.pools)) {
		p := sim.pools[index]
		var last [tankage.Duties]string
		for n, use := range p.outcome.Uses {
			a, lasts := sim.assignmentOf(p, use.Assignment)
			if !lasts {
				continue
			}
			d := TankDuty{Assignment: a, Product: sim.sc.Tanks[index].Product, Volume: use.Volume, order: n}
			if last[use.Duty] != a.Tank {
				d.After, last[use.Duty] = last[use.Duty], a.Tank
			}
			own := &stocks[p.physical[use.Tank]]
			own.Duties = append(own.Duties, d)
		}
	}
	for i := range stocks {
		s, tank := &stocks[i], &sim.sc.PhysicalTanks[i]
		for _, t := range sim.tenures[i] {
			if t.outcome != nil {
				s.Curve = append(s.Curve, sim.points(t.outcome.Levels[t.tank])...)
			}
		}
		s.Tag = tank.Tag
		if len(s.Curve) == 0 {
			s.Curve = []Point{{sim.sc.Start, tank.Stock}}
		}
		slices.SortStableFunc(s.Duties, func(a, b TankDuty) int { return a.Start.Compare(b.Start) })
	}
	sim.report.PhysicalStocks = stocks
}

// assignmentOf rounds up to whole seconds, so that a tank is full or empty just before its assignment ends.
func (sim *simulation) assignmentOf(p *pool, a tankage.Assignment) (schedule.Assignment, bool) {
	second := func(hours float64) time.Time {
		return sim.sc.Start.Add(time.Duration(math.Ceil(hours*3600-1e-3)) * time.Second)
	}
	written := schedule.Assignment{Tank: sim.sc.PhysicalTanks[p.physical[a.Tank]].Tag, Duty: dutyNames[a.Duty], Start: second(a.Start), End: second(a.End)}
	return written, written.End.After(written.Start)
}

// AssignOptions says how freely Assign may choose.
type AssignOptions struct {
	// Since is the end of the past. Before Frozen, an assignment only changes to avoid a loss or a fault.
	Since, Frozen time.Time
	// Effort scales the search. At 1 it takes a few milliseconds for each product at a site; at 0 there is none,
	// and tanks are taken as the simulator takes them.
	Effort float64
	// Spare, if set, says how long before they are drawn the tanks of a product should be certified, where that loses nothing.
	Spare func(site, product string) time.Duration
}

// prepare tells a pool what is asked of it, and returns when its assignments cease to be frozen.
func (o AssignOptions) prepare(sim *simulation, index int) (frozen float64) {
	if tank := &sim.sc.Tanks[index]; o.Spare != nil {
		sim.pools[index].Spare = o.Spare(tank.Site, tank.Product).Hours()
	}
	return max(sim.since, sim.hoursOr(o.Frozen, sim.since))
}

// Passes through the horizon that an effort of 1 stands for.
const (
	passesOnLosses   = 1000
	passesOnSwitches = 60
)

// Assign returns s with a physical tank for all that flows from Since on,
// chosen for the least shortage and then for few switches. It keeps the
// assignments that s has, as far as they can be carried out without a loss.
// The result has no fault in its assignments, but it may move what no tank
// can take or give. Without physical tanks or assignments it is s itself.
func Assign(sc *network.Scenario, s *schedule.Schedule, o AssignOptions) *schedule.Schedule {
	if s == nil || len(sc.PhysicalTanks) == 0 && len(s.Assignments) == 0 {
		return s
	}
	sim := replay(sc, s, o.Since)
	effort := tankage.Effort{OnLosses: int(o.Effort * passesOnLosses), OnSwitches: int(o.Effort * passesOnSwitches)}
	chosen := &schedule.Schedule{}
	for _, index := range slices.Sorted(maps.Keys(sim.pools)) {
		p, frozen := sim.pools[index], o.prepare(sim, index)
		for _, use := range p.Assign(p.assignments, frozen, effort).Uses {
			if a, lasts := sim.assignmentOf(p, use.Assignment); lasts {
				chosen.Assignments = append(chosen.Assignments, a)
			}
		}
	}
	return withFuture(s, chosen, cmp.Or(o.Since, sc.Start))
}

// Complete returns s with its assignments from since on as its report says that they are carried out.
func Complete(s *schedule.Schedule, report *Report, since time.Time) *schedule.Schedule {
	var duties []TankDuty
	for i := range report.PhysicalStocks {
		duties = append(duties, report.PhysicalStocks[i].Duties...)
	}
	slices.SortStableFunc(duties, func(a, b TankDuty) int { return a.order - b.order })
	done := &schedule.Schedule{}
	for _, d := range duties {
		done.Assignments = append(done.Assignments, d.Assignment)
	}
	return withFuture(s, done, since)
}

func withFuture(s, chosen *schedule.Schedule, since time.Time) *schedule.Schedule {
	past, _ := (&schedule.Schedule{Assignments: s.Assignments}).Split(since)
	_, rest := chosen.Split(since)
	assigned := s.Clone()
	assigned.Assignments = schedule.Join(past, rest).Assignments
	return assigned
}

// carryPhysicalTanks writes in each tank's product, volume and last filling at the cut.
func (sim *simulation) carryPhysicalTanks(cut *network.Scenario) {
	over := func(p network.Period) bool { return !p.Until.IsZero() && !p.Until.After(cut.Start) }
	for i := range cut.PhysicalTanks {
		tank, stock := &cut.PhysicalTanks[i], &sim.report.PhysicalStocks[i]
		tank.Stock, tank.Level = snap(stock.At(cut.Start), 0, tank.Heel, tank.Capacity), nil
		tank.Product = sim.sc.ProductIn(&sim.sc.PhysicalTanks[i], cut.Start)
		tank.OutOfService, tank.OffSpec = slices.DeleteFunc(tank.OutOfService, over), slices.DeleteFunc(tank.OffSpec, over)
	}
	for index, p := range sim.pools {
		sum := &cut.Tanks[index]
		sum.Stock, sum.Heel, sum.Capacity = 0, 0, 0 // its last tank may have changed product
		for n, hours := range p.outcome.Filled {
			if tank := &cut.PhysicalTanks[p.physical[n]]; tank.Rest() > 0 && hours > 0 {
				tank.Filled = moment.Later(tank.Filled, moment.Earlier(sim.time(hours), cut.Start))
			}
		}
	}
	cut.TankReadings = slices.DeleteFunc(cut.TankReadings, func(r network.TankReading) bool { return !r.Time.After(cut.Start) })
	cut.SumPhysicalTanks()
}
