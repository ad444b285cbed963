package bound

import (
	"slices"

	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/state/network"
)

// passage is one direction of one pipe.
type passage struct {
	leg      network.Leg
	from, to string
	// feeders come before it in some line-up.
	feeders []*passage
	// entering are the products that can enter this way, and held those that can be in the pipe.
	entering []string
	held     *[]string
}

// listPassages finds, for each pipe, which products can ever go through it.
func listPassages(o *outlook.Outlook) [][]*passage {
	sc := o.Scenario
	byPipe, byLeg := make([][]*passage, len(sc.Pipes)), map[network.Leg]*passage{}
	held := make([][]string, len(sc.Pipes))
	var all []*passage
	for _, lineUp := range sc.LineUps() { // single pipes come first
		leg := lineUp.Legs[len(lineUp.Legs)-1]
		if len(lineUp.Legs) == 1 {
			byLeg[leg] = &passage{leg: leg, from: lineUp.From, to: lineUp.To, held: &held[leg.Pipe]}
			byPipe[leg.Pipe], all = append(byPipe[leg.Pipe], byLeg[leg]), append(all, byLeg[leg])
		} else {
			include(&byLeg[leg].feeders, byLeg[lineUp.Legs[len(lineUp.Legs)-2]])
		}
	}
	for i := range sc.Pipes {
		for _, parcel := range knownParcels(sc, &sc.Pipes[i]) {
			include(&held[i], parcel.Product)
		}
	}
	for grown := true; grown; {
		grown = false
		for _, p := range all {
			for _, product := range sc.Products {
				if p.reachedBy(o, product.ID) && include(&p.entering, product.ID) {
					include(p.held, product.ID)
					grown = true
				}
			}
		}
	}
	return byPipe
}

func (p *passage) reachedBy(o *outlook.Outlook, product string) bool {
	_, stored := o.Tank(p.from, product)
	fed := slices.ContainsFunc(p.feeders, func(f *passage) bool { return slices.Contains(*f.held, product) })
	return (stored || fed) && o.Scenario.Pipes[p.leg.Pipe].Allows(product)
}

// knownParcels are a pipe's linefill, and then whatever a survey finds in it.
func knownParcels(sc *network.Scenario, pipe *network.Pipe) []network.Parcel {
	parcels := slices.Clip(pipe.Linefill)
	for _, survey := range sc.Surveys {
		if survey.Pipe == pipe.ID {
			parcels = append(parcels, survey.Linefill...)
		}
	}
	return parcels
}

// include adds an item to a set, and reports whether it was new.
func include[T comparable](set *[]T, item T) bool {
	if slices.Contains(*set, item) {
		return false
	}
	*set = append(*set, item)
	return true
}
