package flow

import (
	"slices"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// converter is a blend, or a downgrade seen as a blend of one ingredient.
type converter struct {
	network.Blend
	term network.Term
	uses []span
}

func (sim *simulation) converters() []converter {
	var all []converter
	for _, b := range sim.sc.Blends {
		all = append(all, converter{Blend: b, term: network.Blending})
	}
	for _, d := range sim.sc.Downgrades {
		all = append(all, converter{term: network.Downgrading, Blend: network.Blend{
			ID: d.ID, Site: d.Site, Product: d.To, Recipe: []network.Component{{Product: d.From, Share: 1}}, Rate: d.Rate, Cost: d.Cost,
		}})
	}
	return all
}

func (c *converter) namedBy(op schedule.Conversion) bool {
	if c.term == network.Blending {
		return op.Blend == c.ID && op.Downgrade == ""
	}
	return op.Downgrade == c.ID && op.Blend == ""
}

func (sim *simulation) convert(operations []schedule.Conversion) {
	all := sim.converters()
	for _, op := range operations {
		during := sim.between(op.Start, op.End)
		i := slices.IndexFunc(all, func(c converter) bool { return c.namedBy(op) })
		switch {
		case i < 0:
			sim.fault("conversion.unknown", during, "", "the conversion at %s must name one of the scenario's blends or downgrades, not %q",
				sim.clock(op.Start), op.Blend+op.Downgrade)
		case during.length() == 0 || !usableVolume(op.Volume):
			sim.conversionFault("conversion.broken", &all[i], during, "needs a duration and a volume above zero")
		default:
			sim.operate(&all[i], during, op.Volume)
		}
	}
	for i := range all {
		for _, n := range crowding(all[i].uses, 1) {
			sim.conversionFault("conversion.busy", &all[i], all[i].uses[n], "overlaps another of its operations")
		}
	}
}

func (sim *simulation) conversionFault(rule string, c *converter, during span, why string) {
	sim.fault(rule, during, "", "%s %s at %s %s", c.term, c.ID, sim.clock(sim.time(during.start)), why)
}

func (sim *simulation) operate(c *converter, during span, volume float64) {
	if during.start < -timeTolerance {
		sim.conversionFault("conversion.horizon", c, span{during.start, min(during.end, 0)}, "starts before the horizon")
	}
	if during.end > sim.horizon+timeTolerance {
		sim.conversionFault("conversion.horizon", c, during, "ends after the horizon")
	}
	if volume > c.Rate*(during.length()+timeTolerance)*(1+rateTolerance) {
		sim.conversionFault("conversion.rate", c, during, "is faster than its rate")
	}
	c.uses = append(c.uses, sim.future(during))
	rate := volume / during.length()
	sim.move(c.Site, c.Product, move{span: during, rate: rate, kind: byConversion})
	for _, part := range c.Recipe {
		sim.move(c.Site, part.Product, move{span: during, rate: -rate * part.Share, kind: byConversion})
	}
	sim.chargeAt(c.term, volume, c.Cost)
}
