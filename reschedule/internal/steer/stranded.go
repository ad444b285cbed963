package steer

import (
	"slices"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

// strandedShare is the share of all demand as whose shortage a plan is priced that strands a product. The planners
// make none, but a schedule that was given may, and must then lose to any that does not.
const strandedShare = 0.01

// deliverable lists, by pipe, the products that can ever leave it, for the pipes that allow others too.
//
// Near the horizon's end any product will do to push a batch home, as it need not arrive itself. But
// one that no site beyond has a tank for blocks the pipe for good, and no later plan can undo that.
func deliverable(sc *network.Scenario) map[string][]string {
	stocked := map[[2]string]bool{}
	for i := range sc.Tanks {
		stocked[[2]string{sc.Tanks[i].Site, sc.Tanks[i].Product}] = sc.Tanks[i].Capacity > 0
	}
	lineUps, leaving := sc.LineUps(), make([][]string, len(sc.Pipes))
	for _, product := range sc.Products {
		for i, leaves := range waysOut(sc, lineUps, product.ID, stocked) {
			if leaves {
				leaving[i] = append(leaving[i], product.ID)
			}
		}
	}
	byPipe := map[string][]string{}
	for i := range lineUps {
		for _, leg := range lineUps[i].Legs {
			pipe, products := &sc.Pipes[leg.Pipe], leaving[leg.Pipe]
			strands := func(p network.Product) bool { return pipe.Allows(p.ID) && !slices.Contains(products, p.ID) }
			sent := func(product string) bool { return stocked[[2]string{lineUps[i].From, product}] }
			// With nothing else to push it with, a pipe is of more use emptied once than left standing.
			if slices.ContainsFunc(sc.Products, strands) && slices.ContainsFunc(products, sent) {
				byPipe[pipe.ID] = products
			}
		}
	}
	return byPipe
}

// waysOut says of each pipe whether a product can go from it into a tank, or into another pipe of which that is so.
func waysOut(sc *network.Scenario, lineUps []network.LineUp, product string, stocked map[[2]string]bool) []bool {
	leaves := make([]bool, len(sc.Pipes))
	for changed := true; changed; {
		changed = false
		for i := range lineUps {
			onward := stocked[[2]string{lineUps[i].To, product}]
			for _, leg := range slices.Backward(lineUps[i].Legs) {
				if onward && !leaves[leg.Pipe] && sc.Pipes[leg.Pipe].Allows(product) {
					leaves[leg.Pipe], changed = true, true
				}
				onward = leaves[leg.Pipe]
			}
		}
	}
	return leaves
}

// withoutStranding is the pipes with only those products allowed that can leave them.
func (s Steering) withoutStranding(pipes []network.Pipe) []network.Pipe {
	pipes = slices.Clone(pipes)
	for i := range pipes {
		if products, limited := s.deliverable[pipes[i].ID]; limited {
			pipes[i].Products = products
		}
	}
	return pipes
}

// Stranded names, by pipe, a product that a schedule leaves there for good.
func Stranded(sc *network.Scenario, report *flow.Report) map[string]string {
	stranded, limited := map[string]string{}, deliverable(sc)
	for i, linefill := range report.Linefill(sc.End()) {
		pipe := &sc.Pipes[i]
		for _, parcel := range linefill {
			given := slices.ContainsFunc(pipe.Linefill, func(p network.Parcel) bool { return p.Product == parcel.Product })
			if products := limited[pipe.ID]; products != nil && !given && parcel.Volume > network.VolumeTolerance && !slices.Contains(products, parcel.Product) {
				stranded[pipe.ID] = parcel.Product
			}
		}
	}
	return stranded
}
