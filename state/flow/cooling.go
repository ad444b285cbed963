package flow

import (
	"math"

	"github.com/linefill/linefill/state/network"
)

// stand charges the hours, within the horizon, for which a pipe that has been
// idle up to until stands longer than its contents allow.
func (sim *simulation) stand(ln *line, until float64) {
	if until <= ln.idleSince+timeTolerance {
		return
	}
	_, limit := sim.firstToCool(ln.parcels)
	cold := span{ln.idleSince + limit, until}.within(span{0, sim.horizon})
	if cold.length() > timeTolerance {
		sim.charge(network.CoolingHour, cold.length())
		ln.use.Cooling = append(ln.use.Cooling, sim.period(cold))
	}
}

// firstToCool is the product among parcels with the least max_standing, and
// that limit in hours: infinite if none cools. A trace within the volume
// tolerance does not count.
func (w *world) firstToCool(parcels []network.Parcel) (product string, limit float64) {
	limit = math.Inf(1)
	for _, p := range parcels {
		if own := w.products[p.Product].MaxStanding.Hours(); own > 0 && own < limit && p.Volume > volumeTolerance {
			product, limit = p.Product, own
		}
	}
	return product, limit
}
