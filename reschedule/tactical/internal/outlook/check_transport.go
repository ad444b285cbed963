package outlook

import (
	"slices"
	"time"

	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/network"
)

func (c *checker) arc(at string, arc *Arc) {
	known := c.refer(at+".mode", names{"mode", []string{Pipe, Ship, Rail, Barge, Road}}, arc.Mode) >= 0
	c.refer(at+".from", c.sites, arc.From)
	if c.refer(at+".to", c.sites, arc.To) >= 0 && arc.From == arc.To {
		c.Errorf(at+".to", "an arc must join two different sites")
	}
	switch {
	case arc.Mode == Pipe:
		c.pipe(at, arc)
	case known && (arc.Volume != 0 || arc.Rate != 0 || arc.ReverseRate != 0):
		c.Errorf(at, "only a pipe has a volume and rates; give a %s arc its transit and capacity", arc.Mode)
	}
	c.duration(at+".transit", time.Duration(arc.Transit))
	c.number(at+".capacity", arc.Capacity)
	c.number(at+".cost", &arc.Cost)
	c.number(at+".fixed_cost", &arc.FixedCost)
	each(at+".product_costs", arc.ProductCosts, func(at string, own *network.ProductCost) {
		c.refer(at+".product", c.products, own.Product)
		c.number(at+".cost", &own.Cost)
	})
	seen := map[string]bool{}
	each(at+".by_month", arc.ByMonth, func(at string, change *MonthCapacity) {
		c.month(at+".month", change.Month, seen)
		c.number(at+".capacity", &change.Capacity)
	})
}

func (c *checker) pipe(at string, arc *Arc) {
	c.number(at+".volume", &arc.Volume)
	if arc.Rate == 0 {
		c.Errorf(at, "a pipe needs a rate")
	} else {
		c.positive(at+".rate", &arc.Rate)
	}
	if arc.ReverseRate != 0 {
		c.positive(at+".reverse_rate", &arc.ReverseRate)
	}
	if arc.Transit != 0 {
		c.Errorf(at+".transit", "a pipe's transit follows from its volume and rate")
	}
}

// path is where a route ends, and its slowest pipe's rate and its pipes' volume; zero if it is broken.
type path struct {
	to           string
	rate, volume float64
}

func (c *checker) transport() {
	paths := make([]path, len(c.file.Routes))
	for i := range c.file.Routes {
		paths[i] = c.route(item("routes", i), &c.file.Routes[i])
	}
	seen := map[string]bool{}
	each("committed", c.file.Committed, func(at string, lot *Committed) {
		if lot.ID != "" && c.name(at+".id", lot.ID) && seen[lot.ID] {
			c.Errorf(at+".id", "the lot %s is defined twice", text.Quote(lot.ID))
		}
		seen[lot.ID] = true
		if lot.Departure.Sub(c.file.Start).Abs() > 3*maxTime {
			c.Errorf(at+".departure", "is more than three years from the start")
		}
		c.refer(at+".product", c.products, lot.Product)
		if r := c.refer(at+".route", c.routes, lot.Route); r >= 0 {
			c.lotVolume(at+".volume", lot.Volume, paths[r])
			c.carries(at+".product", &c.file.Routes[r], paths[r], lot.Product)
		}
	})
}

func (c *checker) route(at string, route *Route) path {
	if !c.atMost(at+".arcs", len(route.Arcs), maxPerRoute) || !c.atMost(at+".lots", len(route.Lots), maxPerRoute) {
		return path{}
	}
	way := c.follow(at, route)
	c.referAll(at+".products", c.products, route.Products)
	for i, product := range route.Products {
		c.carries(item(at+".products", i), route, way, product)
	}
	atBothEnds := func(product string) bool {
		return c.tanks[[2]string{route.From, product}] && c.tanks[[2]string{way.to, product}]
	}
	if way.to != "" && len(route.Products) == 0 && !slices.ContainsFunc(c.products.ids, atBothEnds) {
		c.Errorf(at, "no product has a tank at both %s and %s", text.Quote(route.From), text.Quote(way.to))
	}
	if len(route.Lots) == 0 {
		c.Errorf(at+".lots", "a route needs at least one lot size")
	}
	each(at+".lots", route.Lots, func(at string, size *LotSize) {
		c.lotVolume(at+".volume", size.Volume, way)
		c.number(at+".cost", size.Cost)
		c.referAll(at+".products", c.products, size.Products)
		seen := map[string]bool{}
		each(at+".months", size.Months, func(at string, month *string) { c.month(at, *month, seen) })
	})
	return way
}

func (c *checker) follow(at string, route *Route) path {
	if len(route.Arcs) == 0 {
		c.Errorf(at+".arcs", "a route needs at least one arc")
	}
	c.referAll(at+".arcs", c.arcs, route.Arcs)
	if c.refer(at+".from", c.sites, route.From) < 0 || len(route.Arcs) == 0 {
		return path{}
	}
	way, visited := path{to: route.From}, []string{route.From}
	for i, id := range route.Arcs {
		a := slices.Index(c.arcs.ids, id)
		if a < 0 || !c.step(item(at+".arcs", i), &way, &c.file.Arcs[a]) {
			return path{}
		}
		if slices.Contains(visited, way.to) {
			c.Errorf(item(at+".arcs", i), "the route comes back to %s", text.Quote(way.to))
			return path{}
		}
		visited = append(visited, way.to)
	}
	return way
}

func (c *checker) step(at string, way *path, arc *Arc) bool {
	rate := arc.Rate
	switch {
	case !slices.Contains(c.sites.ids, arc.From) || !slices.Contains(c.sites.ids, arc.To):
		return false // reported at the arc
	case arc.From == way.to:
		way.to = arc.To
	case arc.To != way.to:
		c.Errorf(at, "the arc %s does not touch %s, where the route has got to", text.Quote(arc.ID), text.Quote(way.to))
		return false
	case arc.Mode == Pipe && arc.ReverseRate == 0:
		c.Errorf(at, "the pipe %s has no reverse_rate, so it cannot run from %s", text.Quote(arc.ID), text.Quote(way.to))
		return false
	default:
		way.to, rate = arc.From, arc.ReverseRate
	}
	if way.volume += arc.Volume; rate > 0 && (way.rate == 0 || rate < way.rate) {
		way.rate = rate
	}
	return true
}

func (c *checker) lotVolume(at string, volume float64, way path) {
	c.positive(at, &volume)
	if way.rate > 0 && (volume+way.volume)/way.rate > maxTime.Hours() {
		c.Errorf(at, "this lot would be in the route's pipes for more than %d days", maxTime/Day)
	}
}

func (c *checker) carries(at string, route *Route, way path, product string) {
	c.needTank(at, route.From, product)
	c.needTank(at, way.to, product)
	if slices.Contains(c.products.ids, product) && !route.Carries(product) {
		c.Errorf(at, "the route %s does not carry %s", text.Quote(route.ID), text.Quote(product))
	}
}
