package steer

import (
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

// Soon makes a shortage in the first days dearer than a later one. The published cost has one price for both, but
// where supply is short anyway the first is sure to happen, and for the second help may yet come.
type Soon struct {
	Within time.Duration
	// Share is the extra price, as a share of that of shortage.
	Share float64
}

var soon = Soon{Within: 72 * time.Hour, Share: 0.5}

// cost prices the shortages of a report that lie within the first days from now.
func (s Soon) cost(sc *network.Scenario, report *flow.Report, now time.Time) (cost float64) {
	weight := sc.Weights()[network.Shortage]
	for i := range report.Stocks {
		for _, dry := range report.Stocks[i].Dry {
			overlap := min(dry.Until.Sub(now), s.Within) - max(dry.Since.Sub(now), 0)
			if overlap > 0 {
				cost += s.Share * sc.Tanks[i].ShortagePrice(weight) * dry.Volume * float64(overlap) / float64(dry.Until.Sub(dry.Since))
			}
		}
	}
	return cost
}
