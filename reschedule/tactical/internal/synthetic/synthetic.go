// Package synthetic makes up outlooks of the size that Aizemberg et al. solved:
// LPG at 16 sites from August to October, moved by pipe and ship. Their data
// is not public, so every number here is invented.
package synthetic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
	"github.com/linefill/linefill/state/network"
)

const (
	product = "lpg"
	// Ports lie along a coast in the order of their numbers. The first of each
	// three supplies, and the inland sites hang on the ports by pipe.
	ports  = 9
	inland = 7
)

type generator struct {
	*rand.Rand
	file *outlook.File
}

// Generate gives the same outlook for the same seed.
func Generate(seed uint64) *outlook.File {
	g := generator{rand.New(rand.NewPCG(seed, 16)), &outlook.File{
		Format: outlook.Format, Name: fmt.Sprintf("synthetic-%d", seed),
		Start:     time.Date(2027, time.August, 1, 0, 0, 0, 0, time.UTC),
		Penalties: outlook.Penalties{OperatingPenalty: new(1.0), PhysicalPenalty: new(5.0)},
		// As in the paper's model, a pipe's capacity is checked by the month.
		PipeWindow: new(network.Duration(31 * outlook.Day)),
		Products:   []outlook.Product{{ID: product}},
	}}
	g.addSites()
	g.addVoyages()
	g.addPipes()
	return g.file
}

func (g generator) between(low, high, step float64) float64 {
	return math.Round((low+(high-low)*g.Float64())/step) * step
}

func site(i int) string {
	if i < ports {
		return fmt.Sprintf("port-%d", i+1)
	}
	return fmt.Sprintf("inland-%d", i-ports+1)
}

func supplies(i int) bool { return i < ports && i%3 == 0 || i >= ports+inland-2 }

// addSites shares out each month's demand among the suppliers, so that the country is in balance.
func (g generator) addSites() {
	sizes := make([]float64, ports+inland)
	var supply float64
	for i := range sizes {
		if sizes[i] = g.between(12000, 30000, 100); supplies(i) {
			supply += sizes[i]
		}
		g.addTank(i)
	}
	for _, month := range []string{"2027-08", "2027-09", "2027-10"} {
		var demand float64
		for i, size := range sizes {
			if !supplies(i) {
				volume := g.between(0.8*size, 1.2*size, 100)
				demand += volume
				g.file.Demand = append(g.file.Demand, outlook.Flow{Site: site(i), Product: product, Volume: &volume, Month: month})
			}
		}
		for i, size := range sizes {
			if supplies(i) {
				volume := math.Round(demand * size / supply)
				g.file.Production = append(g.file.Production, outlook.Flow{Site: site(i), Product: product, Volume: &volume, Month: month})
			}
		}
	}
}

func (g generator) addTank(i int) {
	entry, capacity := outlook.Site{ID: site(i)}, g.between(12000, 18000, 500)
	if i < ports {
		entry.MaxCalls, capacity = new(8), g.between(18000, 26000, 500)
	}
	if supplies(i) {
		capacity *= 1.5
		if i < ports {
			entry.MaxCalls = new(14)
		}
	}
	g.file.Sites = append(g.file.Sites, entry)
	g.file.Tanks = append(g.file.Tanks, outlook.Tank{
		Site: site(i), Product: product, Stock: g.between(0.4*capacity, 0.65*capacity, 100),
		Limits: outlook.Limits{Heel: new(capacity / 10), Min: new(capacity / 5), Max: new(capacity * 17 / 20), Capacity: &capacity},
	})
}

// addVoyages joins each supplying port to every other port. The cost of a
// voyage is mostly fixed, so a larger lot is cheaper by volume.
func (g generator) addVoyages() {
	for from := 0; from < ports; from += 3 {
		for to := range ports {
			if supplies(to) {
				continue
			}
			hours := g.between(14, 20, 1) * math.Abs(float64(to-from))
			g.addRoute(outlook.Arc{
				Mode: outlook.Ship, From: site(from), To: site(to), Transit: network.Duration(time.Duration(hours) * time.Hour),
				FixedCost: 15000 + 300*hours, Cost: 1,
			}, 4000, 8000, 12000)
		}
	}
}

// addPipes feeds each inland market from a port, and joins each inland refinery to two ports.
func (g generator) addPipes() {
	pipe := func(from, to int) {
		g.addRoute(outlook.Arc{
			Mode: outlook.Pipe, From: site(from), To: site(to),
			Volume: g.between(2000, 8000, 100), Rate: g.between(110, 180, 5), FixedCost: 2000, Cost: g.between(1, 2, 0.25),
		}, 3000, 6000, 10000)
	}
	order := g.Perm(ports)
	for i := ports; i < ports+inland; i++ {
		if !supplies(i) {
			pipe(order[i-ports], i)
			continue
		}
		base := 3 * (i - ports - inland + 2)
		pipe(i, base)
		pipe(i, base+1+g.IntN(2))
	}
}

func (g generator) addRoute(arc outlook.Arc, volumes ...float64) {
	arc.ID = arc.From + "_" + arc.To
	route := outlook.Route{ID: arc.ID, From: arc.From, Arcs: []string{arc.ID}}
	for _, volume := range volumes {
		route.Lots = append(route.Lots, outlook.LotSize{Volume: volume})
	}
	g.file.Arcs, g.file.Routes = append(g.file.Arcs, arc), append(g.file.Routes, route)
}
