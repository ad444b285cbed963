package outlook

import (
	"slices"
	"time"

	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/datafile"
)

func check(file *File, source *datafile.File) {
	c := &checker{File: source, file: file, tanks: map[[2]string]bool{}}
	c.heading()
	if !c.sizes() {
		return
	}
	c.products = define(c, "products", "product", file.Products, func(p Product) string { return p.ID })
	c.sites = define(c, "sites", "site", file.Sites, func(s Site) string { return s.ID })
	c.arcs = define(c, "arcs", "arc", file.Arcs, func(a Arc) string { return a.ID })
	c.routes = define(c, "routes", "route", file.Routes, func(r Route) string { return r.ID })
	each("sites", file.Sites, c.site)
	each("tanks", file.Tanks, c.tank)
	each("groups", file.Groups, c.group)
	each("production", file.Production, c.flow)
	each("demand", file.Demand, c.flow)
	each("arcs", file.Arcs, c.arc)
	c.transport()
}

func each[T any](key string, list []T, check func(at string, entry *T)) {
	for i := range list {
		check(item(key, i), &list[i])
	}
}

func (c *checker) heading() {
	f := c.file
	if f.Format != Format {
		c.Errorf("format", "this linefill reads format %d, not %d", Format, f.Format)
	}
	c.name("name", f.Name)
	if year := f.Start.Year(); year < 1970 || year > 2200 {
		c.Errorf("start", "must lie between the years 1970 and 2200")
	}
	if _, err := time.LoadLocation(f.Timezone); err != nil || f.Timezone == "Local" {
		c.Errorf("timezone", "%s is not a time zone such as America/Sao_Paulo", text.Quote(f.Timezone))
	}
	c.refer("volume_unit", names{"unit", []string{"m3", "bbl"}}, f.Unit())
	if months := f.MonthCount(); months < 1 || months > MaxMonths {
		c.Errorf("months", "%d is not between 1 and %d", months, MaxMonths)
	}
	c.days("sub_period", span(f.SubPeriod, Day))
	c.days("pipe_window", span(f.PipeWindow, Day))
	c.duration("notice", f.NoticeTime())
	c.penalties("", f.Penalties)
}

func (c *checker) sizes() bool {
	f := c.file
	return !slices.Contains([]bool{
		c.atMost("products", len(f.Products), maxProducts), c.atMost("sites", len(f.Sites), maxEntries),
		c.atMost("tanks", len(f.Tanks), maxEntries), c.atMost("groups", len(f.Groups), maxEntries),
		c.atMost("arcs", len(f.Arcs), maxEntries), c.atMost("routes", len(f.Routes), maxEntries),
		c.atMost("committed", len(f.Committed), maxEntries),
		c.atMost("production", len(f.Production), maxFlows), c.atMost("demand", len(f.Demand), maxFlows),
	}, false)
}

func (c *checker) site(at string, site *Site) {
	if site.MaxCalls != nil {
		c.number(at+".max_calls", new(float64(*site.MaxCalls)))
	}
	c.positive(at+".ship_rate", site.ShipRate)
	c.duration(at+".laytime", span(site.Laytime, 0))
}

func (c *checker) tank(at string, tank *Tank) {
	c.refer(at+".site", c.sites, tank.Site)
	c.refer(at+".product", c.products, tank.Product)
	key := [2]string{tank.Site, tank.Product}
	if c.tanks[key] {
		c.Errorf(at, "the site %s already has a tank for %s", text.Quote(tank.Site), text.Quote(tank.Product))
	}
	c.tanks[key] = true
	c.number(at+".stock", &tank.Stock)
	c.monthlyLimits(at, tank.Limits, tank.ByMonth)
}

func (c *checker) group(at string, group *Group) {
	c.refer(at+".site", c.sites, group.Site)
	if len(group.Products) < 2 {
		c.Errorf(at+".products", "a group needs two products or more; the limits of one go on its tank")
	}
	for i, product := range group.Products {
		where := item(at+".products", i)
		c.refer(where, c.products, product)
		c.needTank(where, group.Site, product)
		if slices.Index(group.Products, product) < i {
			c.Errorf(where, "the product %s is listed twice", text.Quote(product))
		}
	}
	c.monthlyLimits(at, group.Limits, group.ByMonth)
}

func (c *checker) monthlyLimits(at string, limits Limits, changes []MonthLimits) {
	c.limits(at, limits)
	seen := map[string]bool{}
	each(at+".by_month", changes, func(at string, change *MonthLimits) {
		c.month(at+".month", change.Month, seen)
		// A standing band gives way to the month's limits, but heel and capacity must agree.
		physical := Limits{Heel: limits.Heel, Capacity: limits.Capacity}
		c.limits(at, physical.In(change.Month, []MonthLimits{*change}))
	})
}

func (c *checker) limits(at string, l Limits) {
	keys, below := []string{"heel", "min", "max", "capacity"}, -1
	values := []*float64{l.Heel, l.Min, l.Max, l.Capacity}
	for i, value := range values {
		if value == nil {
			continue
		}
		c.number(at+"."+keys[i], value)
		if below >= 0 && *value < *values[below] {
			c.Errorf(at, "%s %g is below %s %g", keys[i], *value, keys[below], *values[below])
		}
		below = i
	}
	c.penalties(at+".", l.Penalties)
}

func (c *checker) penalties(prefix string, p Penalties) {
	c.number(prefix+"operating_penalty", p.OperatingPenalty)
	c.number(prefix+"physical_penalty", p.PhysicalPenalty)
}

func (c *checker) flow(at string, flow *Flow) {
	c.refer(at+".site", c.sites, flow.Site)
	c.refer(at+".product", c.products, flow.Product)
	c.needTank(at+".product", flow.Site, flow.Product)
	if (flow.Volume == nil) == (flow.Rate == nil) {
		c.Errorf(at, "needs either a volume a month or a rate an hour")
	}
	c.number(at+".volume", flow.Volume)
	c.number(at+".rate", flow.Rate)
	if flow.Month != "" {
		c.month(at+".month", flow.Month, map[string]bool{})
	}
}
