package state

import (
	"fmt"
	"slices"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/state/network"
)

func (f facts) failPipe(c *catalog, data *events.PumpFailure, at time.Time) error {
	if err := c.pipes.need("pipe", data.Pipe); err != nil {
		return err
	}
	failure := network.Outage{Pipe: data.Pipe, MaxRate: data.MaxRate, Period: periodFrom(data.Period, at), Failure: true}
	f.PipeOutages[data.Pipe] = append(f.PipeOutages[data.Pipe], failure)
	return nil
}

func (f facts) failSite(c *catalog, data *events.SiteFailure, at time.Time) error {
	if err := c.sites.need("site", data.Site); err != nil {
		return err
	}
	failure := network.Outage{From: data.Site, MaxRate: data.MaxRate, Period: periodFrom(data.Period, at), Failure: true}
	f.SiteOutages[data.Site] = append(f.SiteOutages[data.Site], failure)
	return nil
}

func (f facts) restorePipe(c *catalog, pipe string, at time.Time) error {
	if err := c.pipes.need("pipe", pipe); err != nil {
		return err
	}
	f.restore(c, f.PipeOutages[pipe], at, func(o *network.Outage) bool { return o.Pipe == pipe && o.From == "" })
	return nil
}

func (f facts) restoreSite(c *catalog, site string, at time.Time) error {
	if err := c.sites.need("site", site); err != nil {
		return err
	}
	f.restore(c, f.SiteOutages[site], at, func(o *network.Outage) bool { return o.From == site })
	return nil
}

// restore ends the failures under way among those reported, and those of the
// scenario that it concerns. One that is still to begin stands.
func (f facts) restore(c *catalog, reported []network.Outage, at time.Time, concerns func(*network.Outage) bool) {
	underWay := func(o *network.Outage) bool { return o.Failure && endsAfter(o.Period, at) && !o.Since.After(at) }
	for i := range reported {
		if underWay(&reported[i]) {
			reported[i].Until = at
		}
	}
	for i := range c.Outages {
		if o := &c.Outages[i]; underWay(o) && concerns(o) {
			f.end(outageKey(o), at)
		}
	}
}

// outageKey tells outages apart, whether or not they have ids.
func outageKey(o *network.Outage) string {
	return fmt.Sprint(o.Pipe, "\t", o.From, "\t", o.Since.Unix())
}

func (f facts) end(key string, at time.Time) {
	if _, ended := f.Ended[key]; !ended {
		f.Ended[key] = at
	}
}

// shorten cuts a period of the scenario short if it was ended, and reports whether any is left.
func (f facts) shorten(p *network.Period, key string) bool {
	at, ended := f.Ended[key]
	return !ended || stopAt(p, at)
}

func stopAt(p *network.Period, t time.Time) (left bool) {
	*p, left = upTo(*p, t)
	return left
}

// planMaintenance with a known id replaces what is left of that maintenance.
func (f facts) planMaintenance(c *catalog, data *events.Maintenance, at time.Time) error {
	period := periodFrom(data.Period, at)
	if data.Pipe != "" {
		if err := c.pipes.need("pipe", data.Pipe); err != nil {
			return err
		}
		f.stopMaintenance(c, data.ID, at)
		work := network.Outage{ID: data.ID, Pipe: data.Pipe, MaxRate: data.MaxRate, Period: period}
		f.PipeOutages[data.Pipe] = append(f.PipeOutages[data.Pipe], work)
		return nil
	}
	if err := c.checkCapacity(data.Site, data.Product, *data.Capacity); err != nil {
		return err
	}
	f.stopMaintenance(c, data.ID, at)
	id := tankOf(data.Site, data.Product)
	f.Capacities[id] = append(f.Capacities[id], network.Maintenance{ID: data.ID, Capacity: *data.Capacity, Period: period})
	return nil
}

func (f facts) cancelMaintenance(c *catalog, id string, at time.Time) error {
	if !f.stopMaintenance(c, id, at) {
		return unannouncedError{unknown("maintenance", id, nil)}
	}
	return nil
}

// stopMaintenance ends all work of an id at t, and reports whether there is any.
func (f facts) stopMaintenance(c *catalog, id string, t time.Time) (found bool) {
	if slices.Contains(c.maintenanceIDs(), id) {
		f.end(id, t)
		found = true
	}
	stop := func(own string, p *network.Period) bool {
		found = found || own == id
		return own != id || stopAt(p, t)
	}
	keepIn(f.PipeOutages, func(o *network.Outage) bool { return stop(o.ID, &o.Period) })
	keepIn(f.Capacities, func(m *network.Maintenance) bool { return stop(m.ID, &m.Period) })
	return found
}

func (c *catalog) maintenanceIDs() []string {
	var ids []string
	for i := range c.Outages {
		ids = append(ids, c.Outages[i].ID)
	}
	for i := range c.Tanks {
		for _, m := range c.Tanks[i].Maintenance {
			ids = append(ids, m.ID)
		}
	}
	return ids
}

func (f facts) outages(c *catalog) []network.Outage {
	all := keep(slices.Clone(c.Outages), func(o *network.Outage) bool {
		return f.shorten(&o.Period, o.ID) && (!o.Failure || f.shorten(&o.Period, outageKey(o)))
	})
	for i := range c.Pipes {
		pipe := &c.Pipes[i]
		all = append(all, f.PipeOutages[pipe.ID]...)
		sending := f.SiteOutages[pipe.From]
		if pipe.ReverseRate != nil {
			sending = slices.Concat(sending, f.SiteOutages[pipe.To])
		}
		for _, failure := range sending {
			failure.Pipe = pipe.ID
			all = append(all, failure)
		}
	}
	return keep(all, func(o *network.Outage) bool { return endsAfter(o.Period, o.Since) })
}
