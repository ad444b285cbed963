package model

import (
	"math"
	"time"

	"github.com/linefill/linefill/reschedule/internal/tuning"
	"github.com/linefill/linefill/state/network"
)

// Second is a moment, counted from the scenario's start. Whole seconds keep
// the priced plan and the published one the same.
type Second int32

// Grade is a product, or past the products a nomination's share of one.
type Grade int32

// Units and tolerances.
const (
	Hour = 3600
	// Slack is the simulator's tolerance on time.
	Slack = Second(network.TimeTolerance / time.Second)
	// Tolerance is the simulator's on volume, Dust what it drops from a pipe,
	// and Trace the largest fault that a plan may keep.
	Tolerance = network.VolumeTolerance
	Dust      = 1e-3
	Trace     = 0.025
	// Rounding is the most by which two volumes differ that count as equal.
	Rounding = 1e-7
	// None stands for a missing index or time.
	None = -1
)

// Model is a scenario indexed for the search. It does not change once a search runs.
type Model struct {
	Params   tuning.Params
	Scenario *network.Scenario
	weights  network.Terms
	Prices   Prices
	Horizon  Second
	// ReversalPause is how long a pipe must stand before it runs the other way.
	ReversalPause Second
	// Step and origin are the grid that runs start and end on.
	Step, origin Second

	Sites    []Site
	Pipes    []Pipe
	Tanks    []Tank
	lineUps  []*LineUp
	Services []*Service
	// ServicesOn lists them by lane.
	ServicesOn [][]*Service
	// Pricers price the accounts that follow the tanks. Those of pools come last, from FirstPool on.
	Pricers   []Pricer
	FirstPool int32
	// LaneCount counts the pipes, then the pump slots, ships and blenders.
	LaneCount int32

	siteIndex, pipeIndex, ProductIndex map[string]int32
	ProductCount                       int32
	// ProductOf is by grade, tankAt by site and product, contacts by pair of products.
	ProductOf   []int32
	tankAt      []int32
	contacts    []Contact
	Nominations []*Nomination
	// These find the service behind a line of a schedule.
	nominationIndex map[string]*Nomination
	paths           map[string]*LineUp
	Ships           map[string]*Service
	Conversions     map[[2]string]*Service
	// HasStandingLimits and HasBatchSizes say that some product has a standing limit or a batch size.
	HasStandingLimits, HasBatchSizes bool
	// HasTaps says that some line-up passes a site that strips or injects, HasSteadiness that
	// some pipe's flow is priced, and HasHydraulics that one has a power or a top rate by linefill.
	HasTaps, HasSteadiness, HasHydraulics bool
	// HasSlowTanks says that some physical tank has a limit on its rates.
	HasSlowTanks bool
	// Sequenced are the pipes with a fixed order of injection.
	Sequenced []int32
	// ShortagePrices is by account, and DueAccounts by tank; it is nil if nothing is due.
	ShortagePrices []float64
	DueAccounts    []int32
	unservedPrice  float64
	// alike lists the line-ups by path.
	alike map[int32][]*LineUp
	// retapped keeps the services that were made for the runs of a schedule.
	retapped map[string]*Service

	Labels     []string
	labelIndex map[string]int32
	Scale      Scale
}

// Prices are the weights that the inner loop needs.
type Prices struct {
	Shortage, Curtailment, Band, Target, Reversal, Stop float64
	demurrage, Transmix, SmallBatch, OddBatch           float64
	early, late, Surge                                  float64
}

// Site is a site with the lanes of its pumps.
type Site struct {
	*network.Site
	sends, receipts Slots
	groups          []Slots
	// Shifts is the account of its shift changes, if they are priced.
	Shifts       int32
	ShiftWindows Calendar
	peaks        []Window
	PipeIndexes  []int32
	// Supply is nil for a site that powers no pipe.
	Supply *Supply
}

// Pipe is a pipe with its first contents, and the products that it allows.
type Pipe struct {
	*network.Pipe
	FromSite, ToSite int32
	Initial          Linefill
	Allowed          []bool
	Account          int32
	// Services are those that pump through it.
	Services []*Service
	// Steadiness is the account of its flow, if that is priced, and Finishing
	// those that its sequence lets stand once it is finished.
	Steadiness int32
	Finishing  []int32
	// hydraulics are by direction and product, where the pipe has a power or a top rate by linefill.
	hydraulics [2][]Hydraulics
	// supplier is the site that powers it, or None for each run's origin.
	supplier int32
}

// Contact is what it means for one product to follow another.
type Contact struct {
	Clash bool
	Price float64
	// Transmix is negative where the pipe's own figure holds.
	Transmix float64
}

// New indexes a valid scenario.
func New(sc *network.Scenario, params tuning.Params) *Model {
	w := sc.Weights()
	m := &Model{
		Params: params, Scenario: sc, weights: w, Step: 1, Labels: []string{""}, labelIndex: map[string]int32{},
		alike: map[int32][]*LineUp{}, retapped: map[string]*Service{},
		paths: map[string]*LineUp{}, Ships: map[string]*Service{}, Conversions: map[[2]string]*Service{},
		Horizon:       Second(time.Duration(sc.Horizon) / time.Second),
		ReversalPause: Second(math.Ceil(time.Duration(sc.ReversalPause).Seconds())),
		LaneCount:     int32(len(sc.Pipes)),
		Prices: Prices{
			Shortage: w[network.Shortage], Curtailment: w[network.Curtailment], Band: w[network.Band] / Hour,
			Target: w[network.Target], Reversal: w[network.Reversal], Stop: w[network.Stop],
			demurrage: w[network.DemurrageHour] / Hour, Transmix: w[network.Transmix],
			SmallBatch: w[network.SmallBatch], OddBatch: w[network.OddBatch],
			early: w[network.EarlyHour] / Hour, late: w[network.LateHour] / Hour, Surge: w[network.SurgeHour] / Hour,
		},
	}
	if step := Second(time.Duration(sc.Step) / time.Second); step > 1 {
		m.Step = step
		m.origin = Second(int64(sc.GridOrigin().Sub(sc.Start).Round(time.Second)/time.Second) % int64(step))
	}
	m.indexProducts()
	m.indexSites()
	m.indexTanks()
	m.indexPipes()
	m.indexSteadiness()
	m.indexHydraulics()
	m.indexLineUps()
	m.indexShips()
	m.indexConversions()
	m.indexNominations()
	m.indexFarms()
	m.indexDeadlines()
	m.indexPools()
	m.indexShortagePrices()
	m.fillPipes()
	m.ServicesOn = make([][]*Service, m.LaneCount)
	for i := range m.Pipes {
		m.ServicesOn[i] = m.Pipes[i].Services
	}
	for _, s := range m.Services {
		if s.LineUp == nil {
			m.ServicesOn[s.Lane] = []*Service{s}
		}
	}
	m.measure()
	return m
}

func (m *Model) indexProducts() {
	sc := m.Scenario
	m.ProductCount = int32(len(sc.Products))
	m.ProductIndex = map[string]int32{}
	for i, p := range sc.Products {
		m.ProductIndex[p.ID] = int32(i)
		m.ProductOf = append(m.ProductOf, int32(i))
		m.HasStandingLimits = m.HasStandingLimits || p.MaxStanding > 0
		m.HasBatchSizes = m.HasBatchSizes || p.MinBatch > 0 || len(p.BatchSizes) > 0
	}
	m.contacts = make([]Contact, m.ProductCount*m.ProductCount)
	for i := range m.contacts {
		m.contacts[i] = Contact{Price: m.weights[network.Interfaces], Transmix: None}
	}
	both := func(pair [2]string) [2]*Contact {
		a, b := m.ProductIndex[pair[0]], m.ProductIndex[pair[1]]
		return [2]*Contact{m.Contact(a, b), m.Contact(b, a)}
	}
	for _, pair := range sc.Incompatible {
		for _, c := range both(pair) {
			c.Clash = true
		}
	}
	for _, in := range sc.Interfaces {
		for _, c := range both(in.Products) {
			c.Price, c.Transmix = OrElse(in.Cost, c.Price), OrElse(in.Transmix, c.Transmix)
		}
	}
}

// Contact is what it means for product b to follow a.
func (m *Model) Contact(a, b int32) *Contact { return &m.contacts[a*m.ProductCount+b] }

func (m *Model) indexSites() {
	sc := m.Scenario
	m.siteIndex = map[string]int32{}
	m.Sites = make([]Site, len(sc.Sites))
	for i := range sc.Sites {
		m.siteIndex[sc.Sites[i].ID] = int32(i)
		m.Sites[i] = Site{Site: &sc.Sites[i], Shifts: None}
	}
}

func (m *Model) indexPipes() {
	sc, zone := m.Scenario, m.Scenario.Zone()
	m.pipeIndex = map[string]int32{}
	m.Pipes = make([]Pipe, len(sc.Pipes))
	outlets, inlets := make([]int, len(m.Sites)), make([]int, len(m.Sites))
	for i := range sc.Pipes {
		p := &m.Pipes[i]
		p.Pipe = &sc.Pipes[i]
		p.FromSite, p.ToSite, p.Account = m.siteIndex[p.From], m.siteIndex[p.To], m.addPricer(&PipeRules{m, int32(i)})
		m.pipeIndex[p.ID] = int32(i)
		for _, product := range sc.Products {
			p.Allowed = append(p.Allowed, p.Allows(product.ID))
		}
		m.Sites[p.FromSite].PipeIndexes = append(m.Sites[p.FromSite].PipeIndexes, int32(i))
		m.Sites[p.ToSite].PipeIndexes = append(m.Sites[p.ToSite].PipeIndexes, int32(i))
		outlets[p.FromSite]++
		inlets[p.ToSite]++
		if p.ReverseRate != nil {
			outlets[p.ToSite]++
			inlets[p.FromSite]++
		}
	}
	for i := range m.Sites {
		s := &m.Sites[i]
		s.sends, s.receipts = m.slots(s.MaxSends, outlets[i]), m.slots(s.MaxReceipts, inlets[i])
		for _, group := range s.PumpGroups {
			s.groups = append(s.groups, m.slots(&group.Count, outlets[i]))
		}
		s.peaks = m.windows(s.PeakHours, zone)
		if len(s.ShiftChanges) > 0 && m.weights[network.ShiftChange] != 0 {
			s.Shifts = m.addPricer(&ShiftChanges{m.weights[network.ShiftChange], int32(i)})
			s.ShiftWindows = m.shiftCalendar(m.windows(s.ShiftChanges, zone))
		}
	}
}

// slots opens lanes for a limit, unless the site's pipes cannot exceed it.
func (m *Model) slots(limit *int, pipes int) Slots {
	if limit == nil || *limit >= pipes {
		return Slots{Count: None}
	}
	return m.newSlots(int32(*limit))
}

func (m *Model) newSlots(count int32) Slots {
	m.LaneCount += count
	return Slots{First: m.LaneCount - count, Count: count}
}

// fillPipes runs after the nominations have their grades.
func (m *Model) fillPipes() {
	for i := range m.Pipes {
		p := &m.Pipes[i]
		p.Initial = Linefill{Forward: false, BatchOf: None}
		for _, parcel := range p.Linefill {
			p.Initial.Admit(m.gradeOf(parcel.Product, parcel.Nomination), parcel.Volume)
		}
		var start Linefill
		start.Resume(&p.Initial, p.Direction != network.Reverse)
		start.BatchOf, start.Stood, start.Displaced = None, p.Stood.Hours()*Hour, p.Displaced
		if p.Sequence != nil {
			start.Position, start.Injected = p.Sequence.Position, p.Sequence.Injected
		}
		if !p.LastPumped.IsZero() {
			start.Pumped, start.IdleSince = true, Second(math.Round(min(0, m.Seconds(p.LastPumped))))
		}
		if p.OpenBatch != nil && m.HasBatchSizes {
			start.BatchOf, start.Batch = m.ProductIndex[p.OpenBatch.Product], p.OpenBatch.Volume
		}
		p.Initial = start
	}
}

// Seconds is a time in seconds from the start, kept well inside the range of a second.
func (m *Model) Seconds(t time.Time) float64 {
	const far = 1 << 30
	return max(-far, min(far, t.Sub(m.Scenario.Start).Seconds()))
}

// span is a period in seconds; an open end lies outside the horizon.
func (m *Model) span(p network.Period) (since, until float64) {
	since, until = math.Inf(-1), math.Inf(1)
	if !p.Since.IsZero() {
		since = m.Seconds(p.Since)
	}
	if !p.Until.IsZero() {
		until = m.Seconds(p.Until)
	}
	return since, until
}

// Time is the moment that a second stands for.
func (m *Model) Time(t Second) time.Time {
	return m.Scenario.Start.Add(time.Duration(t) * time.Second)
}

// OnOrBefore rounds down to the step grid, of which the start is always a point.
func (m *Model) OnOrBefore(t Second) Second {
	if m.Step == 1 {
		return t
	}
	before := t - ((t-m.origin)%m.Step+m.Step)%m.Step
	if t >= 0 {
		return max(0, before)
	}
	return before
}

// OnOrAfter rounds up to the step grid.
func (m *Model) OnOrAfter(t Second) Second {
	if t == 0 {
		return 0
	}
	return m.OnOrBefore(t + m.Step - 1)
}

// OrElse is an optional key's value, or the fallback if it is left out.
func OrElse(value *float64, fallback float64) float64 {
	if value == nil {
		return fallback
	}
	return *value
}

// UnservedPrice is the highest true price of leaving a volume unserved.
func (m *Model) UnservedPrice() float64 { return m.unservedPrice }

// Grain is the precision of volumes, so that a lot's runs add up exactly in print.
const Grain = 100

// FirstStart is the first moment at or after t at which a lot may start.
func (m *Model) FirstStart(t time.Time) Second {
	return min(m.Horizon, m.OnOrAfter(Second(math.Ceil(max(0, m.Seconds(t))))))
}
