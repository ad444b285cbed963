// Package search anneals a plan of lots. Lots sit at absolute times on lanes
// that hold one at a time, so the rules of pipes and sites hold by
// construction, and a move prices again only the lots and tanks that it reaches.
package search

import (
	"math"
	"time"

	"github.com/linefill/linefill/state/network"
)

// second is a moment, counted from the scenario's start. Whole seconds keep
// the priced plan and the published one the same.
type second int32

// grade is a product, or past the products a nomination's share of one.
type grade int32

const (
	hour = 3600
	// slack is the simulator's tolerance on time.
	slack second = 2
	// tolerance is the simulator's on volume, dust what it drops from a pipe,
	// and trace the largest fault that a plan may keep.
	tolerance = 1.0
	dust      = 1e-3
	trace     = 0.025
	none      = -1
)

// Model is a scenario indexed for the search. It does not change once a search runs.
type Model struct {
	scenario *network.Scenario
	weights  network.Terms
	prices   prices
	horizon  second
	// step and origin are the grid that runs start and end on.
	step, origin second

	sites    []site
	pipes    []pipe
	tanks    []tank
	lineUps  []*lineUp
	services []*service
	// servicesOn lists them by lane.
	servicesOn [][]*service
	// books are the ledgers that follow the tanks; see ledger.go.
	books []book
	// lanes counts the pipes, then the pump slots, ships and blenders.
	lanes int32

	siteIndex, pipeIndex, productIndex map[string]int32
	products                           int32
	// productOf is by grade, tankAt by site and product, contacts by pair of products.
	productOf   []int32
	tankAt      []int32
	contacts    []contact
	nominations []*nomination
	// These find the service behind a line of a schedule.
	nominationIndex map[string]*nomination
	paths           map[string]*lineUp
	ships           map[string]*service
	conversions     map[[2]string]*service
	// cools and sized say that some product has a standing limit or a batch size.
	cools, sized bool

	agreed     *agreement
	labels     []string
	labelIndex map[string]int32
	scale      scale
}

// prices are the weights that the inner loop needs.
type prices struct {
	shortage, curtailment, band, target, reversal, stop float64
	demurrage, transmix, smallBatch, oddBatch           float64
	early, late, surge                                  float64
}

type site struct {
	*network.Site
	sends, receipts pool
	groups          []pool
	// shifts is the ledger of its shift changes, if they are priced.
	shifts       int32
	shiftWindows calendar
	peaks        []window
	pipes        []int32
}

type pipe struct {
	*network.Pipe
	from, to int32
	initial  line
	allowed  []bool
	ledger   int32
	// services are those that pump through it.
	services []*service
}

// contact is what it means for one product to follow another.
type contact struct {
	clash bool
	price float64
	// transmix is negative where the pipe's own figure holds.
	transmix float64
}

// NewModel indexes a valid scenario.
func NewModel(sc *network.Scenario) *Model {
	w := sc.Weights()
	m := &Model{
		scenario: sc, weights: w, step: 1, labels: []string{""}, labelIndex: map[string]int32{},
		paths: map[string]*lineUp{}, ships: map[string]*service{}, conversions: map[[2]string]*service{},
		horizon: second(time.Duration(sc.Horizon) / time.Second),
		lanes:   int32(len(sc.Pipes)),
		prices: prices{
			shortage: w[network.Shortage], curtailment: w[network.Curtailment], band: w[network.Band] / hour,
			target: w[network.Target], reversal: w[network.Reversal], stop: w[network.Stop],
			demurrage: w[network.DemurrageHour] / hour, transmix: w[network.Transmix],
			smallBatch: w[network.SmallBatch], oddBatch: w[network.OddBatch],
			early: w[network.EarlyHour] / hour, late: w[network.LateHour] / hour, surge: w[network.SurgeHour] / hour,
		},
	}
	if step := second(time.Duration(sc.Step) / time.Second); step > 1 {
		m.step = step
		m.origin = second(int64(sc.GridOrigin().Sub(sc.Start).Round(time.Second)/time.Second) % int64(step))
	}
	m.indexProducts()
	m.indexSites()
	m.indexTanks()
	m.indexPipes()
	m.indexLineUps()
	m.indexShips()
	m.indexConversions()
	m.indexNominations()
	m.indexFarms()
	m.fillPipes()
	m.servicesOn = make([][]*service, m.lanes)
	for i := range m.pipes {
		m.servicesOn[i] = m.pipes[i].services
	}
	for _, s := range m.services {
		if s.lineUp == nil {
			m.servicesOn[s.lane] = []*service{s}
		}
	}
	m.measure()
	return m
}

func (m *Model) indexProducts() {
	sc := m.scenario
	m.products = int32(len(sc.Products))
	m.productIndex = map[string]int32{}
	for i, p := range sc.Products {
		m.productIndex[p.ID] = int32(i)
		m.productOf = append(m.productOf, int32(i))
		m.cools = m.cools || p.MaxStanding > 0
		m.sized = m.sized || p.MinBatch > 0 || len(p.BatchSizes) > 0
	}
	m.contacts = make([]contact, m.products*m.products)
	for i := range m.contacts {
		m.contacts[i] = contact{price: m.weights[network.Interfaces], transmix: none}
	}
	both := func(pair [2]string) [2]*contact {
		a, b := m.productIndex[pair[0]], m.productIndex[pair[1]]
		return [2]*contact{m.contact(a, b), m.contact(b, a)}
	}
	for _, pair := range sc.Incompatible {
		for _, c := range both(pair) {
			c.clash = true
		}
	}
	for _, in := range sc.Interfaces {
		for _, c := range both(in.Products) {
			c.price, c.transmix = orElse(in.Cost, c.price), orElse(in.Transmix, c.transmix)
		}
	}
}

func (m *Model) contact(a, b int32) *contact { return &m.contacts[a*m.products+b] }

func (m *Model) indexSites() {
	sc := m.scenario
	m.siteIndex = map[string]int32{}
	m.sites = make([]site, len(sc.Sites))
	for i := range sc.Sites {
		m.siteIndex[sc.Sites[i].ID] = int32(i)
		m.sites[i] = site{Site: &sc.Sites[i], shifts: none}
	}
}

func (m *Model) indexPipes() {
	sc, zone := m.scenario, m.scenario.Zone()
	m.pipeIndex = map[string]int32{}
	m.pipes = make([]pipe, len(sc.Pipes))
	outlets, inlets := make([]int, len(m.sites)), make([]int, len(m.sites))
	for i := range sc.Pipes {
		p := &m.pipes[i]
		p.Pipe = &sc.Pipes[i]
		p.from, p.to, p.ledger = m.siteIndex[p.From], m.siteIndex[p.To], m.open(&pipeBook{m, int32(i)})
		m.pipeIndex[p.ID] = int32(i)
		for _, product := range sc.Products {
			p.allowed = append(p.allowed, p.Allows(product.ID))
		}
		m.sites[p.from].pipes = append(m.sites[p.from].pipes, int32(i))
		m.sites[p.to].pipes = append(m.sites[p.to].pipes, int32(i))
		outlets[p.from]++
		inlets[p.to]++
		if p.ReverseRate != nil {
			outlets[p.to]++
			inlets[p.from]++
		}
	}
	for i := range m.sites {
		s := &m.sites[i]
		s.sends, s.receipts = m.slots(s.MaxSends, outlets[i]), m.slots(s.MaxReceipts, inlets[i])
		for _, group := range s.PumpGroups {
			s.groups = append(s.groups, m.slots(&group.Count, outlets[i]))
		}
		s.peaks = m.windows(s.PeakHours, zone)
		if len(s.ShiftChanges) > 0 && m.weights[network.ShiftChange] != 0 {
			s.shifts = m.open(&shiftBook{m.weights[network.ShiftChange], int32(i)})
			s.shiftWindows = m.shiftCalendar(m.windows(s.ShiftChanges, zone))
		}
	}
}

// slots opens a pool of lanes for a limit, unless the site's pipes cannot exceed it.
func (m *Model) slots(limit *int, pipes int) pool {
	if limit == nil || *limit >= pipes {
		return pool{count: none}
	}
	return m.newPool(int32(*limit))
}

func (m *Model) newPool(count int32) pool {
	m.lanes += count
	return pool{first: m.lanes - count, count: count}
}

// fillPipes runs after the nominations have their grades.
func (m *Model) fillPipes() {
	for i := range m.pipes {
		p := &m.pipes[i]
		p.initial = line{forward: false, batchOf: none}
		for _, parcel := range p.Linefill {
			p.initial.admit(m.gradeOf(parcel.Product, parcel.Nomination), parcel.Volume)
		}
		var start line
		start.resume(&p.initial, p.Direction != network.Reverse)
		start.batchOf = none
		if !p.LastPumped.IsZero() {
			start.pumped, start.idleSince = true, second(math.Round(min(0, m.at(p.LastPumped))))
		}
		if p.OpenBatch != nil && m.sized {
			start.batchOf, start.batch = m.productIndex[p.OpenBatch.Product], p.OpenBatch.Volume
		}
		p.initial = start
	}
}

// at is a time in seconds from the start, kept well inside the range of a second.
func (m *Model) at(t time.Time) float64 {
	const far = 1 << 30
	return max(-far, min(far, t.Sub(m.scenario.Start).Seconds()))
}

// span is a period in seconds; an open end lies outside the horizon.
func (m *Model) span(p network.Period) (since, until float64) {
	since, until = math.Inf(-1), math.Inf(1)
	if !p.Since.IsZero() {
		since = m.at(p.Since)
	}
	if !p.Until.IsZero() {
		until = m.at(p.Until)
	}
	return since, until
}

func (m *Model) time(t second) time.Time {
	return m.scenario.Start.Add(time.Duration(t) * time.Second)
}

// onOrBefore and onOrAfter round to the step grid.
func (m *Model) onOrBefore(t second) second {
	if m.step == 1 {
		return t
	}
	return t - ((t-m.origin)%m.step+m.step)%m.step
}

func (m *Model) onOrAfter(t second) second { return m.onOrBefore(t + m.step - 1) }

func orElse(value *float64, fallback float64) float64 {
	if value == nil {
		return fallback
	}
	return *value
}
