package flow

import "github.com/linefill/linefill/state/network"

// surge is a period in which runs fill a tank and draw from it at once.
type surge struct {
	span
	batch string
}

func (g *gauge) noteSurge(during span, r rates) {
	if !r.received || !r.drawn {
		return
	}
	if last := len(g.surges) - 1; last >= 0 && g.surges[last].end == during.start {
		g.surges[last].end = during.end
		return
	}
	g.surges = append(g.surges, surge{during, r.drawer})
}

// accountSurge counts surge only where the scenario has an opinion on it, so
// that the totals of one that has none stay as they were.
func (g *gauge) accountSurge() {
	sim, tank := g.sim, g.tank
	if tank.Surge == nil && sim.weights[network.SurgeHour] == 0 {
		return
	}
	for _, s := range g.surges {
		if s.length() > timeTolerance {
			sim.charge(network.SurgeHour, s.length())
		}
		if tank.Surge != nil && !*tank.Surge && sim.future(s.span).length() > timeTolerance {
			sim.fault("tank.surge", s.span, s.batch, "the %s tank at %s receives and is re-pumped at once from %s",
				tank.Product, tank.Site, sim.clock(sim.time(sim.future(s.span).start)))
		}
	}
}
