package synthetic

import (
	"fmt"
	"slices"

	"github.com/linefill/linefill/state/network"
)

// regionPipes is the size of one region; a larger network is a chain of them.
const regionPipes = 30

var grades = []string{
	"gasoline", "diesel-s10", "jet", "naphtha", "ethanol", "diesel-s500", "kerosene", "premium-gasoline", "marine-diesel", "light-cycle-oil",
}

func (g *generator) layOut() {
	g.addProducts(min(3*len(grades), 3+g.Pipes*2/3))
	// A site's slate is what it can send: its own make, or what its pipes bring.
	slates := map[string][]string{}
	for left := g.Pipes; left > 0; left -= regionPipes {
		g.addRegion(min(left, regionPipes), slates)
	}
	g.addRoutes()
}

func (g *generator) addProducts(count int) {
	var sensitive, harmful []string
	for i := range count {
		grade := grades[i%len(grades)]
		id := grade
		if i >= len(grades) {
			id = fmt.Sprintf("%s-%d", grade, i/len(grades)+1)
		}
		g.sc.Products = append(g.sc.Products, network.Product{ID: id})
		switch grade {
		case "diesel-s10", "jet":
			sensitive = append(sensitive, id)
		case "naphtha", "ethanol":
			harmful = append(harmful, id)
		}
	}
	for _, a := range harmful {
		for _, b := range sensitive {
			g.sc.Incompatible = append(g.sc.Incompatible, [2]string{a, b})
		}
	}
}

// addRegion feeds each terminal from sites before it, and one of them by a
// trunk from the region before.
func (g *generator) addRegion(pipes int, slates map[string][]string) {
	first, count := len(g.sc.Sites), max(2, (pipes*14+29)/30+1)
	refineries := max(1, count/4)
	feeders := slices.Repeat([]int{1}, count-refineries)
	for range pipes - len(feeders) {
		feeders[g.random.IntN(len(feeders))]++
	}
	for range refineries {
		site := g.addSite("refinery")
		for _, product := range some(g.random, g.sc.Products, 3+g.random.IntN(3)) {
			slates[site] = append(slates[site], product.ID)
		}
	}
	for i, feeds := range feeders {
		site := g.addSite("terminal")
		for n := range feeds {
			from := first + g.random.IntN(refineries+i)
			if n == 0 && i < refineries {
				from = first + i
			} else if first > 0 && i == len(feeders)-1 && n == 0 {
				from = first - 1
			}
			palette := g.addPipe(g.sc.Sites[from].ID, site, slates[g.sc.Sites[from].ID])
			slates[site] = slices.Compact(slices.Sorted(slices.Values(append(slates[site], palette...))))
		}
	}
}

func (g *generator) addSite(kind string) string {
	site := network.Site{
		ID: fmt.Sprintf("N%d", len(g.sc.Sites)+1), Kind: kind, MaxSends: new(2 + g.random.IntN(2)), MaxReceipts: new(3),
		ShiftChanges: []network.DailyWindow{{Start: "07:00", End: "08:00"}, {Start: "15:00", End: "16:00"}, {Start: "23:00", End: "00:00"}},
	}
	if chance(g.random, 0.35) {
		site.PeakHours = []network.DailyWindow{{
			Start: "17:30", End: "20:30", Days: []string{"mon", "tue", "wed", "thu", "fri"}, Forbidden: chance(g.random, 0.6),
		}}
	}
	g.sc.Sites = append(g.sc.Sites, site)
	return site.ID
}

// addPipe returns the pipe's palette.
func (g *generator) addPipe(from, to string, slate []string) []string {
	palette := some(g.random, slate, 2+g.random.IntN(2))
	top := roundTo(between(g.random, 500, 1000), 50)
	// A short horizon gets short pipes, or nothing but linefill would arrive.
	volume := g.volume(between(g.random, 4000, 15000) * min(1, g.Horizon.Hours()/240))
	pipe := network.Pipe{
		ID: fmt.Sprintf("D%d", len(g.sc.Pipes)+1), From: from, To: to, Volume: volume,
		Rate: network.Range{Min: g.volume(250), Max: g.volume(top)}, PlugVolume: g.volume(200),
		Linefill: []network.Parcel{{Product: palette[0], Volume: volume}},
	}
	if chance(g.random, 0.15) {
		pipe.ReverseRate = &network.Range{Min: pipe.Rate.Min, Max: g.volume(top - 100)}
	}
	g.sc.Pipes, g.palettes = append(g.sc.Pipes, pipe), append(g.palettes, palette)
	return palette
}

// addRoutes continues some pipes by one or two more.
func (g *generator) addRoutes() {
	leaving := map[string][]*network.Pipe{}
	for i := range g.sc.Pipes {
		leaving[g.sc.Pipes[i].From] = append(leaving[g.sc.Pipes[i].From], &g.sc.Pipes[i])
	}
	for _, pipe := range g.sc.Pipes {
		route := network.Route{ID: fmt.Sprintf("R%d", len(g.sc.Routes)+1), From: pipe.From, Pipes: []string{pipe.ID}}
		for site := pipe.To; len(route.Pipes) < 3 && len(leaving[site]) > 0 && chance(g.random, 0.5); {
			next := pick(g.random, leaving[site])
			route.Pipes, site = append(route.Pipes, next.ID), next.To
		}
		if len(route.Pipes) > 1 {
			g.sc.Routes = append(g.sc.Routes, route)
		}
	}
}

// pump writes the hidden schedule: round after round, each pipe that has
// fallen idle may get another lot, for about half of its time in all.
func (g *generator) pump() {
	d := newDispatcher(g.sc)
	beginning := make([][]*network.LineUp, len(g.sc.Pipes))
	for i := range d.lineUps {
		first := d.lineUps[i].Legs[0].Pipe
		beginning[first] = append(beginning[first], &d.lineUps[i])
	}
	lotHours := min(20, g.Horizon.Hours()/6)
	round := int(lotHours * hour / 2)
	for now := 0; now < d.clock.horizon; now += round {
		for _, pipe := range g.random.Perm(len(g.sc.Pipes)) {
			if d.freeAt[pipe] > now || now > 0 && !chance(g.random, 0.4) {
				continue
			}
			for range 4 {
				l := lot{lineUp: pick(g.random, beginning[pipe]), product: pick(g.random, g.palettes[pipe]), release: now + g.random.IntN(round)}
				if !l.lineUp.Legs[0].Forward && chance(g.random, 0.9) {
					continue
				}
				rates, _ := g.sc.Rates(l.lineUp, l.product)
				if l.volume = figures(rates.Max * lotHours * between(g.random, 0.5, 1.5)); g.Step > 0 {
					l = d.wholeSteps(l)
				}
				if d.send(l) {
					break
				}
			}
		}
		d.undo = nil
	}
	g.hidden = d.schedule()
}
